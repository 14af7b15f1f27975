// SPDX-License-Identifier: GPL-2.0-only
/* A plan is built beside the one that placement is using, and then replaces it. */

#include "core/pool.h"

/* Enough to learn a member from, and few enough to cost nothing. */
#define TIMED_PER_EPOCH		8U
#define TIMED_PER_POOL		64U

/* Returns true if the member is doing I/O. */
static bool sample_member(struct aclb_member *member, u32 streams, u64 elapsed_ns)
{
	struct aclb_member_sampler *sampler = &member->pool->sampler;
	const struct aclb_config *config = member->pool->config;
	u32 parallelism = sampler->plans[sampler->current_plan].parallelism;
	struct aclb_member_counters now;
	struct aclb_load_sample sample;
	u32 timed = min(TIMED_PER_EPOCH, TIMED_PER_POOL / member->pool->nr_members);
	u64 completed;

	aclb_member_sum(member, &now);
	sample = aclb_sample_take(&member->sampled, &now, streams);
	aclb_sample_member(&member->load, &member->pace, aclb_params(config),
			   &config->members[member->index].values, &sample, elapsed_ns,
			   parallelism);

	if (sample.timed) {
		u64 mean_ns = div64_u64(sample.latency_ns, sample.timed);

		WRITE_ONCE(member->latency_ns, member->latency_ns ?
			   (3 * member->latency_ns + mean_ns) / 4 : mean_ns);
	}
	completed = sample.reads + sample.writes;
	WRITE_ONCE(member->timing_mask,
		   rounddown_pow_of_two(completed / timed + 1) - 1);
	return completed || sample.in_flight;
}

/* With the sampler's lock. */
static void replan(struct aclb_pool *pool)
{
	unsigned long active = aclb_active_members(pool);
	struct aclb_member_sampler *sampler = &pool->sampler;
	struct aclb_placement_plan *plan;
	unsigned int i;

	for (i = 0; i < pool->nr_members; i++) {
		const struct aclb_member *member = &pool->members[i];
		struct aclb_member_state *state = &sampler->states[i];

		*state = aclb_sample_state(&pool->config->members[i].values, &member->load,
					   &member->clock, active & BIT(i));
		state->wear_bytes = member->earlier_wear_bytes + member->sampled.wear_bytes;
		state->foreign = aclb_member_foreign(member);
	}
	sampler->current_plan ^= 1;
	plan = &sampler->plans[sampler->current_plan];
	aclb_plan_build(plan, aclb_params(pool->config), sampler->states, pool->nr_members,
			to_bytes(pool->block_sectors));
	aclb_alloc_set_plan(pool, plan);
}

void aclb_sampler_replan(struct aclb_pool *pool)
{
	mutex_lock(&pool->sampler.lock);
	replan(pool);
	mutex_unlock(&pool->sampler.lock);
}

void aclb_sampler_set_wear(struct aclb_member *member, u64 bytes)
{
	mutex_lock(&member->pool->sampler.lock);
	WRITE_ONCE(member->earlier_wear_bytes, bytes - member->sampled.wear_bytes);
	replan(member->pool);
	mutex_unlock(&member->pool->sampler.lock);
}

void aclb_sampler_set_foreign(struct aclb_member *member, struct aclb_foreign foreign, u32 seconds)
{
	mutex_lock(&member->pool->sampler.lock);
	WRITE_ONCE(member->foreign.iops, foreign.iops);
	WRITE_ONCE(member->foreign.bytes_per_sec, foreign.bytes_per_sec);
	WRITE_ONCE(member->foreign_until_ns, ktime_get_ns() + (u64)seconds * NSEC_PER_SEC);
	replan(member->pool);
	mutex_unlock(&member->pool->sampler.lock);
}

bool aclb_sampler_sample(struct aclb_pool *pool, const u32 *streams_on, u64 elapsed_ns)
{
	bool busy = false;
	unsigned int i;

	mutex_lock(&pool->sampler.lock);
	for (i = 0; i < pool->nr_members; i++)
		busy |= sample_member(&pool->members[i], streams_on[i], elapsed_ns);
	replan(pool);
	mutex_unlock(&pool->sampler.lock);
	return busy;
}
