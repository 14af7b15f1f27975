// SPDX-License-Identifier: GPL-2.0-only
/* From the superblocks and the table's options to a configured pool. */

#include <linux/blkdev.h>
#include <linux/slab.h>
#include <linux/uuid.h>

#include "config/config_store.h"
#include "pool/probe.h"
#include "pool/registry.h"

static bool resurvey(const struct aclb_pool *pool)
{
	return pool->index.slots;
}

static int refuse_outdated(struct aclb_why *why)
{
	return aclb_refuse(why, -EINVAL, "the members have changed since the table was loaded");
}

static int read_seats(struct aclb_pool *pool, struct aclb_survey *survey,
		      struct aclb_why *why)
{
	const char *refusal;
	unsigned int i;
	int r;

	for (i = 0; i < pool->nr_members; i++) {
		struct aclb_member *member = &pool->members[i];
		sector_t sectors;

		if (!member->dev)
			continue;
		/* A device that has been pulled shrinks to nothing. */
		sectors = bdev_nr_sectors(member->dev->bdev);
		survey->seats[i].content = ACLB_SEAT_UNREADABLE;
		if (!sectors)
			continue;
		if (sectors < ACLB_MIN_MEMBER_SECTORS)
			return aclb_member_refuse(member, why, "is too small: it needs 2 MiB");
		r = aclb_superblock_read(member, &survey->seats[i], &survey->settings[i], why);
		if (r)
			return r;
	}

	refusal = aclb_roster_decide(&survey->roster, survey->seats, pool->nr_members);
	if (refusal)
		return aclb_member_refuse(&pool->members[survey->roster.culprit], why, "%s",
					  refusal);
	return 0;
}

static int identify(struct aclb_pool *pool, const struct aclb_super *newest,
		    struct aclb_why *why)
{
	u8 uuid[ACLB_UUID_BYTES];

	if (resurvey(pool))
		return newest && memcmp(newest->pool_uuid, pool->uuid, ACLB_UUID_BYTES) ?
		       refuse_outdated(why) : 0;
	generate_random_uuid(uuid);
	return aclb_registry_claim_uuid(pool, newest ? newest->pool_uuid : uuid, why);
}

/* Defaults, then what was saved, then the table. */
static int configure(struct aclb_pool *pool, const struct aclb_survey *survey,
		     struct aclb_why *why)
{
	const struct aclb_super *newest = survey->roster.newest;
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
		const struct aclb_super *super = &survey->seats[i].super;

		if (survey->settings[i] &&
		    aclb_saved_apply(config, i, super == newest, survey->settings[i],
				     super->settings_bytes, why) && resurvey(pool))
			aclb_log(DMWARN, pool, "ignoring a saved setting: %s", why->text);
	}
	for (i = 0; i < pool->nr_options && !r; i += 2)
		r = aclb_config_assign_option(config, pool->options[i], pool->options[i + 1],
					      why);
	config->formatted = true;
	return r;
}

static int take_sizes(struct aclb_pool *pool, struct aclb_why *why)
{
	unsigned int origin_bytes = bdev_logical_block_size(pool->origin.dev->bdev);
	unsigned int block_sectors = to_sector(pool->config->values.block_kib * SZ_1K);
	unsigned int sector_bytes = pool->config->values.sector_size;

	if (resurvey(pool))
		return block_sectors != pool->block_sectors ||
		       sector_bytes != pool->sector_bytes ? refuse_outdated(why) : 0;

	if (origin_bytes > sector_bytes)
		return aclb_refuse(why, -EINVAL,
				   "the origin's sector size of %u exceeds the pool's %u",
				   origin_bytes, sector_bytes);
	if (pool->ti->len % to_sector(sector_bytes))
		return aclb_refuse(why, -EINVAL,
				   "the length is not a multiple of the sector size, %u",
				   sector_bytes);
	pool->block_sectors = block_sectors;
	pool->block_shift = ilog2(block_sectors);
	pool->sector_bytes = sector_bytes;
	return 0;
}

static int size_member(struct aclb_member *member, const struct aclb_seat *seat,
		       struct aclb_why *why)
{
	sector_t sectors = bdev_nr_sectors(member->dev->bdev);
	unsigned int sector_bytes = bdev_logical_block_size(member->dev->bdev);
	struct aclb_pool *pool = member->pool;
	u32 fit = aclb_slots_that_fit(pool->block_sectors, sectors);
	u32 slots = seat->joins ? fit : seat->super.slots;

	if (resurvey(pool))
		return (seat->joins ? !member->geometry.slots :
				      slots != member->geometry.slots) ? refuse_outdated(why) : 0;

	if (sector_bytes > pool->sector_bytes)
		return aclb_member_refuse(member, why,
					  "has a sector size of %u, which exceeds the pool's %u; a new pool can be given sector_size",
					  sector_bytes, pool->sector_bytes);
	if (slots > fit)
		return aclb_member_refuse(member, why, "is smaller than when it was formatted");
	aclb_geometry_init(&member->geometry, pool->block_sectors, pool->sector_bytes, slots);
	return 0;
}

static int seat_member(struct aclb_member *member, struct aclb_survey *survey,
		       struct aclb_why *why)
{
	const struct aclb_seat *seat = &survey->seats[member->index];
	struct aclb_pool *pool = member->pool;

	member->joining = seat->joins;
	memcpy(member->uuid, seat->entry.uuid, ACLB_UUID_BYTES);
	if (seat->content == ACLB_SEAT_SUPER)
		pool->events = max(pool->events, seat->super.events);
	if (seat->entry.role == ACLB_FAILED) {
		pool->failed |= BIT(member->index);
		return 0;
	}
	if (seat->entry.role != ACLB_ACTIVE)
		pool->draining |= BIT(member->index);

	if (seat->joins) {
		generate_random_uuid(member->uuid);
		member->serial = pool->next_serial++;
	} else {
		member->serial = seat->super.serial;
		member->earlier_wear_bytes = seat->super.wear_bytes;
		survey->readable |= BIT(member->index);
	}
	return size_member(member, seat, why);
}

static int survey_pool(struct aclb_pool *pool, struct aclb_survey *survey,
		       struct aclb_why *why)
{
	unsigned int i;
	int r;

	r = read_seats(pool, survey, why) ?: identify(pool, survey->roster.newest, why);
	if (r)
		return r;
	mutex_lock(&pool->config_lock);
	r = configure(pool, survey, why);
	mutex_unlock(&pool->config_lock);
	r = r ?: take_sizes(pool, why);

	pool->failed = 0;
	pool->draining = 0;
	pool->next_serial = survey->roster.newest ? survey->roster.newest->next_serial : 0;
	for (i = 0; i < pool->nr_members && !r; i++)
		r = seat_member(&pool->members[i], survey, why);
	return r;
}

struct aclb_survey *aclb_survey_take(struct aclb_pool *pool, struct aclb_why *why)
{
	struct aclb_survey *survey;
	int r;

	survey = kvzalloc(struct_size(survey, seats, pool->nr_members), GFP_KERNEL);
	if (!survey)
		return ERR_PTR(aclb_refuse(why, -ENOMEM, "no memory for the superblocks"));
	r = survey_pool(pool, survey, why);
	if (r) {
		aclb_survey_free(survey);
		return ERR_PTR(r);
	}
	return survey;
}

void aclb_survey_free(struct aclb_survey *survey)
{
	unsigned int i;

	for (i = 0; i < ACLB_MAX_MEMBERS; i++)
		kvfree(survey->settings[i]);
	kvfree(survey);
}
