/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Moving the price so that the SSDs are written no more than their budgets allow.  The model is
 * described in budget.c.  The caller serialises its use, and nothing here blocks.
 */
#ifndef ACLB_POLICY_BUDGET_H
#define ACLB_POLICY_BUDGET_H

#include "placement_plan.h"
#include "worth.h"

#define ACLB_DAY_SECONDS	86400U

struct aclb_allowance {
	u64 daily_bytes;	/* 0 if there is no limit */
	s64 level;		/* what may be written now, in bytes */
};

/* What a member has been written lately. */
struct aclb_spending {
	u64 bytes;
	u64 wear_bytes;
	u32 seconds;
};

/* It starts as zeroes, and again when the member takes no new blocks. */
struct aclb_member_budget {
	struct aclb_allowance allowance;
	struct aclb_spending spending;
	u64 written_bytes;	/* of its last state */
	u64 wear_bytes;
	bool seen;
};

struct aclb_budget {
	u64 seconds;		/* of the last update */
	u64 blocks;		/* that the members had then */
	struct aclb_allowance allowance;
	struct aclb_member_budget members[ACLB_MAX_MEMBERS];
};

/* The members, as for aclb_plan_build(), at a time that never falls. */
struct aclb_budget_sample {
	const struct aclb_member_state *states;
	unsigned int nr_members;
	u32 block_bytes;
	u64 seconds;
};

/* It also tells the market's leads the pool's size. */
void aclb_budget_update(struct aclb_budget *budget, struct aclb_market *market,
			const struct aclb_params *params, const struct aclb_budget_sample *sample);

/* At that rate, how many of the spending's @bytes a day would see. */
static inline u64 aclb_spending_daily(const struct aclb_spending *spending, u64 bytes)
{
	return mul_u64_u32_div(bytes, ACLB_DAY_SECONDS, max(READ_ONCE(spending->seconds), 1U));
}

#endif /* ACLB_POLICY_BUDGET_H */
