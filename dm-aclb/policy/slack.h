/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The room that a member leaves to its SSD, and when that is discarded.  The model is described
 * in slack.c.  Nothing here blocks.
 */
#ifndef ACLB_POLICY_SLACK_H
#define ACLB_POLICY_SLACK_H

#include "budget.h"
#include "eviction.h"

/* As many as one NVMe command takes. */
#define ACLB_DISCARD_RUNS	256

struct aclb_discard_batch {
	unsigned int count;
	struct aclb_slot_run {
		u32 first;
		u32 slots;
	} runs[ACLB_DISCARD_RUNS];
};

/* For a member whose SSD @discards, or does not.  Needs no serialising. */
void aclb_slack_set_most(struct aclb_clock *clock, const struct aclb_params *params,
			 const struct aclb_spending *spending, u32 block_bytes, bool discards);

/* Whether a batch is due, in a pool that may be @idle.  Likewise. */
bool aclb_slack_wants_discard(const struct aclb_clock *clock, bool idle);

/* Likewise for the holes in its segments. */
bool aclb_slack_wants_holes(const struct aclb_log_level *level);

/* Lend spent slots to @batch, which may get none; and take them back, discarded. */
void aclb_slack_begin_discard(struct aclb_clock *clock, struct aclb_discard_batch *batch);
void aclb_slack_end_discard(struct aclb_clock *clock, const struct aclb_discard_batch *batch);

#endif /* ACLB_POLICY_SLACK_H */
