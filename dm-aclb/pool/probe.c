// SPDX-License-Identifier: GPL-2.0-only
/* From the superblocks and the table's options to a configured pool. */

#include <linux/blkdev.h>
#include <linux/slab.h>
#include <linux/uuid.h>

#include "core/pool.h"
#include "metadata/superblock.h"
#include "pool/probe.h"
#include "pool/registry.h"

static int refuse_outdated(struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -EINVAL, "the members have changed since the table was loaded");
}

int aclb_probe_member(struct aclb_member *member, struct aclb_member_info *info, void **raw,
		      struct aclb_refusal *refusal)
{
	/* A device that has been pulled shrinks to nothing. */
	sector_t sectors = bdev_nr_sectors(member->dev->bdev);

	info->content = ACLB_FOUND_UNREADABLE;
	if (!sectors)
		return 0;
	if (sectors < ACLB_MIN_MEMBER_SECTORS)
		return aclb_member_refuse(member, refusal, "is too small: it needs 2 MiB");
	return aclb_superblock_read(member, info, raw, refusal);
}

static int read_members(struct aclb_table *table, struct aclb_probe *probe,
			struct aclb_refusal *refusal)
{
	const char *cause;
	unsigned int i;
	int r = 0;

	for (i = 0; i < table->nr_members && !r; i++)
		if (table->members[i]->dev)
			r = aclb_probe_member(table->members[i], &probe->infos[i], &probe->raw[i],
					      refusal);
	if (r)
		return r;

	cause = aclb_roster_decide(&probe->roster, probe->infos, table->nr_members);
	if (cause)
		return aclb_member_refuse(table->members[probe->roster.culprit], refusal, "%s",
					  cause);
	for (i = 0; i < table->nr_members; i++)
		if (&probe->infos[i].super == probe->roster.newest)
			probe->newest_raw = probe->raw[i];
	return 0;
}

static int check_target(const struct aclb_table *table, const struct aclb_super *newest,
			struct aclb_refusal *refusal)
{
	if (newest && !table->first && newest->format == 1)
		return aclb_refuse_format("aclb-pool", refusal);
	if (newest && table->first && !newest->first.sectors)
		return aclb_refuse(refusal, -EINVAL, ACLB_NO_FIRST_VOLUME);
	return 0;
}

static int identify(struct aclb_table *table, const struct aclb_super *newest,
		    struct aclb_refusal *refusal)
{
	u8 uuid[ACLB_UUID_BYTES];

	if (table->pool)
		return newest && memcmp(newest->pool_uuid, table->uuid, ACLB_UUID_BYTES) ?
		       refuse_outdated(refusal) : 0;
	generate_random_uuid(uuid);
	return aclb_registry_claim_uuid(table, newest ? newest->pool_uuid : uuid, refusal);
}

static unsigned int default_sector_bytes(const struct aclb_table *table)
{
	unsigned int bytes = SECTOR_SIZE;
	struct aclb_member *member;

	if (table->first)
		return bdev_logical_block_size(table->first->origin.dev->bdev);
	aclb_for_each_listed(member, table)
		if (member->dev)
			bytes = max(bytes, bdev_logical_block_size(member->dev->bdev));
	return bytes;
}

/* Defaults, then what was saved, then the table. */
static int configure(struct aclb_table *table, const struct aclb_probe *probe,
		     struct aclb_refusal *refusal)
{
	const struct aclb_super *newest = probe->roster.newest;
	struct aclb_config *config = &table->config;
	unsigned int i;
	int r = 0;

	aclb_config_init(config, table->first ? table->first->sectors :
			 newest ? newest->first.sectors : 0, table->nr_members);
	config->values.sector_size = default_sector_bytes(table);
	if (newest) {
		config->values.block_kib = to_bytes(newest->block_sectors) / SZ_1K;
		config->values.sector_size = newest->sector_bytes;
		config->formatted = true;
	}

	for (i = 0; i < table->nr_members; i++) {
		const struct aclb_super *super = &probe->infos[i].super;

		if (probe->raw[i] &&
		    aclb_config_store_apply(config, i, super == newest,
					    probe->raw[i] + aclb_super_settings_offset(super),
					    super->settings_bytes, refusal) &&
		    table->pool)
			aclb_log(DMWARN, table, "ignoring a saved setting: %s", refusal->text);
	}
	for (i = 0; i < table->nr_options && !r; i += 2)
		r = aclb_config_assign_option(config, table->options[i], table->options[i + 1],
					      refusal);
	config->formatted = true;
	return r;
}

int aclb_probe_check_sectors(const struct aclb_member *member, unsigned int sector_bytes,
			     struct aclb_refusal *refusal)
{
	unsigned int own_bytes = bdev_logical_block_size(member->dev->bdev);

	if (own_bytes <= sector_bytes)
		return 0;
	return aclb_member_refuse(member, refusal,
				  "has a sector size of %u, which exceeds the pool's %u; a new pool can be given sector_size",
				  own_bytes, sector_bytes);
}

static int size_member(struct aclb_table *table, struct aclb_member *member,
		       const struct aclb_member_info *info, struct aclb_refusal *refusal)
{
	unsigned int block_sectors = aclb_config_block_sectors(&table->config);
	unsigned int sector_bytes = table->config.values.sector_size;
	u32 fit = aclb_slots_that_fit(block_sectors, bdev_nr_sectors(member->dev->bdev));
	u32 slots = info->joins ? fit : info->super.slots;

	if (table->pool)
		return (info->joins ? !member->geometry.slots : slots != member->geometry.slots) ?
		       refuse_outdated(refusal) : 0;
	if (aclb_probe_check_sectors(member, sector_bytes, refusal))
		return -EINVAL;
	if (slots > fit)
		return aclb_member_refuse(member, refusal, "is smaller than when it was formatted");
	aclb_geometry_init(&member->geometry, block_sectors, sector_bytes, slots);
	return 0;
}

static int take_member(struct aclb_table *table, struct aclb_member *member,
		       struct aclb_probe *probe, struct aclb_refusal *refusal)
{
	const struct aclb_member_info *info = &probe->infos[member->position];
	bool had_records = aclb_member_has_records(member);

	member->joining = info->joins;
	member->role = info->entry.role;
	probe->members_changed |= had_records != aclb_member_has_records(member) ||
				  (had_records &&
				   memcmp(member->uuid, info->entry.uuid, ACLB_UUID_BYTES));
	memcpy(member->uuid, info->entry.uuid, ACLB_UUID_BYTES);
	if (info->content == ACLB_FOUND_SUPER)
		probe->events = max(probe->events, info->super.events);
	if (member->role == ACLB_FAILED)
		return 0;

	if (info->joins)
		generate_random_uuid(member->uuid);
	member->serial = info->joins ? probe->next_serial++ : info->super.serial;
	return size_member(table, member, info, refusal);
}

static int probe_table(struct aclb_table *table, struct aclb_probe *probe,
		       struct aclb_refusal *refusal)
{
	struct aclb_member *member;
	int r;

	r = read_members(table, probe, refusal) ?:
	    check_target(table, probe->roster.newest, refusal) ?:
	    identify(table, probe->roster.newest, refusal);
	if (r)
		return r;
	/* Until it has a pool, nothing else can see the table. */
	if (table->pool)
		mutex_lock(&table->pool->config_lock);
	r = configure(table, probe, refusal);
	if (table->pool)
		mutex_unlock(&table->pool->config_lock);
	if (!r && table->pool && !aclb_pool_fits(table->pool, &table->config))
		r = refuse_outdated(refusal);

	probe->next_serial = probe->roster.newest ? probe->roster.newest->next_serial : 0;
	aclb_for_each_listed(member, table)
		r = r ?: take_member(table, member, probe, refusal);
	return r;
}

struct aclb_probe *aclb_probe_take(struct aclb_table *table, struct aclb_refusal *refusal)
{
	struct aclb_probe *probe;
	int r;

	probe = kvzalloc(struct_size(probe, infos, table->nr_members), GFP_KERNEL);
	if (!probe)
		return ERR_PTR(aclb_refuse(refusal, -ENOMEM, "no memory for the superblocks"));
	r = probe_table(table, probe, refusal);
	if (r) {
		aclb_probe_free(probe);
		return ERR_PTR(r);
	}
	return probe;
}

void aclb_probe_free(struct aclb_probe *probe)
{
	unsigned int i;

	for (i = 0; i < ACLB_MAX_MEMBERS; i++)
		kvfree(probe->raw[i]);
	kvfree(probe);
}
