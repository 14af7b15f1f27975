// SPDX-License-Identifier: GPL-2.0-only
/* The pool's state and counters, as key=value words. */

#include "background/cleaner.h"
#include "background/rebalancer.h"
#include "health/health.h"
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

	aclb_index_dirty_totals(&pool->cache.index, &totals);
	if (READ_ONCE(pool->health->has_lost))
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
	u64 block_bytes = to_bytes(pool->cache.block_sectors);
	u64 slots = 0, used = 0;
	struct aclb_member *member;

	aclb_for_each_member(member, &pool->cache.members, working) {
		slots += member->geometry.slots;
		used += aclb_member_used_slots(member);
	}

	DMEMIT(" size_bytes=%llu used_bytes=%llu", slots * block_bytes, used * block_bytes);
	DMEMIT(" dirty_bytes=%lld lone_bytes=%lld lost_bytes=%lld", counts->dirty, counts->lone,
	       counts->lost);
	DMEMIT(" warming_bytes=%llu", atomic_read(&pool->cache.index.nr_hints) * block_bytes);
	return sz;
}

static void print_status(struct aclb_pool *pool, char *result, unsigned int maxlen)
{
	static const char *const states[] = {
		[ACLB_STATE_OK] = "ok",
		[ACLB_STATE_DEGRADED] = "degraded",
		[ACLB_STATE_FAILED] = "failed",
	};
	struct dirty_bytes counts = count_dirty(pool);
	struct aclb_request_counters requests;
	struct aclb_outcomes outcomes;
	struct aclb_member *member;
	unsigned int sz = 0, i;

	aclb_percpu_sum(&outcomes, pool->cache.streams.outcomes);
	aclb_percpu_sum(&requests, pool->volume->requests.counters);

	DMEMIT("state=%s mode=%s members=", states[aclb_health_state(pool)],
	       aclb_mode_name(aclb_mode(pool->config)));
	aclb_for_each_listed(member, pool->table)
		DMEMIT("%c", state_of(member)->letter);
	DMEMIT(" read_hits=%llu read_misses=%llu write_hits=%llu write_misses=%llu",
	       outcomes.hits[READ], outcomes.misses[READ], outcomes.hits[WRITE],
	       outcomes.misses[WRITE]);
	sz = print_space(pool, &counts, result, maxlen, sz);
	for (i = 0; i < ACLB_NR_REGIMES; i++)
		DMEMIT(" placed_%s=%llu", aclb_regime_name(i),
		       READ_ONCE(pool->cache.alloc.allocator.placed[i]));
	DMEMIT(" cleaning=%d clean_errors=%llu uuid=%pUb", READ_ONCE(pool->volume->cleaning_all),
	       READ_ONCE(pool->volume->cleaner->errors), pool->table->uuid);
	DMEMIT(" read_requests=%llu read_requests_missed=%llu", requests.reads,
	       requests.reads_missed);
	DMEMIT(" moved_blocks=%llu copied_blocks=%llu spilled_reads=%lld",
	       READ_ONCE(pool->rebalancer->moved), READ_ONCE(pool->rebalancer->copied),
	       atomic64_read(&pool->volume->origin.spilled));
	DMEMIT(" rescue_bytes=%lld write_back=%d drives=%u", counts.rescue,
	       READ_ONCE(pool->volume->write_back),
	       aclb_count_drives(&pool->cache.members, aclb_working_members(pool)));
}

void aclb_status_print(struct aclb_pool *pool, char *result, unsigned int maxlen)
{
	*result = '\0';
	mutex_lock(&pool->config_lock);
	if (pool->table)
		print_status(pool, result, maxlen);
	mutex_unlock(&pool->config_lock);
}
