// SPDX-License-Identifier: GPL-2.0-only
/* The pool's state and counters, as key=value words. */

#include "device/drives.h"
#include "health/health.h"
#include "target/status.h"

static const struct member_state {
	char letter;
	const char *name;
} missing = { '-', "missing" }, failed = { 'F', "failed" }, drained = { 'E', "drained" },
	draining = { 'D', "draining" }, active = { 'A', "active" };

static const struct member_state *state_of(const struct aclb_member *member)
{
	const struct aclb_pool *pool = member->pool;
	unsigned long bit = BIT(member->index);

	if (!member->dev)
		return &missing;
	if (READ_ONCE(pool->failed) & bit)
		return &failed;
	if (READ_ONCE(pool->draining) & bit)
		return READ_ONCE(pool->drained) & bit ? &drained : &draining;
	return &active;
}

const char *aclb_status_of_member(const struct aclb_member *member)
{
	return state_of(member)->name;
}

/* In bytes.  What is being rescued counts as dirty and as lone too. */
struct dirty_bytes {
	s64 dirty;
	s64 lone;
	s64 lost;
	s64 rescue;
};

static struct dirty_bytes count_dirty(struct aclb_pool *pool)
{
	struct dirty_bytes bytes = {};
	struct aclb_dirty_totals totals;

	aclb_index_dirty_totals(&pool->index, &totals);
	if (READ_ONCE(pool->has_lost))
		bytes.lost = totals.counts.stranded_sectors << SECTOR_SHIFT;
	else
		bytes.rescue = totals.counts.stranded_sectors << SECTOR_SHIFT;
	bytes.dirty = (totals.counts.dirty_sectors << SECTOR_SHIFT) + bytes.rescue;
	bytes.lone = (totals.counts.lone_sectors << SECTOR_SHIFT) + bytes.rescue;
	return bytes;
}

static unsigned int print_space(struct aclb_pool *pool, const struct dirty_bytes *counts,
				char *result, unsigned int maxlen, unsigned int sz)
{
	unsigned long working = aclb_working_members(pool);
	u64 block_bytes = to_bytes(pool->block_sectors);
	u64 slots = 0, used = 0;
	unsigned int i;

	for_each_set_bit(i, &working, pool->nr_members) {
		slots += pool->members[i].geometry.slots;
		used += aclb_member_used_slots(&pool->members[i]);
	}

	DMEMIT(" size_bytes=%llu used_bytes=%llu", slots * block_bytes, used * block_bytes);
	DMEMIT(" dirty_bytes=%lld lone_bytes=%lld lost_bytes=%lld", counts->dirty, counts->lone,
	       counts->lost);
	DMEMIT(" warming_bytes=%llu", atomic_read(&pool->index.nr_hints) * block_bytes);
	return sz;
}

void aclb_status_print(struct aclb_pool *pool, char *result, unsigned int maxlen)
{
	static const char *const states[] = {
		[ACLB_STATE_OK] = "ok",
		[ACLB_STATE_DEGRADED] = "degraded",
		[ACLB_STATE_FAILED] = "failed",
	};
	struct dirty_bytes counts = count_dirty(pool);
	struct aclb_request_counters requests;
	struct aclb_outcomes outcomes;
	unsigned int sz = 0, i;

	aclb_streams_sum(&pool->streams, &outcomes);
	aclb_requests_sum(&pool->requests, &requests);

	DMEMIT("state=%s mode=%s members=", states[aclb_health_state(pool)],
	       aclb_mode_name(aclb_mode(pool->config)));
	for (i = 0; i < pool->nr_members; i++)
		DMEMIT("%c", state_of(&pool->members[i])->letter);
	DMEMIT(" read_hits=%llu read_misses=%llu write_hits=%llu write_misses=%llu",
	       outcomes.hits[READ], outcomes.misses[READ], outcomes.hits[WRITE],
	       outcomes.misses[WRITE]);
	sz = print_space(pool, &counts, result, maxlen, sz);
	for (i = 0; i < ACLB_NR_REGIMES; i++)
		DMEMIT(" placed_%s=%llu", aclb_regime_name(i),
		       READ_ONCE(pool->alloc.allocator.placed[i]));
	DMEMIT(" cleaning=%d clean_errors=%llu uuid=%pUb", READ_ONCE(pool->cleaning_all),
	       READ_ONCE(pool->cleaner.errors), pool->uuid);
	DMEMIT(" read_requests=%llu read_requests_missed=%llu", requests.reads,
	       requests.reads_missed);
	DMEMIT(" moved_blocks=%llu copied_blocks=%llu spilled_reads=%lld",
	       READ_ONCE(pool->rebalancer.moved), READ_ONCE(pool->rebalancer.copied),
	       atomic64_read(&pool->origin.spilled));
	DMEMIT(" rescue_bytes=%lld write_back=%d drives=%u", counts.rescue,
	       READ_ONCE(pool->write_back), aclb_count_drives(pool, aclb_working_members(pool)));
}
