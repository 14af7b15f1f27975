/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Each member's desired share of new data.  The model is described in
 * distribution.c.  Arrays are indexed by member, and masks have a bit for each.
 */
#ifndef ACLB_POLICY_DISTRIBUTION_H
#define ACLB_POLICY_DISTRIBUTION_H

#include "params.h"

#define ACLB_PPM		1000000U
#define ACLB_PPM_PER_PERCENT	10000U

struct aclb_supply {
	u32 capacity_iops;	/* 0 if unknown */
	u32 spare_iops;
	u32 used_ppm;
};

/* Fill in @share_ppm for the members in @members. */
void aclb_distribution_shares(u32 *share_ppm, const struct aclb_params *params,
			      const struct aclb_supply *supply, u64 members);

/*
 * One of @candidates, which is not empty, with odds in proportion to @weight.
 * The weights must sum to less than 2^32.  If it is NULL or they are all 0, the
 * odds are even.
 */
unsigned int aclb_draw(const u32 *weight, u64 candidates, u32 random);

/*
 * The first of @candidates in the ranking of @members, given the requests that
 * each has @in_flight.  @candidates is a subset of @members, and not empty.
 */
unsigned int aclb_distribution_pick(const u32 *share_ppm, const u32 *in_flight,
				    u64 members, u64 candidates, u32 random);

#endif /* ACLB_POLICY_DISTRIBUTION_H */
