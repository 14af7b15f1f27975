// SPDX-License-Identifier: GPL-2.0-only
/*
 * If each member takes new wear in proportion to the endurance that it has left, all wear out
 * together.  One that has had more than that gets a handicap, which placement adds to its wait.
 * The handicap grows with the excess, so it settles at the least that will do.  Such a member then
 * has its share of the writes in bursts, when the others need the help most.
 *
 * A pool that always has as many requests as it could serve at once in those proportions needs
 * every member, so then none has a handicap.
 *
 * It still costs latency.  So it waits until what they have left differs by a fifth, which is
 * soon enough.  Nor is it done where an endurance is unknown, or while a member is half empty.
 */
#include "evening.h"
#include "smooth.h"
#include "wear.h"

#define UNLIKE_SHARE	5
#define REMEMBERED	16	/* times a member's size */
#define MAX_HANDICAP_US	20000	/* for an excess of half its size */

#define LEAST_AT_ONCE	2ULL	/* a lone request loses nothing by a handicap */

/* Each update at full load adds 1 to the pressure, and each other takes RELIEF away. */
#define PRESSED		180U
#define RELIEF		90U
#define MAX_PRESSURE	(PRESSED + 3 * RELIEF)

#define LEFT_SHIFT	20

/* In MiB.  One that is worn out keeps a hundredth, in case all are. */
static u64 endurance_left(const struct aclb_member_state *state, u32 block_bytes)
{
	u64 endurance = aclb_endurance_bytes(state->params, state->blocks * block_bytes);

	return max(endurance - min(endurance, state->wear_bytes), div_u64(endurance, 100)) >>
	       LEFT_SHIFT;
}

static u64 take_wear(struct aclb_evening *evening, const struct aclb_member_state *states,
		     unsigned int i)
{
	u64 before = evening->wear_bytes[i], now = states[i].new_wear_bytes;

	evening->wear_bytes[i] = now;
	return states[i].blocks ? now - min(now, before) : 0;
}

static u32 handicap_ns(s64 excess, s64 size)
{
	s64 most = size / 2;

	return div64_u64(clamp(excess, 0LL, most), div_u64(most, MAX_HANDICAP_US) + 1) *
	       NSEC_PER_USEC;
}

/* How many requests the pool has when the member, with @own of what is @left, begins to queue. */
static u64 at_once(const struct aclb_load *load, u64 own, u64 left)
{
	u32 servers = max(load->parallelism / ACLB_DEPTH_ONE, 1U);

	return max(div64_u64(left * servers, own), LEAST_AT_ONCE);
}

void aclb_evening_update(struct aclb_evening *evening, struct aclb_member_state *states,
			 unsigned int nr_members, u32 block_bytes)
{
	u64 wear = 0, left = 0, least = U64_MAX, most = 0, in_flight = 0;
	const struct aclb_load *sturdiest = NULL;
	bool rated = true, roomy = false;
	unsigned int i;

	for (i = 0; i < nr_members; i++) {
		u64 own = take_wear(evening, states, i), own_left;

		if (!states[i].blocks)
			continue;
		evening->excess[i] += (s64)own;
		wear += own;
		own_left = endurance_left(&states[i], block_bytes);
		left += own_left;
		least = min(least, own_left);
		if (own_left > most) {
			most = own_left;
			sturdiest = states[i].load;
		}
		in_flight += states[i].load->in_flight;
		rated &= READ_ONCE(states[i].params->endurance_gb) != 0;
		roomy |= states[i].used_blocks < states[i].blocks / 2;
	}
	if (sturdiest && in_flight >= at_once(sturdiest, most, left))
		evening->pressure = min(evening->pressure + 1, MAX_PRESSURE);
	else
		evening->pressure -= min(evening->pressure, RELIEF);

	for (i = 0; i < nr_members; i++) {
		s64 size = (s64)(states[i].blocks * block_bytes), excess = 0;

		states[i].evened = size && rated && most - least > most / UNLIKE_SHARE;
		if (states[i].evened) {
			u32 ppm = div64_u64(endurance_left(&states[i], block_bytes) * ACLB_PPM,
					    left);

			excess = evening->excess[i] - (s64)mul_u64_u32_div(wear, ppm, ACLB_PPM);
		}
		evening->excess[i] = clamp(excess, -REMEMBERED * size, REMEMBERED * size);
		states[i].evened &= !roomy;
		states[i].handicap_ns = states[i].evened && evening->pressure < PRESSED ?
					handicap_ns(excess, size) : 0;
	}
}
