/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Caching and pinning what the operator names.  All of these block, with no lock held, and need
 * the volume to be borrowed.  A fatal signal ends the wait for an origin.
 */
#ifndef ACLB_IO_WARM_H
#define ACLB_IO_WARM_H

#include "core/pool.h"

/* Some of a volume's blocks, in one or more runs that ascend. */
struct aclb_selection {
	struct aclb_volume *volume;
	unsigned int count;
	struct aclb_block_run {
		u64 first;
		u64 end;
	} runs[];
};

#define aclb_for_each_run(run, selection) \
	for (run = (selection)->runs; run < (selection)->runs + (selection)->count; run++)

#define aclb_for_each_selected(number, run, selection) \
	for (run = (selection)->runs, number = to_block(run->first); \
	     run < (selection)->runs + (selection)->count; \
	     number = aclb_selection_next(selection, &run, number))

static inline aclb_block_t aclb_selection_next(const struct aclb_selection *selection,
					       const struct aclb_block_run **run, aclb_block_t last)
{
	if (from_block(last) + 1 < (*run)->end)
		return to_block(from_block(last) + 1);
	return ++*run < selection->runs + selection->count ? to_block((*run)->first) : last;
}

/* In blocks. */
struct aclb_coverage {
	u64 selected;
	u64 cached;	/* wholly; and if it is pinned, in its anchor */
	u64 pinned;
};

struct aclb_coverage aclb_coverage_of(const struct aclb_selection *selection);

/* Fetch what is not cached, once.  An I/O error passes a block over; lack of room ends it. */
int aclb_warm(const struct aclb_selection *selection, struct aclb_refusal *refusal);

/* A pinned copy of a locked block that can be filled, which may be new; or NULL.  Never blocks. */
struct aclb_slot *aclb_warm_copy(struct aclb_block *block);
int aclb_warm_refuse_room(struct aclb_refusal *refusal);

/* pin.c: both are durable on return.  The first warms too.  If that fails, the pins stay. */
int aclb_pin(const struct aclb_selection *selection, struct aclb_refusal *refusal);
void aclb_unpin(const struct aclb_selection *selection);

#endif /* ACLB_IO_WARM_H */
