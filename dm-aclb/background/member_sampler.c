// SPDX-License-Identifier: GPL-2.0-only
/* A plan is built beside the one that placement is using, and then replaces it. */

#include "background/member_sampler.h"
#include "policy/slack.h"

/* Enough to learn a member from, and few enough to cost nothing. */
#define TIMED_PER_EPOCH		8U
#define TIMED_PER_POOL		64U

/* Returns true if the member is doing I/O. */
static bool sample_member(struct aclb_pool *pool, struct aclb_member *member, u32 streams,
			  u64 elapsed_ns)
{
	struct aclb_member_sampler *sampler = pool->sampler;
	u32 parallelism = sampler->plans[sampler->current_plan].parallelism;
	struct aclb_member_counters now;
	struct aclb_load_sample sample;
	u32 members = hweight_long(member->set->listed);
	u32 timed = min(TIMED_PER_EPOCH, TIMED_PER_POOL / members);
	u64 completed;

	aclb_percpu_sum(&now, member->counters);
	sample = aclb_sample_take(&member->sampled, &now, streams);
	aclb_sample_member(&member->load, &member->pace, aclb_params(pool->config), member->params,
			   &sample, elapsed_ns, parallelism);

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

static void replan(struct aclb_pool *pool)
{
	unsigned long active = aclb_active_members(pool);
	struct aclb_member_sampler *sampler = pool->sampler;
	unsigned int ids = fls64(pool->cache.members.listed);
	const struct aclb_budget_sample sample = {
		sampler->states, ids, to_bytes(pool->cache.block_sectors),
		ktime_get_boottime_seconds(),
	};
	struct aclb_placement_plan *plan;
	struct aclb_member *member;

	lockdep_assert_held(&sampler->lock);
	memset(sampler->states, 0, ids * sizeof(*sampler->states));
	aclb_for_each_member(member, &pool->cache.members, ~0UL) {
		struct aclb_member_state *state = &sampler->states[member->id];

		*state = aclb_sample_state(member->params, &member->load, &member->slots->clock,
					   active & BIT(member->id));
		state->wear_bytes = member->earlier_wear_bytes + member->sampled.wear_bytes;
		state->foreign = aclb_member_foreign(member);
		state->written_bytes = member->sampled.bytes[WRITE];
		state->new_wear_bytes = member->sampled.wear_bytes;
	}
	aclb_budget_update(&sampler->budget, &pool->cache.market, aclb_params(pool->config),
			   &sample);
	aclb_for_each_member(member, &pool->cache.members, active)
		aclb_slack_set_most(&member->slots->clock, aclb_params(pool->config),
				    &sampler->budget.members[member->id].spending,
				    sample.block_bytes,
				    aclb_member_discards(member, pool->cache.block_sectors));
	aclb_evening_update(&sampler->evening, sampler->states, ids, sample.block_bytes);
	sampler->current_plan ^= 1;
	plan = &sampler->plans[sampler->current_plan];
	aclb_plan_build(plan, aclb_params(pool->config), sampler->states, ids, sample.block_bytes);
	aclb_placer_set_plan(&pool->cache.placer, plan);
}

void aclb_sampler_replan(struct aclb_pool *pool)
{
	mutex_lock(&pool->sampler->lock);
	replan(pool);
	mutex_unlock(&pool->sampler->lock);
}

void aclb_sampler_set_wear(struct aclb_pool *pool, struct aclb_member *member, u64 bytes)
{
	mutex_lock(&pool->sampler->lock);
	WRITE_ONCE(member->earlier_wear_bytes, bytes - member->sampled.wear_bytes);
	replan(pool);
	mutex_unlock(&pool->sampler->lock);
}

void aclb_sampler_set_foreign(struct aclb_pool *pool, struct aclb_member *member,
			      struct aclb_foreign foreign, u32 seconds)
{
	mutex_lock(&pool->sampler->lock);
	WRITE_ONCE(member->foreign.iops, foreign.iops);
	WRITE_ONCE(member->foreign.bytes_per_sec, foreign.bytes_per_sec);
	WRITE_ONCE(member->foreign_until_ns, ktime_get_ns() + (u64)seconds * NSEC_PER_SEC);
	replan(pool);
	mutex_unlock(&pool->sampler->lock);
}

bool aclb_sampler_sample(struct aclb_pool *pool, const u32 *streams_on, u64 elapsed_ns)
{
	bool busy = false;
	struct aclb_member *member;

	mutex_lock(&pool->sampler->lock);
	aclb_for_each_member(member, &pool->cache.members, ~0UL)
		busy |= sample_member(pool, member, streams_on[member->id], elapsed_ns);
	replan(pool);
	mutex_unlock(&pool->sampler->lock);
	return busy;
}
