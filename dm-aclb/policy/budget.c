// SPDX-License-Identifier: GPL-2.0-only
/*
 * A budget flows evenly into an allowance, and every write takes from that.  While less than a
 * reserve is left the price rises, to 256 times at the end, so the writes that save least go first
 * and the level comes to rest where the rest just fit.  With nothing left, the price is closed.
 *
 *			reserve		most		at first
 *	set		half an hour's	8 hours'	an hour's
 *	from a rating	a day's		30 days'	a week's, and the member's free room
 *
 * One from a rating is taken from by wear, which includes amplification.
 * The pool's price follows its own allowance or its least strained member's, whichever is worse.
 * A member that has spent its own is left out.  Mirroring and draining go on regardless, so debt
 * beyond a reserve is forgiven.
 */
#include "budget.h"
#include "wear.h"

#define LIFE_DAYS	1826

#define DOUBLINGS	8
#define STEPS		16	/* of strain, in each */
#define CLOSED		(DOUBLINGS * STEPS)

/* Debt up to this is never forgiven: one epoch's writes may exceed a small reserve. */
#define LEAST_DEBT	(64LL << 20)

#define SPENDING_DAYS	14	/* then it is halved */

struct terms {
	u64 daily_bytes;
	s64 reserve;
	s64 most;
	s64 first;
};

static struct terms set_terms(u32 mib)
{
	s64 daily = (s64)mib << 20, hourly = div_s64(daily, 24);

	return (struct terms){ daily, hourly / 2, 8 * hourly, hourly };
}

static struct terms member_terms(const struct aclb_member_state *state, u32 block_bytes)
{
	u32 mib = READ_ONCE(state->params->write_budget_mib);
	s64 daily, free = (s64)(state->blocks - state->used_blocks) * block_bytes;

	if (mib || !READ_ONCE(state->params->endurance_gb))
		return set_terms(mib);
	daily = (s64)div_u64(aclb_endurance_bytes(state->params, 0), LIFE_DAYS);
	return (struct terms){
		daily, daily, max(30 * daily, 7 * daily + free), 7 * daily + free,
	};
}

/* Returns its strain, from 0 to CLOSED. */
static u32 draw(struct aclb_allowance *allowance, struct terms terms, u32 seconds, u64 bytes)
{
	s64 level = allowance->level - (s64)bytes;

	if (!allowance->daily_bytes)
		level = terms.first;
	else
		level += (s64)mul_u64_u32_div(terms.daily_bytes, seconds, ACLB_DAY_SECONDS);
	/* A budget that has been raised has room at once. */
	if (terms.daily_bytes > 2 * allowance->daily_bytes)
		level = max(level, terms.first);
	allowance->level = clamp(level, -max(terms.reserve, LEAST_DEBT), terms.most);
	WRITE_ONCE(allowance->daily_bytes, terms.daily_bytes);

	if (!terms.daily_bytes || allowance->level >= terms.reserve)
		return 0;
	if (allowance->level <= 0)
		return CLOSED;
	return div64_u64((u64)(terms.reserve - allowance->level) * CLOSED, terms.reserve);
}

/* Returns what it has been written since the last time. */
static struct aclb_spending count_writes(struct aclb_member_budget *member,
					 const struct aclb_member_state *state, u32 seconds)
{
	bool counts = member->seen && state->written_bytes >= member->written_bytes &&
		      state->new_wear_bytes >= member->wear_bytes;
	u64 bytes = counts ? state->written_bytes - member->written_bytes : 0;
	u64 wear = counts ? state->new_wear_bytes - member->wear_bytes : 0;
	struct aclb_spending *spending = &member->spending;
	bool fades = spending->seconds > SPENDING_DAYS * ACLB_DAY_SECONDS;

	WRITE_ONCE(spending->bytes, (spending->bytes >> fades) + bytes);
	WRITE_ONCE(spending->wear_bytes, (spending->wear_bytes >> fades) + wear);
	WRITE_ONCE(spending->seconds, (spending->seconds >> fades) + (member->seen ? seconds : 0));
	member->written_bytes = state->written_bytes;
	member->wear_bytes = state->new_wear_bytes;
	member->seen = true;
	return (struct aclb_spending){ bytes, wear, seconds };
}

static u32 price_at(u32 least_ms, u32 strain)
{
	u32 least_us = (strain && !least_ms ? ACLB_DEFAULT_PRICE_MS : least_ms) * USEC_PER_MSEC;

	if (strain >= CLOSED)
		return ACLB_PRICE_CLOSED;
	return least_us / STEPS * (STEPS + strain % STEPS) << strain / STEPS;
}

void aclb_budget_update(struct aclb_budget *budget, struct aclb_market *market,
			const struct aclb_params *params, const struct aclb_budget_sample *sample)
{
	u32 seconds = min_t(u64, sample->seconds - budget->seconds, 30 * ACLB_DAY_SECONDS);
	struct aclb_price *price = &market->price;
	u64 written = 0, blocks = 0, used = 0, spent = 0;
	u32 least = U32_MAX, strain, us_per_mib;
	unsigned int i;

	for (i = 0; i < sample->nr_members; i++) {
		const struct aclb_member_state *state = &sample->states[i];
		struct aclb_member_budget *member = &budget->members[i];
		struct aclb_spending new;
		bool rated;

		if (!state->blocks) {
			*member = (struct aclb_member_budget){};
			continue;
		}
		new = count_writes(member, state, seconds);
		rated = !READ_ONCE(state->params->write_budget_mib);
		strain = draw(&member->allowance, member_terms(state, sample->block_bytes), seconds,
			      rated ? new.wear_bytes : new.bytes);
		least = min(least, strain);
		spent |= strain == CLOSED ? BIT_ULL(i) : 0;
		written += new.bytes;
		blocks += state->blocks;
		used += state->used_blocks;
	}
	strain = draw(&budget->allowance, set_terms(READ_ONCE(params->admit.write_budget_mib)),
		      seconds, written);
	strain = max(strain, blocks ? least : 0);
	us_per_mib = price_at(READ_ONCE(params->admit.write_price), strain);

	/* Every miss and write reads these. */
	if (us_per_mib != price->us_per_mib || spent != price->spent ||
	    !strain == price->strained) {
		WRITE_ONCE(price->us_per_mib, us_per_mib);
		WRITE_ONCE(price->strained, strain);
		WRITE_ONCE(price->spent, spent);
	}
	if (price->roomy != (used < blocks / 2))
		WRITE_ONCE(price->roomy, !price->roomy);
	if ((blocks > budget->blocks || price->roomy) && !READ_ONCE(price->warming))
		WRITE_ONCE(price->warming, true);
	if (blocks != budget->blocks)
		aclb_leads_set_slots(market->leads, blocks);
	budget->blocks = blocks;
	budget->seconds = sample->seconds;
}
