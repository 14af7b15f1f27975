// SPDX-License-Identifier: GPL-2.0-only
/*
 * The host's records say which pool is on which.  The superblocks do not, so with no
 * record, any other pool that fits the same disk may be the lower tier.
 */

#include <libdevmapper.h>
#include <sys/sysmacros.h>

#include "tiers.h"

static unsigned int origin_major(const struct sought *volume)
{
	return major(volume->info.origin.device_number);
}

/* Drivers can swap their numbers between boots, so the sizes have to agree. */
static bool is_clearly_beneath(const struct sought *lower, const struct sought *upper, dev_t disk)
{
	return origin_major(lower) == major(disk) && origin_major(upper) != major(disk) &&
	       lower->cache_sectors >= upper->cache_sectors;
}

static bool caches(const struct offline_pool *pool, const struct offline_volume *volume)
{
	for (unsigned int i = 0; i < pool->nr_ssds; i++)
		if (aclb_volume_set_has(&pool->ssds[i].slot_table.cached, volume->info.number))
			return true;
	return false;
}

/*
 * Whether that pool caches nothing of the volume with @uuid, not even on a member that is
 * not here.  A first volume has its pool's.
 */
static bool is_empty(const struct scan *all, const char *pool_uuid, const char *uuid)
{
	struct offline_pool *pool = open_found(all, pool_uuid);
	bool empty = !pool->refusal && !pool->roster.gone && !pool->damaged;

	for (unsigned int i = 0; i < pool->nr_volumes; i++)
		if (!strcmp(offline_volume_uuid(pool, &pool->volumes[i]).text, uuid))
			empty &= !caches(pool, &pool->volumes[i]);
	offline_close(pool);
	return empty;
}

static char *recover_first(const char *name)
{
	return text_of("it is stacked on the pool %s, which still caches that disk; %s", name,
		       "start or recover that one first");
}

static char *judge_skipping(const char *volume, bool accept_loss)
{
	struct words pool = known_pool_of(volume);
	const char *lower = pool.text;
	const struct scanned *member;
	struct scan all __cleanup(scan_free) = {};

	scan_devices(&all, NULL, 0);
	member = scan_member_of(&all, lower);
	if (member)
		return is_empty(&all, lower, volume) ? NULL : recover_first(member->super.name);
	if (accept_loss)
		return NULL;
	return text_of("it is stacked on the pool %s, whose SSDs are in use or missing; %s", lower,
		       "--accept-loss gives up that one's data");
}

static char *judge_by_record(struct known_pool *known, dev_t origin, bool accept_loss)
{
	char *refusal = NULL;
	struct words lower;

	for (int tier = 0; tier < KNOWN_MAX_TIERS; tier++) {
		if (!known_lower_pool(known, &lower) || known_has_origin(known, origin))
			break;
		refusal = judge_skipping(lower.text, accept_loss);
		if (refusal || !known_descend(known))
			break;
	}
	return refusal;
}

/* The next pool in @all but the one with @uuid.  @cursor begins at 0. */
static bool next_other(struct found_pool *other, const char *uuid,
		       const struct scan *all, size_t *cursor)
{
	while (*cursor < all->count) {
		const struct scanned *first = &all->devices[*cursor];
		char *cause __autofree = NULL;

		if (!leads_a_pool(all, (*cursor)++) || is_member_of(first, uuid))
			continue;
		/* One that cannot start as it is may still have data for the disk. */
		gather_pool(other, all, first, &cause);
		return true;
	}
	return false;
}

/* Of those, the next that may lie between @volume and @disk. */
static bool next_rival(struct found_pool *rival, const struct sought *volume, dev_t disk,
		       const struct scan *all, size_t *cursor)
{
	while (next_other(rival, volume->pool_uuid.text, all, cursor))
		if (fits_best(&rival->first, all, disk) &&
		    !is_clearly_beneath(volume, &rival->first, disk))
			return true;
	return false;
}

char *tiers_judge_named(const struct sought *volume, dev_t origin, bool accept_loss)
{
	struct known_pool known;

	return known_load(&known, volume->uuid.text) ?
	       judge_by_record(&known, origin, accept_loss) : NULL;
}

char *tiers_judge_found(const struct sought *volume, dev_t origin)
{
	char *path __autofree = NULL, *refusal = NULL;
	struct known_pool known;
	struct found_pool rival;
	struct scan all __cleanup(scan_free) = {};
	size_t cursor = 0;

	if (known_load(&known, volume->uuid.text))
		return NULL;
	path = device_path(origin);
	scan_devices(&all, NULL, 0);
	if (next_rival(&rival, volume, origin, &all, &cursor))
		refusal = text_of("the pool %s fits %s too; start the lower one with %s",
				  rival.newest.name, path, "--pool and --origin");
	else if (dm_is_dm_major(origin_major(volume)) && !dm_is_dm_major(major(origin)))
		refusal = text_of("%s fits, but its origin seems to have been %s", path,
				  "a dm device, such as a pool; start that, or give --origin");
	return refusal;
}

static char *judge_by_rivals(const struct sought *volume, dev_t origin, bool accept_origin)
{
	struct found_pool rival;
	char *refusal = NULL;
	struct scan all __cleanup(scan_free) = {};
	size_t cursor = 0;

	scan_devices(&all, NULL, 0);
	while (!refusal && next_rival(&rival, volume, origin, &all, &cursor)) {
		if (is_empty(&all, rival.uuid.text, rival.uuid.text))
			continue;
		if (is_clearly_beneath(&rival.first, volume, origin))
			refusal = recover_first(rival.newest.name);
		else if (!accept_origin)
			refusal = text_of("the pool %s caches that disk too; %s, %s",
					  rival.newest.name, "recover the lower one first",
					  "with --accept-origin");
	}
	return refusal;
}

char *tiers_judge_offline(const struct offline_pool *pool, const struct offline_volume *volume,
			  dev_t origin, bool accept_loss, bool accept_origin)
{
	struct sought found = { .info = volume->info };
	struct known_pool known;

	/* Nothing says which disk an image file is of. */
	if (!origin)
		return NULL;
	found.pool_uuid = uuid_words(pool->roster.newest->pool_uuid);
	if (offline_volume_record(&known, pool, volume))
		return judge_by_record(&known, origin, accept_loss);

	for (unsigned int i = 0; i < pool->nr_ssds; i++)
		found.cache_sectors += (u64)pool->infos[i].super.slots *
				       pool->roster.newest->block_sectors;
	return judge_by_rivals(&found, origin, accept_origin);
}

static bool may_be_above(const struct found_pool *other, const char *uuid,
			 const struct scan *all, dev_t disk)
{
	struct known_list records __cleanup(known_list_free) = known_of_pool(other->uuid.text);
	struct words lower;

	if (!records.count)
		return fits_best(&other->first, all, disk);
	for (size_t i = 0; i < records.count; i++)
		if (known_lower_pool(&records.records[i], &lower) &&
		    !strcmp(known_pool_of(lower.text).text, uuid))
			return true;
	return false;
}

bool tiers_upper_waits(const char *uuid, dev_t disk)
{
	struct found_pool other;
	struct scan all __cleanup(scan_free) = {};

	if (!disk)
		return false;
	scan_devices(&all, NULL, 0);
	for (size_t cursor = 0; next_other(&other, uuid, &all, &cursor);)
		if (aclb_super_may_be_dirty(&other.newest) &&
		    may_be_above(&other, uuid, &all, disk))
			return true;
	return false;
}
