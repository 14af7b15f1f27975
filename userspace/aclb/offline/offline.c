// SPDX-License-Identifier: GPL-2.0-only
/* The rules are in format/.  This does the reading, and words the refusals. */

#include <sys/stat.h>

#include "aclb/host/known.h"
#include "offline.h"

/* Opening a device twice would only say that it is busy. */
static void refuse_repeats(char **paths, unsigned int count)
{
	struct stat a, b;

	for (unsigned int i = 0; i < count; i++)
		for (unsigned int j = 0; j < i; j++)
			if (!stat(paths[i], &a) && !stat(paths[j], &b) &&
			    a.st_dev == b.st_dev && a.st_ino == b.st_ino)
				die("%s is given twice", paths[i]);
}

/* Returns NULL, or a refusal to follow the SSD's name.  An unreadable one is missing. */
static const char *take_info(const struct offline_ssd *ssd, struct aclb_member_info *info)
{
	const struct superblocks *supers = &ssd->supers;
	bool valid = supers->copies.best >= 0;
	static char refusal[ACLB_REFUSAL_BYTES];

	if (ssd->device.sectors && ssd->device.sectors < ACLB_MIN_MEMBER_SECTORS)
		return "is too small to be a member";
	if (aclb_copies_refuse(&supers->copies, &supers->best, refusal, sizeof(refusal)))
		return refusal;
	if (!valid && aclb_copies_ours(&supers->copies))
		return "has no undamaged superblock; leave it out to go on without it";
	if (!valid && supers->copies.readable[0] && supers->copies.readable[1])
		return "is not a member of a pool";
	info->content = valid ? ACLB_FOUND_SUPER : ACLB_FOUND_NO_DEVICE;
	info->super = supers->best;
	return NULL;
}

static const char *take_role(struct offline_ssd *ssd, const struct aclb_member_info *info)
{
	const struct aclb_super *super = &info->super;

	if (info->content != ACLB_FOUND_SUPER || info->joins)
		return NULL;
	ssd->stale = info->entry.role == ACLB_FAILED;
	ssd->in_service = !ssd->stale;
	aclb_geometry_init(&ssd->slot_table.geometry, super->block_sectors, super->sector_bytes,
			   super->slots);
	if (ssd->stale)
		return NULL;
	if (ssd->device.sector_bytes > super->sector_bytes)
		return "has a sector size that exceeds the pool's";
	if (super->slots > aclb_slots_that_fit(super->block_sectors, ssd->device.sectors))
		return "is smaller than when it was formatted";
	return NULL;
}

static char *refuse(const struct offline_pool *pool, unsigned int ssd, const char *refusal)
{
	return text_of("%s %s", ssd < pool->nr_ssds ? pool->ssds[ssd].device.path : "a member",
		       refusal);
}

static char *identify_all(struct offline_pool *pool)
{
	bool established = false;
	const char *refusal;

	for (unsigned int i = 0; i < pool->nr_ssds; i++) {
		refusal = take_info(&pool->ssds[i], &pool->infos[i]);
		if (refusal)
			return refuse(pool, i, refusal);
		established |= pool->infos[i].super.events > 0;
	}
	if (!established)
		return text_of("no member of a pool can be read on those devices");

	refusal = aclb_roster_decide(&pool->roster, pool->infos, pool->nr_ssds + ACLB_MAX_MEMBERS);
	if (refusal)
		return refuse(pool, pool->roster.culprit, refusal);
	for (unsigned int i = 0; i < pool->nr_ssds; i++) {
		refusal = take_role(&pool->ssds[i], &pool->infos[i]);
		if (refusal)
			return refuse(pool, i, refusal);
	}
	return NULL;
}

static void read_slot_tables(struct offline_pool *pool)
{
	struct dirty_block block;
	u64 contradicted;

	pool->claims.words = pool->roster.newest->block_sectors / 64;
	for (unsigned int i = 0; i < pool->nr_ssds; i++) {
		struct offline_ssd *ssd = &pool->ssds[i];

		if (ssd->in_service)
			claims_read(&pool->claims, i, &ssd->device, ssd->supers.best.member_uuid,
				    &ssd->slot_table);
	}
	contradicted = claims_sort(&pool->claims);

	for (unsigned int i = 0; i < pool->nr_ssds; i++) {
		struct aclb_findings *findings = &pool->ssds[i].slot_table.findings;

		if (!pool->ssds[i].in_service)
			continue;
		findings->contradictory = contradicted & BIT_ULL(i);
		pool->damaged += aclb_findings_hide_data(findings, &pool->infos[i].entry,
							 pool->roster.newest);
		pool->dirty_end = max(pool->dirty_end, findings->dirty_end);
	}

	pool->claims.drop_lone = aclb_roster_drops_lone(&pool->roster, pool->damaged);
	for (size_t cursor = 0; claims_next(&pool->claims, &cursor, &block);) {
		pool->dirty_sectors += block.dirty_sectors;
		pool->lone_sectors += block.lone_sectors;
	}
}

struct offline_pool *offline_open(char **paths, unsigned int count, enum device_use use)
{
	struct offline_pool *pool = allocate(sizeof(*pool));

	refuse_repeats(paths, count);
	for (unsigned int i = 0; i < count; i++) {
		struct offline_ssd *ssd = &pool->ssds[pool->nr_ssds];

		if (!strcmp(paths[i], "-"))
			continue;
		if (!device_open(&ssd->device, paths[i], use))
			exit(EXIT_FAILURE);
		ssd->raw = device_buffer(ACLB_SUPER_MAX_BYTES);
		read_superblocks(&ssd->device, &ssd->supers, ssd->raw);
		pool->nr_ssds++;
	}
	pool->refusal = identify_all(pool);
	if (!pool->refusal)
		read_slot_tables(pool);
	return pool;
}

void offline_close(struct offline_pool *pool)
{
	for (unsigned int i = 0; i < pool->nr_ssds; i++) {
		device_close(&pool->ssds[i].device);
		free(pool->ssds[i].raw);
	}
	free(pool->claims.all);
	free(pool->refusal);
	free(pool);
}

const struct offline_ssd *offline_member(const struct offline_pool *pool, unsigned int position)
{
	for (unsigned int i = 0; i < pool->nr_ssds; i++)
		if (pool->infos[i].content == ACLB_FOUND_SUPER &&
		    aclb_super_find(pool->roster.newest, pool->infos[i].super.member_uuid) ==
			    (int)position)
			return &pool->ssds[i];
	return NULL;
}

static char *word_mismatch(enum aclb_origin_match match, const char *path)
{
	if (match == ACLB_ORIGIN_UNREADABLE)
		return text_of("the origin (%s) cannot be read", path);
	if (match == ACLB_ORIGIN_WRONG)
		return text_of("wrong origin: %s is not the device that this pool cached; %s", path,
			       "--accept-origin uses it anyway");
	return text_of("%s was written on its own while the pool held dirty data; %s", path,
		       "--accept-origin lays that data over it");
}

static char *judge_origin(const struct offline_pool *pool, const struct device *origin,
			  bool accept)
{
	const struct aclb_super *newest = pool->roster.newest;
	enum aclb_origin_match match = compare_origin(origin, &newest->first, NULL);
	struct superblocks supers;

	if (read_superblocks(origin, &supers, NULL) &&
	    !memcmp(supers.best.pool_uuid, newest->pool_uuid, ACLB_UUID_BYTES))
		return text_of("%s is one of the pool's SSDs, not its origin", origin->path);
	if (aclb_origin_refused(match, aclb_super_may_be_dirty(newest), accept))
		return word_mismatch(match, origin->path);
	if (origin->sector_bytes > newest->sector_bytes)
		return text_of("the origin's sector size of %u exceeds the pool's %u",
			       origin->sector_bytes, newest->sector_bytes);
	if (origin->sectors < pool->dirty_end)
		return text_of("the origin (%s) is too small: dirty data reaches sector %llu",
			       origin->path, pool->dirty_end);
	return NULL;
}

char *offline_refusal(const struct offline_pool *pool, const struct device *origin,
		      bool accept_loss, bool accept_origin)
{
	const struct aclb_roster *roster = &pool->roster;
	const char *stale;

	if (pool->refusal)
		return text_of("%s", pool->refusal);
	if (pool->dirty_end > roster->newest->first.sectors)
		return text_of("dirty data reaches sector %llu, beyond the pool's end",
			       pool->dirty_end);
	if (!accept_loss && aclb_roster_loses_data(roster, pool->damaged))
		return text_of("%s; " ACCEPT_LOSS_ADVICE,
			       aclb_roster_loss_cause(roster, pool->damaged));
	stale = accept_loss ? NULL : known_stale_cause(roster->newest, roster->gone);
	if (stale)
		return text_of("these members are stale: %s; %s", stale,
			       "--accept-loss goes on with their older data");
	return origin ? judge_origin(pool, origin, accept_origin) : NULL;
}
