// SPDX-License-Identifier: GPL-2.0-only
/*
 * Warming asks neither admission nor the price, and its blocks start as hot ones, so that they
 * do not evict each other.  It goes in steps, which bound the origin's queue for everyone else.
 */

#include <linux/sched/signal.h>

#include "background/monitor.h"
#include "cache/anchor.h"
#include "cache/cells.h"
#include "cache/rot.h"
#include "io/fill.h"
#include "io/warm.h"

#define STEP_BLOCKS	32

/* For one block.  It is enough for a disk to spin up. */
#define PATIENCE	(60 * HZ)

struct step {
	struct aclb_volume *volume;
	struct aclb_refusal *refusal;
	unsigned int count;
	aclb_block_t blocks[STEP_BLOCKS];	/* that have been given fills */

	/* Those of the fills that have yet to be sent, as one request. */
	struct aclb_fill *first;
	struct aclb_fill *last;
	unsigned int sectors;
};

static bool is_whole(const struct aclb_volume *volume, struct aclb_block *block)
{
	struct aclb_slot *anchor = aclb_anchor_of(block);
	struct aclb_view view;

	aclb_block_view(block, &view);
	return bitmap_full(anchor ? aclb_valid(anchor) : view.valid,
			   aclb_block_length(volume, block->number));
}

struct aclb_coverage aclb_coverage_of(const struct aclb_selection *selection)
{
	struct aclb_coverage coverage = {};
	const struct aclb_block_run *run;
	struct aclb_block block;
	aclb_block_t number;

	aclb_for_each_selected(number, run, selection) {
		aclb_block_lock(&block, &selection->volume->pool->cache, number);
		coverage.selected++;
		coverage.cached += is_whole(selection->volume, &block);
		coverage.pinned += !!aclb_anchor_of(&block);
		aclb_block_unlock(&block);
		cond_resched();
	}
	return coverage;
}

struct aclb_slot *aclb_warm_copy(struct aclb_block *block)
{
	struct aclb_cache *cache = block->cache;
	sector_t address = aclb_block_start(cache, block->number);
	/* As a stream, so that partitions are spared. */
	const struct aclb_alloc_request request = {
		ACLB_FOR_CLEAN_WRITE, cache->block_sectors,
		aclb_stream_of_address(&cache->streams, address) ?: cache->streams.entries,
		.excluded = aclb_full_of_anchors(cache), .insistent = true,
	};
	struct aclb_slot *slot = aclb_block_fullest(block, aclb_active(&cache->members));

	if (!slot)
		return aclb_alloc_slot(block, &request);
	aclb_slot_pin(slot);
	return slot;
}

int aclb_warm_refuse_room(struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -ENOSPC,
			   "no member has room: all is dirty, pinned or in partitions, or beyond a limit or a write budget");
}

static void make_hot(struct aclb_block *block)
{
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block) {
		aclb_block_touch(block);
		aclb_usage_grant(aclb_slot_usage(slot), ACLB_MAX_USES);
		if (!aclb_slot_is_anchored(slot))
			aclb_slot_usage(slot)->queue = ACLB_MAIN;
	}
	aclb_cells_note_read(block, 0, block->cache->block_sectors);
}

static void send_fills(struct step *step)
{
	if (step->first)
		aclb_fill_fetch(step->first);
	step->first = NULL;
	step->sectors = 0;
}

static void add_fill(struct step *step, struct aclb_fill *fill)
{
	if (step->first &&
	    (from_block(fill->range.block) != from_block(step->last->range.block) + 1 ||
	     step->sectors + fill->range.end > ACLB_FETCH_SECTORS))
		send_fills(step);
	if (step->first)
		step->last->next = fill;
	else
		step->first = fill;
	step->last = fill;
	step->sectors += fill->range.end;
	step->blocks[step->count++] = fill->range.block;
}

/* These two return -EAGAIN if they have to wait. */
static int start_fill(struct step *step, struct aclb_block *block)
{
	struct aclb_slot *slot;
	struct aclb_fill *fill;

	if (is_whole(step->volume, block) || aclb_block_has_rot(block) ||
	    aclb_block_members(block, ACLB_SLOT_UNSYNCED)) {
		make_hot(block);
		return 0;
	}
	if (!aclb_fill_may_start(step->volume, block, NULL))
		return -EAGAIN;
	slot = aclb_warm_copy(block);
	if (!slot)
		return aclb_warm_refuse_room(step->refusal);
	fill = aclb_fill_create(step->volume, block, NULL, ACLB_FOR_READ, ACLB_KEEP_ALL);
	aclb_slot_unpin(slot);
	make_hot(block);
	if (fill)
		add_fill(step, fill);
	return 0;
}

static int end_fill(struct step *step, struct aclb_block *block)
{
	const struct aclb_range_lock *fill = aclb_range_lock_find(block, ACLB_LOCKER_FILL);

	return fill && !fill->passive ? -EAGAIN : 0;
}

static int persist(struct step *step, aclb_block_t number,
		   int (*attempt)(struct step *step, struct aclb_block *block))
{
	unsigned long deadline = jiffies + PATIENCE;
	struct aclb_block block;
	int r;

	for (;;) {
		aclb_block_lock(&block, &step->volume->pool->cache, number);
		r = attempt(step, &block);
		aclb_block_unlock(&block);
		if (r != -EAGAIN)
			return r;
		send_fills(step);
		aclb_kick_monitor(step->volume->pool);
		schedule_timeout_killable(1);
		if (fatal_signal_pending(current))
			return aclb_refuse(step->refusal, -EINTR, "warming was interrupted");
		if (time_after(jiffies, deadline))
			return aclb_refuse(step->refusal, -ETIMEDOUT,
					   "a block has not been fetched in a minute");
	}
}

static int end_step(struct step *step)
{
	int r = 0;

	send_fills(step);
	while (step->count && !r)
		r = persist(step, step->blocks[--step->count], end_fill);
	return r;
}

int aclb_warm(const struct aclb_selection *selection, struct aclb_refusal *refusal)
{
	struct step step = { selection->volume, refusal };
	const struct aclb_block_run *run;
	aclb_block_t number;
	int r;

	aclb_for_each_selected(number, run, selection) {
		r = persist(&step, number, start_fill);
		if (!r && step.count == STEP_BLOCKS)
			r = end_step(&step);
		if (r) {
			send_fills(&step);
			return r;
		}
		cond_resched();
	}
	return end_step(&step);
}
