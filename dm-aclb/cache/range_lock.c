// SPDX-License-Identifier: GPL-2.0-only
/* Granting holds in the order in which they were taken. */

#include "cache/block.h"
#include "cache/range_lock.h"

static bool must_wait(struct aclb_shard *shard, const struct aclb_hold *hold)
{
	const struct aclb_hold *older;

	list_for_each_entry(older, &shard->holds, link) {
		if (older == hold)
			break;
		if (older->block == hold->block && (older->needs & hold->needs) &&
		    older->first < hold->end && hold->first < older->end)
			return true;
	}
	return false;
}

static void grant_waiting(struct aclb_block *block)
{
	struct aclb_hold *hold;

	list_for_each_entry(hold, &block->shard->holds, link) {
		if (hold->granted || hold->block != block->number ||
		    must_wait(block->shard, hold))
			continue;
		hold->granted = true;
		hold->wake(hold);
	}
}

static void spoil(struct aclb_hold *victim, const struct aclb_hold *write)
{
	bitmap_set(victim->spoiled, write->first, write->end - write->first);
}

bool aclb_hold_take(struct aclb_block *block, struct aclb_hold *hold, u8 needs)
{
	struct aclb_hold *older;

	hold->block = block->number;
	hold->needs = needs;
	hold->dirty_copies = 0;
	bitmap_zero(hold->spoiled, ACLB_MAX_BLOCK_SECTORS);

	list_for_each_entry(older, &block->shard->holds, link) {
		if (older->block != hold->block)
			continue;
		if (hold->kind == ACLB_HOLD_WRITE && older->kind != ACLB_HOLD_WRITE)
			spoil(older, hold);
		if (hold->kind == ACLB_HOLD_FILL && older->kind == ACLB_HOLD_WRITE)
			spoil(hold, older);
	}
	list_add_tail(&hold->link, &block->shard->holds);
	hold->granted = !must_wait(block->shard, hold);
	return hold->granted;
}

bool aclb_hold_change(struct aclb_block *block, struct aclb_hold *hold, u8 needs)
{
	bool gives_up = hold->needs & ~needs;

	hold->needs = needs;
	hold->granted = !must_wait(block->shard, hold);
	if (gives_up)
		grant_waiting(block);
	return hold->granted;
}

void aclb_hold_release(struct aclb_block *block, struct aclb_hold *hold)
{
	list_del(&hold->link);
	grant_waiting(block);
}

struct aclb_hold *aclb_hold_find(struct aclb_block *block,
				 enum aclb_hold_kind kind)
{
	struct aclb_hold *hold;

	list_for_each_entry(hold, &block->shard->holds, link)
		if (hold->block == block->number && hold->kind == kind)
			return hold;
	return NULL;
}

void aclb_holds_spoil(struct aclb_pool *pool, struct aclb_shard *shard,
		      sector_t first, sector_t end)
{
	struct aclb_hold *hold;

	list_for_each_entry(hold, &shard->holds, link) {
		sector_t start = hold->block << pool->block_shift;
		sector_t from = max(first, start + hold->first);
		sector_t to = min(end, start + hold->end);

		if (from < to)
			bitmap_set(hold->spoiled, from - start, to - from);
	}
}
