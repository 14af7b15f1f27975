/* SPDX-License-Identifier: GPL-2.0-only */
/* From what is counted of the devices to what the policies know of them.  Nothing here blocks. */
#ifndef ACLB_POLICY_SAMPLING_H
#define ACLB_POLICY_SAMPLING_H

#include "eviction.h"
#include "placement_plan.h"
#include "route.h"

/* Only ever added to.  Pairs are reads, then writes. */
struct aclb_member_counters {
	u64 submitted[2];
	u64 completed[2];
	u64 bytes[2];
	u64 wear_bytes;
	u64 placed;
	u64 timed;
	u64 timed_ns;
	u64 timed_depth;
};

static inline u64 aclb_in_flight(const struct aclb_member_counters *sum)
{
	/* The sum is not a snapshot, so it can have more ends than beginnings. */
	return max_t(s64, sum->submitted[0] - sum->completed[0] +
			  sum->submitted[1] - sum->completed[1], 0);
}

/* What happened between @before and @now, which then replaces it. */
struct aclb_load_sample aclb_sample_take(struct aclb_member_counters *before,
					 const struct aclb_member_counters *now, u32 streams);

/* Account for an epoch of a member.  The arguments are those of aclb_load_update(). */
void aclb_sample_member(struct aclb_load *load, struct aclb_pace *pace,
			const struct aclb_params *params, const struct aclb_member_params *member,
			const struct aclb_load_sample *sample, u64 elapsed_ns,
			u32 pool_parallelism);

/* Likewise for the origin, of which only reads are to be timed. */
void aclb_sample_origin(struct aclb_load *load, struct aclb_pace *pace,
			const struct aclb_params *params, const struct aclb_load_sample *sample,
			u64 elapsed_ns);

/* All but its wear and its foreign load.  One that is not @active takes no new blocks. */
struct aclb_member_state aclb_sample_state(const struct aclb_member_params *member,
					   const struct aclb_load *load,
					   const struct aclb_clock *clock, bool active);

#endif /* ACLB_POLICY_SAMPLING_H */
