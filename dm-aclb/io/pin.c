// SPDX-License-Identifier: GPL-2.0-only
/*
 * Blocks get their anchors first, which may be empty, and their data afterwards.  So no lock of
 * the pool's is held while an origin is read.
 */

#include "background/errands.h"
#include "cache/anchor.h"
#include "cache/cells.h"
#include "io/warm.h"
#include "metadata/commit.h"
#include "metadata/directory.h"

static int check_share(const struct aclb_selection *selection, struct aclb_refusal *refusal)
{
	struct aclb_coverage coverage = aclb_coverage_of(selection);
	u64 more = coverage.selected - coverage.pinned, pinned = 0, slots = 0;
	struct aclb_pool *pool = selection->volume->pool;
	u64 block_bytes = to_bytes(pool->cache.block_sectors);
	struct aclb_member *member;
	struct aclb_entry *entry;

	mutex_lock(&pool->config_lock);
	aclb_for_each_entry(entry, pool->directory)
		pinned += aclb_tally_copies(&pool->cache.index.tallies[entry->info.number]).anchors;
	aclb_for_each_member(member, &pool->cache.members, aclb_active_members(pool))
		slots += aclb_member_slots(member);
	mutex_unlock(&pool->config_lock);

	if (!more || pinned + more <= slots / ACLB_PIN_SHARE)
		return 0;
	return aclb_refuse(refusal, -EDQUOT,
			   "pins may take half of the pool, which is %llu bytes; they have %llu, and these need %llu",
			   slots / ACLB_PIN_SHARE * block_bytes, pinned * block_bytes,
			   more * block_bytes);
}

static bool add_anchor(struct aclb_cache *cache, aclb_block_t number)
{
	struct aclb_block block;
	struct aclb_slot *slot;

	aclb_block_lock(&block, cache, number);
	slot = aclb_warm_copy(&block);
	if (slot) {
		aclb_block_touch(&block);
		aclb_anchor_set(cache, slot, true);
		aclb_slot_unpin(slot);
	}
	aclb_block_unlock(&block);
	return slot;
}

static int add_anchors(const struct aclb_selection *selection, struct aclb_refusal *refusal)
{
	const struct aclb_block_run *run;
	aclb_block_t number;

	aclb_for_each_selected(number, run, selection) {
		if (!add_anchor(&selection->volume->pool->cache, number))
			return aclb_warm_refuse_room(refusal);
		cond_resched();
	}
	return 0;
}

/* A fill leaves dirty sectors where they are, and cells are evicted once they are clean. */
static void clean_cells(const struct aclb_selection *selection)
{
	struct aclb_pool *pool = selection->volume->pool;
	bool stuck = false, skipped = false, paged;
	const struct aclb_block_run *run;
	struct aclb_errands errands = {};
	struct aclb_block block;
	aclb_block_t number;

	aclb_for_each_selected(number, run, selection) {
		aclb_block_lock(&block, &pool->cache, number);
		paged = aclb_cells_claimed(&block);
		aclb_block_unlock(&block);
		if (paged)
			aclb_errands_add(&errands, number, 0);
		if (errands.count == ARRAY_SIZE(errands.blocks))
			aclb_errands_run(pool, &errands, &stuck, &skipped);
		if (stuck)
			return;
		cond_resched();
	}
	aclb_errands_run(pool, &errands, &stuck, &skipped);
}

int aclb_pin(const struct aclb_selection *selection, struct aclb_refusal *refusal)
{
	struct aclb_pool *pool = selection->volume->pool;
	int r;

	mutex_lock(&pool->batch_lock);
	r = check_share(selection, refusal);
	if (r) {
		mutex_unlock(&pool->batch_lock);
		return r;
	}
	r = add_anchors(selection, refusal);
	mutex_unlock(&pool->batch_lock);
	if (!r) {
		clean_cells(selection);
		r = aclb_warm(selection, refusal);
	}
	aclb_commit_pass(pool, true);
	return r;
}

void aclb_unpin(const struct aclb_selection *selection)
{
	struct aclb_pool *pool = selection->volume->pool;
	const struct aclb_block_run *run;

	aclb_for_each_run(run, selection)
		aclb_pool_sweep(pool, aclb_block_start(&pool->cache, to_block(run->first)),
				aclb_block_start(&pool->cache, to_block(run->end)),
				ACLB_SWEEP_RELEASE);
	aclb_commit_pass(pool, false);
}
