// SPDX-License-Identifier: GPL-2.0-only
/* The state and the counters of a pool or of a volume, as key=value words. */

#include "background/cleaner.h"
#include "background/rebalancer.h"
#include "background/scrubber.h"
#include "health/health.h"
#include "metadata/witness.h"
#include "target/target.h"

static const struct member_state {
	char letter;
	const char *name;
} missing = { '-', "missing" }, failed = { 'F', "failed" }, drained = { 'E', "drained" },
	draining = { 'D', "draining" }, active = { 'A', "active" };

static const struct member_state *state_of(const struct aclb_member *member)
{
	unsigned long bit = BIT(member->id);

	if (!member->dev)
		return &missing;
	if (READ_ONCE(member->set->failed) & bit)
		return &failed;
	if (READ_ONCE(member->set->draining) & bit)
		return READ_ONCE(member->set->drained) & bit ? &drained : &draining;
	return &active;
}

const char *aclb_status_of_member(const struct aclb_member *member)
{
	return state_of(member)->name;
}

/* Of one volume or of several.  What is being rescued counts as dirty and as lone too. */
struct figures {
	enum aclb_state state;
	enum aclb_mode mode;
	struct aclb_outcomes outcomes;
	struct aclb_read_counts reads;
	u64 used_bytes;
	u64 warming_bytes;
	u64 pinned_bytes;
	s64 dirty_bytes;
	s64 lone_bytes;
	s64 lost_bytes;
	s64 rescue_bytes;
	u64 corrupt_bytes;
	u64 clean_errors;
	u64 spilled;
	u64 grown_bytes;
	unsigned int silent_origins;
	bool cleaning;
	bool write_back;
};

static void add_cached(struct figures *figures, struct aclb_pool *pool,
		       const struct aclb_entry *entry)
{
	struct aclb_volume_tally *tally = &pool->cache.index.tallies[entry->info.number];
	struct aclb_copy_counts copies = aclb_tally_copies(tally);
	u64 block_bytes = to_bytes(pool->cache.block_sectors);
	struct aclb_dirty_counts counts = {};
	s64 stranded, rescued;

	aclb_tally_read(tally, &counts);
	stranded = counts.stranded_sectors << SECTOR_SHIFT;
	rescued = READ_ONCE(pool->health->has_lost) ? 0 : stranded;
	figures->lost_bytes += stranded - rescued;
	figures->rescue_bytes += rescued;
	figures->corrupt_bytes += aclb_rot_of_volume(&pool->cache, entry->info.number)
				  << SECTOR_SHIFT;
	figures->dirty_bytes += (counts.dirty_sectors << SECTOR_SHIFT) + rescued;
	figures->lone_bytes += (counts.lone_sectors << SECTOR_SHIFT) + rescued;
	figures->used_bytes += copies.slots * block_bytes + copies.cells * ACLB_CELL_BYTES;
	figures->warming_bytes += copies.hints * block_bytes;
	figures->pinned_bytes += copies.anchors * block_bytes;
}

static void add_activity(struct figures *figures, const struct aclb_volume *volume)
{
	u32 timeout_ms = volume->pool->config->values.member_timeout_ms;

	figures->cleaning |= READ_ONCE(volume->cleaning_all);
	figures->write_back |= READ_ONCE(volume->write_back);
	figures->clean_errors += READ_ONCE(volume->cleaner->errors);
	figures->silent_origins += aclb_origin_is_silent(&volume->origin, timeout_ms);
	figures->spilled += atomic64_read(&volume->origin.spilled);
}

static void set_requests(struct figures *figures, const struct aclb_volume *volume)
{
	aclb_percpu_sum(&figures->outcomes, &volume->counters->outcomes);
	aclb_percpu_sum(&figures->reads, &volume->counters->reads);
}

/* What its origin has beyond its end. */
static u64 grown_bytes(const struct aclb_volume *volume)
{
	sector_t sectors = round_down(bdev_nr_sectors(volume->origin.dev->bdev),
				      to_sector(volume->sector_bytes));

	return (sectors - min(sectors, volume->sectors)) << SECTOR_SHIFT;
}

static unsigned int print_outcomes(const struct aclb_outcomes *outcomes, char *result,
				   unsigned int maxlen, unsigned int sz)
{
	DMEMIT(" read_hits=%llu read_misses=%llu write_hits=%llu write_misses=%llu",
	       outcomes->hits[READ], outcomes->misses[READ], outcomes->hits[WRITE],
	       outcomes->misses[WRITE]);
	return sz;
}

static unsigned int print_space(const struct figures *figures, char *result, unsigned int maxlen,
				unsigned int sz)
{
	DMEMIT(" used_bytes=%llu dirty_bytes=%lld lone_bytes=%lld lost_bytes=%lld",
	       figures->used_bytes, figures->dirty_bytes, figures->lone_bytes, figures->lost_bytes);
	return sz;
}

static unsigned int print_checksums(struct aclb_pool *pool, const struct figures *figures,
				    char *result, unsigned int maxlen, unsigned int sz)
{
	u64 block_bytes = to_bytes(pool->cache.block_sectors), errors = 0, changed = 0;
	struct aclb_member *member;

	aclb_for_each_listed(member, pool->table)
		errors += atomic_long_read(&member->errors.mismatches);
	aclb_for_each_member(member, &pool->cache.members, aclb_working_members(pool))
		changed += atomic_read(&member->slots->annex.nr_changed);
	DMEMIT(" checksum_errors=%llu corrupt_bytes=%llu verifying=%d", errors,
	       figures->corrupt_bytes, aclb_verifies_reads(pool));
	DMEMIT(" scrub_bytes=%llu unsettled_bytes=%llu witness=%d",
	       aclb_scrubber_slots_left(pool) * block_bytes, changed * block_bytes,
	       !!READ_ONCE(pool->witness->dev));
	return sz;
}

static void print_status(struct aclb_pool *pool, const struct figures *figures, char *result,
			 unsigned int maxlen)
{
	static const char *const states[] = {
		[ACLB_STATE_OK] = "ok",
		[ACLB_STATE_DEGRADED] = "degraded",
		[ACLB_STATE_FAILED] = "failed",
	};
	unsigned long working = aclb_working_members(pool);
	unsigned int sz = 0, volumes = 0, absent = 0, i;
	struct aclb_member *member;
	struct aclb_entry *entry;
	u64 slots = 0, random_hits;

	aclb_for_each_member(member, &pool->cache.members, working)
		slots += aclb_member_slots(member);
	aclb_for_each_entry(entry, pool->directory) {
		volumes += entry->listed || entry->volume;
		absent += entry->listed && !entry->volume;
	}

	DMEMIT("state=%s mode=%s members=", states[figures->state], aclb_mode_name(figures->mode));
	aclb_for_each_listed(member, pool->table)
		DMEMIT("%c", state_of(member)->letter);
	sz = print_outcomes(&figures->outcomes, result, maxlen, sz);
	DMEMIT(" size_bytes=%llu", slots * to_bytes(pool->cache.block_sectors));
	sz = print_space(figures, result, maxlen, sz);
	DMEMIT(" warming_bytes=%llu", figures->warming_bytes);
	for (i = 0; i < ACLB_NR_REGIMES; i++)
		DMEMIT(" placed_%s=%llu", aclb_regime_name(i),
		       aclb_placer_count(&pool->cache.placer, i));
	DMEMIT(" cleaning=%d clean_errors=%llu uuid=%pUb", figures->cleaning,
	       figures->clean_errors, pool->table->uuid);
	DMEMIT(" read_requests=%llu read_requests_missed=%llu", figures->reads.all,
	       figures->reads.missed);
	DMEMIT(" moved_blocks=%llu copied_blocks=%llu spilled_reads=%llu",
	       READ_ONCE(pool->rebalancer->moved), READ_ONCE(pool->rebalancer->copied),
	       figures->spilled);
	DMEMIT(" rescue_bytes=%lld write_back=%d drives=%u", figures->rescue_bytes,
	       figures->write_back, aclb_count_drives(&pool->cache.members, working));
	DMEMIT(" format=%u volumes=%u absent=%u grown_bytes=%llu", READ_ONCE(pool->supers->format),
	       volumes, absent, figures->grown_bytes);
	DMEMIT(" silent_members=%lu silent_origins=%u",
	       hweight_long(READ_ONCE(pool->cache.members.silent)), figures->silent_origins);
	sz = print_checksums(pool, figures, result, maxlen, sz);
	aclb_percpu_sum(&random_hits, &pool->cache.requests->counters->random_hits);
	DMEMIT(" random_hits=%llu rationing=%d", random_hits,
	       READ_ONCE(pool->cache.market.price.strained) ||
	       READ_ONCE(pool->cache.market.price.spent));
	DMEMIT(" pinned_bytes=%llu", figures->pinned_bytes);
}

void aclb_status_print_pool(struct aclb_pool *pool, struct aclb_volume *first, char *result,
			    unsigned int maxlen)
{
	struct figures figures = { .grown_bytes = first ? grown_bytes(first) : 0 };
	unsigned long working = aclb_working_members(pool);
	struct aclb_member *member;
	struct aclb_entry *entry;

	mutex_lock(&pool->config_lock);
	figures.state = aclb_health_state(pool);
	figures.mode = aclb_mode(pool->config);
	aclb_percpu_sum(&figures.outcomes, pool->cache.streams.outcomes);
	aclb_percpu_sum(&figures.reads, &pool->cache.requests->counters->reads);
	aclb_for_each_entry(entry, pool->directory) {
		add_cached(&figures, pool, entry);
		if (entry->volume)
			add_activity(&figures, entry->volume);
	}
	/* The volumes' counts include what failed members have. */
	figures.used_bytes = 0;
	aclb_for_each_member(member, &pool->cache.members, working)
		figures.used_bytes += (u64)aclb_member_data_slots(member) *
				      to_bytes(pool->cache.block_sectors);
	print_status(pool, &figures, result, maxlen);
	mutex_unlock(&pool->config_lock);
}

void aclb_status_print_volume(struct aclb_volume *volume, char *result, unsigned int maxlen)
{
	struct figures figures = { .grown_bytes = grown_bytes(volume) };
	struct aclb_pool *pool = volume->pool;

	mutex_lock(&pool->config_lock);
	figures.state = aclb_health_volume_state(volume);
	figures.mode = aclb_entry_mode(pool, volume->entry);
	set_requests(&figures, volume);
	add_cached(&figures, pool, volume->entry);
	add_activity(&figures, volume);
	print_status(pool, &figures, result, maxlen);
	mutex_unlock(&pool->config_lock);
}

static unsigned int print_entry(struct aclb_pool *pool, const struct aclb_entry *entry,
				char *result, unsigned int maxlen, unsigned int sz)
{
	const struct aclb_volume_info *info = &entry->info;
	const struct aclb_volume *volume = entry->volume;
	struct figures figures = {};

	add_cached(&figures, pool, entry);
	if (volume)
		set_requests(&figures, volume);
	DMEMIT("%sname=%s number=%u state=%s in_place=%d", sz ? "\n" : "", info->name, info->number,
	       !volume ? "absent" : volume->running ? "running" : "suspended", entry->transient);
	DMEMIT(" device=%s origin=%s", volume ? dm_device_name(volume->md) : "-",
	       volume ? volume->origin.dev->name : "-");
	DMEMIT(" mode=%s sectors=%llu sector_size=%u uuid=%pUb",
	       aclb_mode_name(aclb_entry_mode(pool, entry)), info->sectors, info->sector_bytes,
	       entry->first ? pool->table->uuid : info->uuid);
	sz = print_space(&figures, result, maxlen, sz);
	sz = print_outcomes(&figures.outcomes, result, maxlen, sz);
	DMEMIT(" pinned_bytes=%llu", figures.pinned_bytes);
	return sz;
}

static unsigned int print_run(struct aclb_pool *pool, sector_t address, sector_t sectors,
			      char *result, unsigned int maxlen, unsigned int sz)
{
	const struct aclb_entry *entry = pool->directory->entries[aclb_address_volume(address)];

	if (sectors && entry)
		DMEMIT("%sname=%s sector=%llu sectors=%llu", sz ? "\n" : "", entry->info.name,
		       aclb_address_sector(address), sectors);
	return sz;
}

void aclb_status_print_corrupt(struct aclb_pool *pool, char *result, unsigned int maxlen)
{
	struct aclb_cache *cache = &pool->cache;
	unsigned int sz = 0, first, end;
	aclb_block_t block = to_block(0);
	sector_t from = 0, to = 0, start;
	ACLB_DECLARE_SECTORS(sectors);

	if (maxlen)
		*result = '\0';
	mutex_lock(&pool->config_lock);
	for (; aclb_rot_find(cache, &block, sectors); block = to_block(from_block(block) + 1)) {
		start = aclb_block_start(cache, block);
		for_each_set_bitrange(first, end, sectors, cache->block_sectors) {
			if (start + first != to) {
				sz = print_run(pool, from, to - from, result, maxlen, sz);
				from = start + first;
			}
			to = start + end;
		}
		cond_resched();
	}
	print_run(pool, from, to - from, result, maxlen, sz);
	mutex_unlock(&pool->config_lock);
}

void aclb_status_print_volumes(struct aclb_pool *pool, char *result, unsigned int maxlen)
{
	struct aclb_entry *entry;
	unsigned int sz = 0;

	if (maxlen)
		*result = '\0';
	mutex_lock(&pool->config_lock);
	aclb_for_each_entry(entry, pool->directory)
		if (entry->listed || entry->volume)
			sz = print_entry(pool, entry, result, maxlen, sz);
	mutex_unlock(&pool->config_lock);
}
