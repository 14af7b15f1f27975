// SPDX-License-Identifier: GPL-2.0-only
/* Finding a volume's dirty blocks for its cleaner, as policy/cleaning.c asks for them. */

#include "background/cleaner.h"
#include "background/copy_batch.h"
#include "background/monitor.h"
#include "cache/segments.h"

/* The most claims of one member that are looked at for a sweep; some are other volumes'. */
#define MAX_LOOKS	SZ_64K

static void offer(struct aclb_volume *volume, aclb_block_t block)
{
	if (block != ACLB_NO_BLOCK && aclb_block_length(volume, block))
		aclb_sweep_add(&volume->cleaner->cleaning, from_block(block));
}

/* A segment is of no use until all of it is clean, so its blocks go together. */
static void gather_slot(struct aclb_volume *volume, struct aclb_member *member,
			const struct aclb_slot *slot)
{
	aclb_block_t block;
	u8 nr = 0, flags;

	offer(volume, READ_ONCE(slot->block));
	while ((block = aclb_segment_next_block(&volume->pool->cache, member, slot, &nr, &flags)) !=
	       ACLB_NO_BLOCK)
		if (flags)
			offer(volume, block);
}

static void gather_from(void *context, unsigned int id, u32 wanted, enum aclb_claims kind)
{
	struct aclb_volume *volume = ((struct aclb_copy_batch *)context)->volume;
	struct aclb_cleaner *cleaner = volume->cleaner;
	struct aclb_member *member = volume->pool->cache.members.by_id[id];
	/* A round ends when its sweeps find little, so they must miss nothing. */
	u32 looks = min_t(u32, aclb_member_claimed_slots(member),
			  aclb_cleaner_has_round(volume) ? U32_MAX : MAX_LOOKS);
	u32 end = cleaner->cleaning.count + wanted;
	struct aclb_slot *slot;

	for (; cleaner->cleaning.count < end && looks; looks--) {
		/* As for a cursor, this keeps the member's slots from being replaced. */
		rcu_read_lock();
		slot = aclb_member_next_claimed(member, &cleaner->hands[kind][id]);
		if (slot && aclb_claims_include(kind, aclb_slot_is_segment(slot)))
			gather_slot(volume, member, slot);
		rcu_read_unlock();
		cond_resched();
	}
}

/* How many writes would clean it. */
static unsigned int dirty_runs(struct aclb_pool *pool, aclb_block_t number)
{
	unsigned int runs = 0, first, end;
	struct aclb_block block;
	struct aclb_view view;

	aclb_block_lock(&block, &pool->cache, number);
	aclb_block_view(&block, &view);
	aclb_block_unlock(&block);
	bitmap_and(view.dirty, view.dirty, view.valid, pool->cache.block_sectors);
	for_each_set_bitrange(first, end, view.dirty, pool->cache.block_sectors)
		runs++;
	return runs;
}

bool aclb_cleaning_delays_writes(struct aclb_volume *volume)
{
	return !READ_ONCE(volume->write_back) && !aclb_monitor_idle(volume->pool->monitor);
}

static unsigned int take_block(void *context, u64 number)
{
	struct aclb_copy_batch *batch = context;
	struct aclb_volume *volume = batch->volume;
	unsigned int runs = aclb_block_length(volume, to_block(number)) ?
			    dirty_runs(volume->pool, to_block(number)) : 0;

	if (!runs || !aclb_batch_add(batch, to_block(number), true))
		return 0;
	return aclb_cleaning_delays_writes(volume) ? runs : 1;
}

void aclb_gather_dirty(struct aclb_copy_batch *batch, unsigned int blocks)
{
	struct aclb_cleaner *cleaner = batch->volume->cleaner;
	struct aclb_pool *pool = batch->pool;
	struct aclb_sweeper sweeper = {
		pool->cache.placer.common.clocks, aclb_working_members(pool), batch, gather_from,
		take_block,
		.thorough = READ_ONCE(batch->volume->cleaning_all) || cleaner->backoff ||
			    aclb_cleaner_has_round(batch->volume),
	};
	struct aclb_member *member;

	aclb_for_each_member(member, &pool->cache.members, sweeper.members)
		sweeper.segments += READ_ONCE(member->slots->log.claimed_segments);
	aclb_sweep_batch(&cleaner->cleaning, &sweeper, aclb_batch_reserve(batch, blocks));
}
