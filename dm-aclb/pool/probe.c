// SPDX-License-Identifier: GPL-2.0-only
/* From the superblocks and the table's options to a configured pool. */

#include <linux/blkdev.h>
#include <linux/slab.h>
#include <linux/uuid.h>

#include "config/config.h"
#include "metadata/superblock.h"
#include "pool/probe.h"
#include "pool/registry.h"

static int refuse_outdated(struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -EINVAL, "the members have changed since the table was loaded");
}

static int read_members(struct aclb_table *table, struct aclb_probe *probe,
			struct aclb_refusal *refusal)
{
	const char *cause;
	struct aclb_member *member;
	int r;

	aclb_for_each_listed(member, table) {
		unsigned int i = member->position;
		sector_t sectors;

		if (!member->dev)
			continue;
		/* A device that has been pulled shrinks to nothing. */
		sectors = bdev_nr_sectors(member->dev->bdev);
		probe->infos[i].content = ACLB_FOUND_UNREADABLE;
		if (!sectors)
			continue;
		if (sectors < ACLB_MIN_MEMBER_SECTORS)
			return aclb_member_refuse(member, refusal, "is too small: it needs 2 MiB");
		r = aclb_superblock_read(table, member, &probe->infos[i], &probe->settings[i],
					 refusal);
		if (r)
			return r;
	}

	cause = aclb_roster_decide(&probe->roster, probe->infos, table->nr_members);
	if (cause)
		return aclb_member_refuse(&table->members[probe->roster.culprit], refusal, "%s",
					  cause);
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

/* Defaults, then what was saved, then the table. */
static int configure(struct aclb_table *table, const struct aclb_probe *probe,
		     struct aclb_refusal *refusal)
{
	const struct aclb_super *newest = probe->roster.newest;
	struct aclb_config *config = &table->config;
	unsigned int i;
	int r = 0;

	aclb_config_init(config, table->volume.sectors, table->nr_members);
	config->values.sector_size = bdev_logical_block_size(table->volume.origin.dev->bdev);
	if (newest) {
		config->values.block_kib = to_bytes(newest->block_sectors) / SZ_1K;
		config->values.sector_size = newest->sector_bytes;
		config->formatted = true;
	}

	for (i = 0; i < table->nr_members; i++) {
		const struct aclb_super *super = &probe->infos[i].super;

		if (probe->settings[i] &&
		    aclb_config_store_apply(config, i, super == newest, probe->settings[i],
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

static int check_sizes(struct aclb_table *table, struct aclb_refusal *refusal)
{
	unsigned int origin_bytes = bdev_logical_block_size(table->volume.origin.dev->bdev);
	unsigned int sector_bytes = table->config.values.sector_size;

	if (table->pool)
		return aclb_pool_fits(table->pool, &table->config) ? 0 : refuse_outdated(refusal);
	if (origin_bytes > sector_bytes)
		return aclb_refuse(refusal, -EINVAL,
				   "the origin's sector size of %u exceeds the pool's %u",
				   origin_bytes, sector_bytes);
	if (table->volume.sectors % to_sector(sector_bytes))
		return aclb_refuse(refusal, -EINVAL,
				   "the length is not a multiple of the sector size, %u",
				   sector_bytes);
	return 0;
}

static int size_member(struct aclb_table *table, struct aclb_member *member,
		       const struct aclb_member_info *info, struct aclb_refusal *refusal)
{
	unsigned int own_bytes = bdev_logical_block_size(member->dev->bdev);
	unsigned int block_sectors = aclb_config_block_sectors(&table->config);
	unsigned int sector_bytes = table->config.values.sector_size;
	u32 fit = aclb_slots_that_fit(block_sectors, bdev_nr_sectors(member->dev->bdev));
	u32 slots = info->joins ? fit : info->super.slots;

	if (table->pool)
		return (info->joins ? !member->geometry.slots : slots != member->geometry.slots) ?
		       refuse_outdated(refusal) : 0;
	if (own_bytes > sector_bytes)
		return aclb_member_refuse(member, refusal,
					  "has a sector size of %u, which exceeds the pool's %u; a new pool can be given sector_size",
					  own_bytes, sector_bytes);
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

	r = read_members(table, probe, refusal) ?: identify(table, probe->roster.newest, refusal);
	if (r)
		return r;
	/* Until it has a pool, nothing else can see the table. */
	if (table->pool)
		mutex_lock(&table->pool->config_lock);
	r = configure(table, probe, refusal);
	if (table->pool)
		mutex_unlock(&table->pool->config_lock);
	r = r ?: check_sizes(table, refusal);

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
		kvfree(probe->settings[i]);
	kvfree(probe);
}
