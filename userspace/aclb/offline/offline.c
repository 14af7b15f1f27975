// SPDX-License-Identifier: GPL-2.0-only
/* The rules are in format/.  This does the reading, and words the refusals. */

#include <sys/stat.h>

#include "dirty.h"
#include "ledgers.h"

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
		if (&pool->infos[i].super == pool->roster.newest)
			pool->newest = &pool->ssds[i];
	}
	return NULL;
}

static void read_volumes(struct offline_pool *pool)
{
	const struct aclb_super *super = pool->roster.newest;
	struct offline_volume *volume;

	pool->volumes = allocate((super->nr_volumes + 1) * sizeof(*pool->volumes));
	for (volume = pool->volumes;
	     aclb_super_volume(pool->newest->raw, super, pool->nr_volumes, &volume->info);
	     volume++, pool->nr_volumes++)
		pool->numbered[volume->info.number] = volume;
}

static void read_records(struct offline_pool *pool)
{
	u64 contradicted;

	pool->claims.words = pool->roster.newest->block_sectors / 64;
	pool->cells.block_sectors = pool->roster.newest->block_sectors;
	for (unsigned int i = 0; i < pool->nr_ssds; i++) {
		struct offline_ssd *ssd = &pool->ssds[i];

		ssd->slot_table.has_annex = pool->roster.newest->format > 1;
		if (ssd->in_service)
			claims_read(&pool->claims, i, &ssd->device, ssd->supers.best.member_uuid,
				    &ssd->slot_table);
	}
	contradicted = claims_sort(&pool->claims);

	for (unsigned int i = 0; i < pool->nr_ssds; i++) {
		struct slot_table *table = &pool->ssds[i].slot_table;

		if (!pool->ssds[i].in_service)
			continue;
		ledgers_read(pool, i);
		table->claims_twice = contradicted & BIT_ULL(i);
		table->findings.contradictory = table->claims_twice || table->log.contradictory;
		pool->damaged += aclb_findings_hide_data(&table->findings, &pool->infos[i].entry,
							 pool->roster.newest);
	}
	pool->drop_lone = aclb_roster_drops_lone(&pool->roster, pool->damaged);
	cells_reconcile(&pool->cells, pool->drop_lone);
}

static void count_dirty(struct offline_pool *pool)
{
	struct offline_volume *first = pool->numbered[0];
	struct dirty_cursor cursor = {};
	struct dirty_block block;

	while (dirty_next(pool, &cursor, &block)) {
		struct offline_volume *volume = pool->numbered[block.volume];

		/* Such a claim has been counted as damage. */
		if (!volume)
			continue;
		volume->dirty_end = max(volume->dirty_end, block.end);
		volume->dirty_sectors += block.dirty_sectors;
		volume->lone_sectors += block.lone_sectors;
		pool->dirty_sectors += block.dirty_sectors;
		pool->lone_sectors += block.lone_sectors;
		for_each_cell(cell, block.cells)
			pool->ssds[cell->ssd].slot_table.valid_sectors += hweight64(cell->dirty);
	}
	/* The module measures its first volume against cells that do not prevail, too. */
	for (unsigned int i = 0; first && i < pool->nr_ssds; i++)
		first->dirty_end = max(first->dirty_end,
				       pool->ssds[i].slot_table.findings.dirty_end);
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
	if (!pool->refusal) {
		read_volumes(pool);
		read_records(pool);
		count_dirty(pool);
	}
	return pool;
}

void offline_close(struct offline_pool *pool)
{
	for (unsigned int i = 0; i < pool->nr_ssds; i++) {
		device_close(&pool->ssds[i].device);
		free(pool->ssds[i].raw);
		free(pool->ssds[i].slot_table.log.ledgers);
	}
	free(pool->claims.all);
	free(pool->cells.all);
	free(pool->volumes);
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

static bool is_first(const struct offline_volume *volume)
{
	return !strcmp(volume->info.name, ACLB_FIRST_NAME);
}

const char *offline_volume_name(const struct offline_pool *pool,
				const struct offline_volume *volume)
{
	return is_first(volume) ? pool->roster.newest->name : volume->info.name;
}

struct words offline_volume_uuid(const struct offline_pool *pool,
				 const struct offline_volume *volume)
{
	return uuid_words(is_first(volume) ? pool->roster.newest->pool_uuid : volume->info.uuid);
}

bool offline_volume_record(struct known_pool *known, const struct offline_pool *pool,
			   const struct offline_volume *volume)
{
	return known_load(known, offline_volume_uuid(pool, volume).text);
}

char *offline_refusal(const struct offline_pool *pool, bool accept_loss)
{
	const struct aclb_roster *roster = &pool->roster;
	const char *stale;

	if (pool->refusal)
		return text_of("%s", pool->refusal);
	for (unsigned int i = 0; i < pool->nr_volumes; i++) {
		const struct offline_volume *volume = &pool->volumes[i];

		if (volume->dirty_end > volume->info.sectors)
			return text_of("dirty data reaches sector %llu, beyond the end of %s",
				       volume->dirty_end, offline_volume_name(pool, volume));
	}
	if (!accept_loss && aclb_roster_loses_data(roster, pool->damaged))
		return text_of("%s; " ACCEPT_LOSS_ADVICE,
			       aclb_roster_loss_cause(roster, pool->damaged));
	stale = accept_loss ? NULL : known_stale_cause(roster->newest, roster->gone);
	if (stale)
		return text_of("these members are stale: %s; %s", stale,
			       "--accept-loss goes on with their older data");
	return NULL;
}
