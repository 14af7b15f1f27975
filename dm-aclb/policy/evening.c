// SPDX-License-Identifier: GPL-2.0-only
/*
 * If each member takes new wear in proportion to the endurance that it has left, all wear out
 * together.  One that has had more than that is overworn until the others have caught up, so what
 * it takes in a burst is made up for afterwards.
 *
 * A pool that has more to do than the others can needs every member, so then none is overworn.
 *
 * It still costs latency.  So it waits until what they have left differs by a fifth, which is
 * soon enough.  Nor is it done where no endurance is known, or while a member is half empty.
 */
#include "evening.h"
#include "smooth.h"
#include "wear.h"

#define UNLIKE_SHARE	5
#define SLACK_SHARE	32	/* of a member's size */
#define REMEMBERED	16	/* times its size */

#define QUEUE		2	/* requests for each of the others */
#define ALWAYS		1024
#define PRESSED		(ALWAYS * 31 / 32)
#define PRESSURE_UPDATES 64	/* that it is averaged over */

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

static void relent(struct aclb_evening *evening, struct aclb_member_state *states,
		   unsigned int nr_members)
{
	u64 in_flight = 0, others = 0;
	unsigned int i;

	for (i = 0; i < nr_members; i++) {
		if (!states[i].blocks)
			continue;
		in_flight += states[i].load->in_flight;
		others += evening->excess[i] <= 0;
	}
	evening->pressure = aclb_smooth(evening->pressure, PRESSURE_UPDATES - 1,
					in_flight >= QUEUE * others ? ALWAYS : 0, 1);
	for (i = 0; i < nr_members; i++)
		states[i].overworn &= evening->pressure < PRESSED;
}

void aclb_evening_update(struct aclb_evening *evening, struct aclb_member_state *states,
			 unsigned int nr_members, u32 block_bytes)
{
	u64 wear = 0, left = 0, least = U64_MAX, most = 0;
	bool rated = false, roomy = false;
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
		most = max(most, own_left);
		rated |= READ_ONCE(states[i].params->endurance_gb) != 0;
		roomy |= states[i].used_blocks < states[i].blocks / 2;
	}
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
		states[i].overworn = states[i].evened && evening->excess[i] > size / SLACK_SHARE;
	}
	relent(evening, states, nr_members);
}
