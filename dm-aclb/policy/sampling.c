// SPDX-License-Identifier: GPL-2.0-only
/* Each epoch, every device is sampled, and then the plan is built from the members' states. */

#include "sampling.h"

struct aclb_load_sample aclb_sample_take(struct aclb_member_counters *before,
					 const struct aclb_member_counters *now, u32 streams)
{
	const struct aclb_load_sample sample = {
		.reads = now->completed[0] - before->completed[0],
		.writes = now->completed[1] - before->completed[1],
		.bytes = now->bytes[0] - before->bytes[0] + now->bytes[1] - before->bytes[1],
		.timed = now->timed - before->timed,
		.latency_ns = now->timed_ns - before->timed_ns,
		.depth = now->timed_depth - before->timed_depth,
		.in_flight = aclb_in_flight(now),
		.reading = now->submitted[0] > now->completed[0],
		.streams = streams,
	};

	*before = *now;
	return sample;
}

void aclb_sample_member(struct aclb_load *load, struct aclb_pace *pace,
			const struct aclb_params *params, const struct aclb_member_params *member,
			const struct aclb_load_sample *sample, u64 elapsed_ns,
			u32 pool_parallelism)
{
	aclb_load_update(load, params, member, sample, elapsed_ns, pool_parallelism);
	aclb_pace_update(pace, load, params, elapsed_ns, pool_parallelism);
}

void aclb_sample_origin(struct aclb_load *load, struct aclb_pace *pace,
			const struct aclb_params *params, const struct aclb_load_sample *sample,
			u64 elapsed_ns)
{
	static const struct aclb_member_params unset = ACLB_MEMBER_PARAMS_DEFAULT;

	/* It is taken to serve one request at a time until it shows otherwise. */
	aclb_sample_member(load, pace, params, &unset, sample, elapsed_ns, ACLB_DEPTH_ONE);
}

struct aclb_member_state aclb_sample_state(const struct aclb_member_params *member,
					   const struct aclb_load *load,
					   const struct aclb_clock *clock, bool active)
{
	return (struct aclb_member_state){
		.params = member,
		.load = load,
		.blocks = active ? clock->slots : 0,
		.used_blocks = clock->slots - aclb_clock_free(clock),
		.unreclaimable_blocks = aclb_clock_unevictable(clock),
	};
}
