// SPDX-License-Identifier: GPL-2.0-only
/*
 * New data should go where there is throughput to spare, without filling one
 * member long before the others.
 *
 * Shares start in proportion to spare throughput.  Members within
 * balance_threshold of the emptiest count as level with it.  Each of the others
 * forfeits a part of its share, skew times its lead in used space, and the
 * level members divide the forfeits equally.
 *
 * The member to use next is the one whose share of the requests in flight falls
 * furthest short of its desired share.  While any member is idle, the queues are
 * too short to say much, and the choice is a weighted draw.
 */
#include "distribution.h"

static void share_by_throughput(u32 *share_ppm, const struct aclb_supply *supply,
				u64 members)
{
	u64 spare = 0, capacity = 0;
	bool unknown = false;
	unsigned int i;

	aclb_for_each_id(i, members) {
		spare += supply[i].spare_iops;
		capacity += supply[i].capacity_iops;
		unknown |= !supply[i].capacity_iops;
	}

	aclb_for_each_id(i, members) {
		if (unknown)
			share_ppm[i] = ACLB_PPM / hweight64(members);
		else if (spare)
			share_ppm[i] = div64_u64((u64)supply[i].spare_iops * ACLB_PPM, spare);
		else
			share_ppm[i] = div64_u64((u64)supply[i].capacity_iops * ACLB_PPM,
						 capacity);
	}
}

void aclb_distribution_shares(u32 *share_ppm, const struct aclb_params *params,
			      const struct aclb_supply *supply, u64 members)
{
	u32 threshold_ppm = params->place.balance_threshold * ACLB_PPM_PER_PERCENT;
	u32 emptiest_ppm = U32_MAX, forfeits_ppm = 0;
	u64 level = 0;
	unsigned int i;

	share_by_throughput(share_ppm, supply, members);

	aclb_for_each_id(i, members)
		emptiest_ppm = min(emptiest_ppm, supply[i].used_ppm);

	aclb_for_each_id(i, members) {
		u64 lead_ppm = supply[i].used_ppm - emptiest_ppm;
		u64 part_ppm;
		u32 forfeit_ppm;

		if (lead_ppm <= threshold_ppm) {
			level |= BIT_ULL(i);
			continue;
		}
		part_ppm = min_t(u64, div_u64(lead_ppm * params->place.skew, ACLB_MILLI), ACLB_PPM);
		forfeit_ppm = div_u64(part_ppm * share_ppm[i], ACLB_PPM);
		share_ppm[i] -= forfeit_ppm;
		forfeits_ppm += forfeit_ppm;
	}

	aclb_for_each_id(i, level)
		share_ppm[i] += forfeits_ppm / hweight64(level);
}

unsigned int aclb_draw(const u32 *weight, u64 candidates, u32 random)
{
	u64 total = 0, rest;
	u32 point;

	if (weight)
		for (rest = candidates; rest; rest &= rest - 1)
			total += weight[__ffs64(rest)];

	point = ((total ? total : hweight64(candidates)) * random) >> 32;
	for (rest = candidates; rest & (rest - 1); rest &= rest - 1) {
		u32 span = total ? weight[__ffs64(rest)] : 1;

		if (point < span)
			break;
		point -= span;
	}
	return __ffs64(rest);
}

unsigned int aclb_distribution_pick(const u32 *share_ppm, const u32 *in_flight,
				    u64 members, u64 candidates, u32 random)
{
	s64 total = 0, best_shortfall = -S64_MAX;
	unsigned int best = 0, i;

	aclb_for_each_id(i, members) {
		if (!in_flight[i])
			return aclb_draw(share_ppm, candidates, random);
		total += in_flight[i];
	}

	aclb_for_each_id(i, candidates) {
		s64 shortfall;

		/* Both shares are multiplied by the total, to save dividing. */
		shortfall = share_ppm[i] * total - (s64)in_flight[i] * ACLB_PPM;
		if (shortfall > best_shortfall) {
			best_shortfall = shortfall;
			best = i;
		}
	}
	return best;
}
