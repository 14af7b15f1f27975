// SPDX-License-Identifier: GPL-2.0-only
/*
 * A plan puts unlike members on one scale, and does the divisions once an epoch
 * so that placing a block need not.
 *
 * Each resource of a member has a level, the fraction of its own capacity that is
 * in use, and a step, which is what a block adds to that.  For the two rates the
 * step is what the block will have added to the moving average by the next epoch.
 *
 * While some member has free space, used space is what matters: a block sent to
 * a filled member would evict another for no reason.  Once all are filled the
 * cache is full, as it normally is, and members differ only in how much of their
 * space could not be reclaimed at once.
 */
#include "placement_plan.h"
#include "wear.h"

/* For a pool in which no member has been measured; only ratios matter then. */
#define ASSUMED_IOPS		10000
#define ASSUMED_BYTES_PER_SEC	500000000

/* Beyond anything real; they keep the arithmetic within 64 bits. */
#define MAX_BYTES_PER_SEC	BIT_ULL(44)
#define MAX_BLOCKS		BIT_ULL(40)

/* In a spike's draw, a member with no desired share keeps this part of its due. */
#define DRAW_FLOOR_DIVISOR	16

#define UNLIKE_FACTOR		2	/* of speeds */

/* Other hosts are taken to keep at most so many requests in a queue. */
#define MAX_FOREIGN_QUEUE	32U

/* What is the same for every member. */
struct pool {
	/* The best known, which stand in for any that are unknown. */
	u64 bytes_per_sec;
	u32 iops;
	u32 service_ns;

	u64 total_iops;
	u32 horizon_ms;
	u32 block_bytes;
	bool full;
};

static u64 level_of(u64 amount, u64 capacity)
{
	return min(amount, capacity) * div64_u64(ACLB_LEVEL_FULL, capacity);
}

/* What one unit adds to the level of a rate. */
static u64 rate_step(const struct pool *pool, u64 units_per_sec)
{
	u64 step = div64_u64(ACLB_LEVEL_FULL * MSEC_PER_SEC, units_per_sec * pool->horizon_ms);

	return clamp(step, 1ULL, ACLB_LEVEL_FULL);
}

static u64 blocks_of(const struct aclb_member_state *state)
{
	return min(state->blocks, MAX_BLOCKS);
}

static u32 used_ppm(const struct aclb_member_state *state, u64 used_blocks)
{
	return div64_u64(min(used_blocks, blocks_of(state)) * ACLB_PPM, blocks_of(state));
}

static void sum_up_space(struct aclb_placement_plan *plan, struct pool *pool,
			 const struct aclb_params *params, const struct aclb_member_state *states)
{
	u32 full_ppm = min(params->place.full_threshold, params->place.max_space) *
		       ACLB_PPM_PER_PERCENT;
	unsigned int i;

	aclb_for_each_id(i, plan->members) {
		if (used_ppm(&states[i], states[i].used_blocks) >= full_ppm)
			plan->filled |= BIT_ULL(i);
		if (used_ppm(&states[i], states[i].unreclaimable_blocks) >= full_ppm)
			plan->clogged |= BIT_ULL(i);
	}
	pool->full = plan->filled == plan->members;
}

static void sum_up_speed(struct aclb_placement_plan *plan, struct pool *pool,
			 const struct aclb_member_state *states)
{
	u64 parallelism = 0;
	u32 saturated = 0, unknown = 0;
	unsigned int i;

	aclb_for_each_id(i, plan->members) {
		const struct aclb_load *load = states[i].load;

		pool->iops = max(pool->iops, load->capacity_iops);
		pool->bytes_per_sec = max(pool->bytes_per_sec, load->capacity_bytes_per_sec);
		pool->total_iops += load->capacity_iops;
		unknown += !load->capacity_iops;
		plan->writes += load->writes;
		if (load->saturated) {
			parallelism += load->parallelism;
			saturated++;
		}
	}

	if (!pool->iops)
		pool->iops = ASSUMED_IOPS;
	if (!pool->bytes_per_sec)
		pool->bytes_per_sec = ASSUMED_BYTES_PER_SEC;
	pool->service_ns = (u32)NSEC_PER_SEC / pool->iops;
	pool->total_iops += (u64)unknown * pool->iops;
	if (saturated)
		plan->parallelism = div_u64(parallelism, saturated);
}

static u32 iops_of(const struct pool *pool, const struct aclb_load *load)
{
	return load->capacity_iops ? load->capacity_iops : pool->iops;
}

/*
 * The share of an SSD's time that other hosts take, whether by many requests or by
 * large ones.  That much of both rates is lost to this pool.  Their bursts make the SSD
 * seem slow for a moment, so it is judged by its usual speed, or they would count twice.
 */
static u32 foreign_ppm(const struct aclb_member_state *state, u64 iops, u64 bytes_per_sec)
{
	const struct aclb_foreign *foreign = &state->foreign;

	if (state->load->usual_ns && !READ_ONCE(state->params->capacity_iops))
		iops = max((u32)NSEC_PER_SEC / state->load->usual_ns, 1U);
	return max(div64_u64(min_t(u64, foreign->iops, iops) * ACLB_PPM, iops),
		   div64_u64(min(foreign->bytes_per_sec, bytes_per_sec) * ACLB_PPM, bytes_per_sec));
}

/* Their requests are not seen, so this is the mean for random arrivals, to the nearest. */
static u32 foreign_queue(u32 busy_ppm)
{
	u32 idle_ppm = ACLB_PPM - busy_ppm;

	return idle_ppm ? min((busy_ppm + idle_ppm / 2) / idle_ppm, MAX_FOREIGN_QUEUE) :
			  MAX_FOREIGN_QUEUE;
}

static void plan_load(struct aclb_plan_member *member, struct aclb_supply *supply,
		      const struct pool *pool, const struct aclb_member_state *state)
{
	const struct aclb_load *load = state->load;
	u64 bytes_per_sec = load->capacity_bytes_per_sec;
	u64 iops = iops_of(pool, load);
	u64 milli_iops, used_bytes;
	u32 busy_ppm;

	if (!bytes_per_sec)
		bytes_per_sec = pool->bytes_per_sec;
	bytes_per_sec = clamp(bytes_per_sec, BIT_ULL(ACLB_SECTOR_SHIFT), MAX_BYTES_PER_SEC);

	busy_ppm = foreign_ppm(state, iops, bytes_per_sec);
	milli_iops = load->milli_iops + div_u64(iops * busy_ppm, ACLB_PPM / ACLB_MILLI);
	used_bytes = load->bytes_per_sec + div_u64(bytes_per_sec * busy_ppm, ACLB_PPM);

	/* Completions stop at the capacity; only the queue shows demand past it. */
	member->level[ACLB_IOPS] = level_of(milli_iops, iops * ACLB_MILLI) +
				   level_of((u64)load->in_flight * MSEC_PER_SEC,
					    iops * pool->horizon_ms);
	member->step[ACLB_IOPS] = rate_step(pool, iops);
	member->level[ACLB_BANDWIDTH] = level_of(used_bytes, bytes_per_sec);
	member->step[ACLB_BANDWIDTH] = rate_step(pool, bytes_per_sec >> ACLB_SECTOR_SHIFT);
	member->service_ns = load->usual_ns ?: load->service_ns ?: pool->service_ns;
	/* Only the latest latencies show a burst of other hosts. */
	if (busy_ppm)
		member->service_ns = max(member->service_ns, load->service_ns);
	if (READ_ONCE(state->params->capacity_iops))
		member->service_ns = (u32)NSEC_PER_SEC / (u32)iops;
	member->in_flight = load->in_flight + foreign_queue(busy_ppm);
	member->streams = load->streams;

	supply->capacity_iops = load->capacity_iops;
	supply->spare_iops = iops - min(iops, div_u64(milli_iops, ACLB_MILLI));
}

static u64 room_blocks(const struct aclb_member_state *state, u32 max_percent)
{
	u64 limit = div_u64(blocks_of(state) * max_percent, 100);

	/* Not every new block is dirty or needs a slot, so count them only to honour a bound. */
	return max_percent < 100 ? limit - min(limit, state->unreclaimable_blocks) : U64_MAX;
}

static void plan_space(struct aclb_plan_member *member, struct aclb_supply *supply,
		       const struct pool *pool, const struct aclb_member_state *state)
{
	u64 blocks = blocks_of(state);

	member->step[ACLB_SPACE] = level_of(1, blocks);
	if (!pool->full) {
		supply->used_ppm = used_ppm(state, state->used_blocks);
		member->level[ACLB_SPACE] = level_of(state->used_blocks, blocks);
		return;
	}

	/*
	 * Unreclaimable space is often next to nothing, and the variation of
	 * next to nothing is large enough to drown every other resource.  So
	 * it only covers the upper half of the scale.
	 */
	supply->used_ppm = used_ppm(state, state->unreclaimable_blocks);
	member->level[ACLB_SPACE] =
		(ACLB_LEVEL_FULL + level_of(state->unreclaimable_blocks, blocks)) / 2;
	member->step[ACLB_SPACE] /= 2;
}

static void plan_wear(struct aclb_plan_member *member, const struct pool *pool,
		      const struct aclb_member_state *state)
{
	u64 size_bytes = blocks_of(state) * pool->block_bytes;
	u64 sectors = aclb_endurance_bytes(state->params, size_bytes) >> ACLB_SECTOR_SHIFT;
	u64 sector = level_of(1, sectors);
	u64 sequential = aclb_wear_bytes(state->params, sector, 0);
	u64 random = aclb_wear_bytes(state->params, sector, ACLB_MILLI);

	member->level[ACLB_WEAR] = level_of(state->wear_bytes >> ACLB_SECTOR_SHIFT, sectors);
	member->step[ACLB_WEAR] = sequential;
	member->random_wear_step = random - min(random, sequential);
}

static u32 tie_ns(const struct aclb_placement_plan *plan)
{
	u32 fastest = U32_MAX, slowest = 0;
	unsigned int i;

	aclb_for_each_id(i, plan->members) {
		fastest = min(fastest, plan->member[i].service_ns);
		slowest = max(slowest, plan->member[i].service_ns);
	}
	return slowest / UNLIKE_FACTOR < fastest ? fastest / 2 : 0;
}

void aclb_plan_build(struct aclb_placement_plan *plan, const struct aclb_params *params,
		     const struct aclb_member_state *states, unsigned int nr_members,
		     u32 block_bytes)
{
	struct pool pool = {
		.horizon_ms = params->place.smoothing + params->place.epoch,
		.block_bytes = block_bytes,
	};
	unsigned int i;

	memset(plan, 0, sizeof(*plan));
	for (i = 0; i < nr_members; i++) {
		if (states[i].blocks)
			plan->members |= BIT_ULL(i);
		plan->member[i].handicap_ns = states[i].handicap_ns;
		plan->evened |= states[i].evened;
	}
	sum_up_space(plan, &pool, params, states);
	sum_up_speed(plan, &pool, states);

	aclb_for_each_id(i, plan->members) {
		plan_load(&plan->member[i], &plan->supply[i], &pool, &states[i]);
		plan_space(&plan->member[i], &plan->supply[i], &pool, &states[i]);
		plan_wear(&plan->member[i], &pool, &states[i]);
		plan->member[i].room_blocks = room_blocks(&states[i],
							  READ_ONCE(params->place.max_space));
	}

	plan->tie_ns = tie_ns(plan);
	aclb_distribution_shares(plan->share_ppm, params, plan->supply, plan->members);

	/* Saturated members have no share, but a spike may leave no others. */
	aclb_for_each_id(i, plan->members) {
		u64 speed_ppm;

		speed_ppm = div64_u64((u64)iops_of(&pool, states[i].load) * ACLB_PPM,
				      pool.total_iops);
		plan->draw_weight[i] = plan->share_ppm[i] + (u32)speed_ppm / DRAW_FLOOR_DIVISOR;
	}
}
