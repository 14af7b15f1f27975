/* SPDX-License-Identifier: GPL-2.0-only */
/* Everything that the placement policy needs to know about a pool, for tests. */
#ifndef ACLB_TESTS_POOL_H
#define ACLB_TESTS_POOL_H

#include "config/settings.h"
#include "harness.h"
#include "policy/placement.h"

#define BLOCK_BYTES	65536

static struct {
	unsigned int n;
	struct aclb_params params;
	struct aclb_member_params member[ACLB_MAX_MEMBERS];
	struct aclb_load load[ACLB_MAX_MEMBERS];
	struct aclb_member_state state[ACLB_MAX_MEMBERS];
	struct aclb_placement_plan plan;
	struct aclb_tally tally;
} pool;

static inline void pool_init(unsigned int n, u64 blocks)
{
	unsigned int i;

	memset(&pool, 0, sizeof(pool));
	pool.n = n;
	pool.params = aclb_default_settings().policy;
	for (i = 0; i < n; i++) {
		pool.member[i] = (struct aclb_member_params)ACLB_MEMBER_PARAMS_DEFAULT;
		pool.member[i].wa_random = 2 * ACLB_MILLI;
		pool.state[i].params = &pool.member[i];
		pool.state[i].load = &pool.load[i];
		pool.state[i].blocks = blocks;
	}
}

static inline void pool_plan(void)
{
	aclb_plan_build(&pool.plan, &pool.params, pool.state, pool.n, BLOCK_BYTES);
	aclb_tally_reset(&pool.tally, &pool.plan, &pool.params);
}

static inline int pool_place(enum aclb_regime regime, u32 bytes, u32 random_share, u64 allowed)
{
	const struct aclb_place_request request = {
		.allowed = allowed,
		.bytes = bytes,
		.random_share = random_share,
		.random = test_random(),
		.regime = regime,
	};

	return aclb_place(&pool.plan, &pool.params, &pool.tally, &request);
}

#endif /* ACLB_TESTS_POOL_H */
