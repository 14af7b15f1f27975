// SPDX-License-Identifier: GPL-2.0-only
/*
 * Before an SSD erases some flash, it has to move what it believes to be live there.  It has
 * only its few percent of spare room to wait in, so it moves much that is about to be evicted.
 * So a member that is written much keeps some slots free and discarded: its slack.  That is half
 * of what it is written in a day, up to an eighth of its slots and a fifth of the dirty ones.
 * Those need more, since they are overwritten, and cleaned in no order.
 *
 * Slack grows by one slot with each that has to be evicted anyway, so data that fits stays.  An
 * evicted slot joins the slack, and the new block takes one that has had time to be discarded.
 * Mirroring again, draining and partitions use it up if they can evict nothing.  New dirty data
 * does not: a pool that is full of that is written most.  Slack also shrinks while most new
 * blocks were evicted only lately, since they might all fit.  Nothing ever waits for a discard.
 */
#include "slack.h"

#define SLOTS_SHARE	8
#define DIRTY_SHARE	5
#define DAY_SHARE	2

/* Of the slots, and at most so many, make a batch worth its while. */
#define BATCH_SHARE	64
#define BATCH_SLOTS	ACLB_DISCARD_RUNS

/* Of the page log, and at least so many cells, make a batch of holes worth its while. */
#define SPENT_SHARE	16
#define LEAST_SPENT	256

/* Bounds the time with interrupts off, and the SSD's time for a batch. */
#define MAX_BATCH_SLOTS	2048

void aclb_slack_set_most(struct aclb_clock *clock, const struct aclb_params *params,
			 const struct aclb_spending *spending, u32 block_bytes, bool discards)
{
	u64 daily = aclb_spending_daily(spending, div_u64(spending->bytes, block_bytes));
	u32 most = min_t(u64, daily / DAY_SHARE, READ_ONCE(clock->slots) / SLOTS_SHARE +
			 READ_ONCE(clock->count[ACLB_CLAIMED]) / DIRTY_SHARE);

	/* With no price, the SSD's life is of no account. */
	if (!discards || !READ_ONCE(params->admit.write_price))
		most = 0;
	if (most != READ_ONCE(clock->most_slack))
		WRITE_ONCE(clock->most_slack, most);
}

/* Half of the free slots stay, for whoever can evict nothing. */
static u32 discardable(const struct aclb_clock *clock)
{
	return min(READ_ONCE(clock->count[ACLB_SPENT]), READ_ONCE(clock->count[ACLB_FREE]) / 2);
}

bool aclb_slack_wants_discard(const struct aclb_clock *clock, bool idle)
{
	return discardable(clock) >
	       (idle ? 0 : min_t(u32, READ_ONCE(clock->slots) / BATCH_SHARE, BATCH_SLOTS));
}

bool aclb_slack_wants_holes(const struct aclb_log_level *level)
{
	return level->spent > LEAST_SPENT + level->placed / SPENT_SHARE;
}

void aclb_slack_begin_discard(struct aclb_clock *clock, struct aclb_discard_batch *batch)
{
	u32 left = min_t(u32, discardable(clock), MAX_BATCH_SLOTS);

	for (batch->count = 0; left && batch->count < ACLB_DISCARD_RUNS; batch->count++) {
		u32 first = aclb_clock_next(clock, ACLB_SPENT), end = first;

		do {
			aclb_clock_move(clock, end++, ACLB_LENT);
		} while (--left && end < clock->slots && aclb_clock_has(clock, ACLB_SPENT, end));
		batch->runs[batch->count] = (struct aclb_slot_run){ first, end - first };
	}
}

void aclb_slack_end_discard(struct aclb_clock *clock, const struct aclb_discard_batch *batch)
{
	const struct aclb_slot_run *run;
	u32 slot;

	for (run = batch->runs; run < batch->runs + batch->count; run++)
		for (slot = run->first; slot < run->first + run->slots; slot++)
			aclb_clock_refresh(clock, slot);
}
