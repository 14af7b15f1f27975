// SPDX-License-Identifier: GPL-2.0-only
/* From the superblocks and the table's options to a configured pool. */

#include <linux/blkdev.h>
#include <linux/slab.h>
#include <linux/uuid.h>

#include "config/config_store.h"
#include "pool/probe.h"
#include "pool/registry.h"

static bool reprobe(const struct aclb_pool *pool)
{
	return pool->index.slots;
}

static int refuse_outdated(struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -EINVAL, "the members have changed since the table was loaded");
}

static int read_members(struct aclb_pool *pool, struct aclb_probe *probe,
			struct aclb_refusal *refusal)
{
	const char *cause;
	unsigned int i;
	int r;

	for (i = 0; i < pool->nr_members; i++) {
		struct aclb_member *member = &pool->members[i];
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
		r = aclb_superblock_read(member, &probe->infos[i], &probe->settings[i], refusal);
		if (r)
			return r;
	}

	cause = aclb_roster_decide(&probe->roster, probe->infos, pool->nr_members);
	if (cause)
		return aclb_member_refuse(&pool->members[probe->roster.culprit], refusal, "%s",
					  cause);
	return 0;
}

static int identify(struct aclb_pool *pool, const struct aclb_super *newest,
		    struct aclb_refusal *refusal)
{
	u8 uuid[ACLB_UUID_BYTES];

	if (reprobe(pool))
		return newest && memcmp(newest->pool_uuid, pool->uuid, ACLB_UUID_BYTES) ?
		       refuse_outdated(refusal) : 0;
	generate_random_uuid(uuid);
	return aclb_registry_claim_uuid(pool, newest ? newest->pool_uuid : uuid, refusal);
}

/* Defaults, then what was saved, then the table. */
static int configure(struct aclb_pool *pool, const struct aclb_probe *probe,
		     struct aclb_refusal *refusal)
{
	const struct aclb_super *newest = probe->roster.newest;
	struct aclb_config *config = pool->config;
	unsigned int i;
	int r = 0;

	aclb_config_init(config, pool->ti->len, pool->nr_members);
	config->values.sector_size = bdev_logical_block_size(pool->origin.dev->bdev);
	if (newest) {
		config->values.block_kib = to_bytes(newest->block_sectors) / SZ_1K;
		config->values.sector_size = newest->sector_bytes;
		config->formatted = true;
	}

	for (i = 0; i < pool->nr_members; i++) {
		const struct aclb_super *super = &probe->infos[i].super;

		if (probe->settings[i] &&
		    aclb_config_store_apply(config, i, super == newest, probe->settings[i],
					    super->settings_bytes, refusal) &&
		    reprobe(pool))
			aclb_log(DMWARN, pool, "ignoring a saved setting: %s", refusal->text);
	}
	for (i = 0; i < pool->nr_options && !r; i += 2)
		r = aclb_config_assign_option(config, pool->options[i], pool->options[i + 1],
					      refusal);
	config->formatted = true;
	return r;
}

static int take_sizes(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	unsigned int origin_bytes = bdev_logical_block_size(pool->origin.dev->bdev);
	unsigned int block_sectors = to_sector(pool->config->values.block_kib * SZ_1K);
	unsigned int sector_bytes = pool->config->values.sector_size;

	if (reprobe(pool))
		return block_sectors != pool->block_sectors ||
		       sector_bytes != pool->sector_bytes ? refuse_outdated(refusal) : 0;

	if (origin_bytes > sector_bytes)
		return aclb_refuse(refusal, -EINVAL,
				   "the origin's sector size of %u exceeds the pool's %u",
				   origin_bytes, sector_bytes);
	if (pool->ti->len % to_sector(sector_bytes))
		return aclb_refuse(refusal, -EINVAL,
				   "the length is not a multiple of the sector size, %u",
				   sector_bytes);
	pool->block_sectors = block_sectors;
	pool->block_shift = ilog2(block_sectors);
	pool->sector_bytes = sector_bytes;
	return 0;
}

static int size_member(struct aclb_member *member, const struct aclb_member_info *info,
		       struct aclb_refusal *refusal)
{
	sector_t sectors = bdev_nr_sectors(member->dev->bdev);
	unsigned int sector_bytes = bdev_logical_block_size(member->dev->bdev);
	struct aclb_pool *pool = member->pool;
	u32 fit = aclb_slots_that_fit(pool->block_sectors, sectors);
	u32 slots = info->joins ? fit : info->super.slots;

	if (reprobe(pool))
		return (info->joins ? !member->geometry.slots :
			slots != member->geometry.slots) ? refuse_outdated(refusal) : 0;

	if (sector_bytes > pool->sector_bytes)
		return aclb_member_refuse(member, refusal,
					  "has a sector size of %u, which exceeds the pool's %u; a new pool can be given sector_size",
					  sector_bytes, pool->sector_bytes);
	if (slots > fit)
		return aclb_member_refuse(member, refusal, "is smaller than when it was formatted");
	aclb_geometry_init(&member->geometry, pool->block_sectors, pool->sector_bytes, slots);
	return 0;
}

static int take_member(struct aclb_member *member, struct aclb_probe *probe,
		       struct aclb_refusal *refusal)
{
	const struct aclb_member_info *info = &probe->infos[member->index];
	struct aclb_pool *pool = member->pool;

	member->joining = info->joins;
	memcpy(member->uuid, info->entry.uuid, ACLB_UUID_BYTES);
	if (info->content == ACLB_FOUND_SUPER)
		pool->events = max(pool->events, info->super.events);
	if (info->entry.role == ACLB_FAILED) {
		pool->failed |= BIT(member->index);
		return 0;
	}
	if (info->entry.role != ACLB_ACTIVE)
		pool->draining |= BIT(member->index);

	if (info->joins) {
		generate_random_uuid(member->uuid);
		member->serial = pool->next_serial++;
	} else {
		member->serial = info->super.serial;
		member->earlier_wear_bytes = info->super.wear_bytes;
		probe->readable |= BIT(member->index);
	}
	return size_member(member, info, refusal);
}

static int probe_pool(struct aclb_pool *pool, struct aclb_probe *probe,
		      struct aclb_refusal *refusal)
{
	unsigned int i;
	int r;

	r = read_members(pool, probe, refusal) ?: identify(pool, probe->roster.newest, refusal);
	if (r)
		return r;
	mutex_lock(&pool->config_lock);
	r = configure(pool, probe, refusal);
	mutex_unlock(&pool->config_lock);
	r = r ?: take_sizes(pool, refusal);

	pool->failed = 0;
	pool->draining = 0;
	pool->next_serial = probe->roster.newest ? probe->roster.newest->next_serial : 0;
	for (i = 0; i < pool->nr_members && !r; i++)
		r = take_member(&pool->members[i], probe, refusal);
	return r;
}

struct aclb_probe *aclb_probe_take(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	struct aclb_probe *probe;
	int r;

	probe = kvzalloc(struct_size(probe, infos, pool->nr_members), GFP_KERNEL);
	if (!probe)
		return ERR_PTR(aclb_refuse(refusal, -ENOMEM, "no memory for the superblocks"));
	r = probe_pool(pool, probe, refusal);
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
