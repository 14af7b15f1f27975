// SPDX-License-Identifier: GPL-2.0-only
/*
 * A stream has an account for each kind and context.  An offer is charged to it, and leaves a
 * lead.  If the block is read again while a cache would still have it, the account is credited
 * with the disk's time for that read.  That is so whether the read hits or misses, so learning
 * costs no write.  An offer is kept while its account's savings meet the price.
 *
 * What is fetched but not kept waits in RAM for a while.  So a read that soon is no reason to keep
 * a block; it only says that fetching more than the pages has paid.
 *
 * Accounts are slow to notice that reuse has ended.  So a stream keeps only a few MiB more than it
 * has earned.  A read earns only if its account meets half of the price, or else chance reads of
 * one kind would fund another that has ceased to pay.
 */
#include "prefetch.h"
#include "worth.h"

#define REMEMBERED	1024	/* offers of an account */
#define FIRST_CREDIT_US	16000

/* A sample's account counts as having had at least so many offers. */
#define LEAST_OFFERS	32

#define BARREN_SECTORS	8192
#define EARNED_SECTORS	2048

static_assert(ACLB_NR_KINDS <= 8 && ACLB_NR_CONTEXTS <= 8, "a lead has three bits for each");

static u8 first_page(const struct aclb_offer *offer)
{
	return offer->first / ACLB_CELL_SECTORS;
}

static u8 end_page(const struct aclb_offer *offer)
{
	return DIV_ROUND_UP(offer->end, ACLB_CELL_SECTORS);
}

static bool is_within(const struct aclb_offer *offer, const struct aclb_lead *lead)
{
	return first_page(offer) >= lead->first && end_page(offer) <= lead->end;
}

static bool is_write(enum aclb_kind kind)
{
	return kind >= ACLB_KIND_SMALL_WRITE;
}

static bool is_guess(enum aclb_kind kind)
{
	return kind == ACLB_KIND_NEAR || kind == ACLB_KIND_FAR;
}

static bool is_soon(const struct aclb_offer *offer, const struct aclb_lead *lead)
{
	return !is_write(lead->kind) && offer->ms - lead->ms < ACLB_READAHEAD_MS;
}

static void credit(const struct aclb_market *market, struct aclb_worth *worth,
		   struct aclb_account *accounts, unsigned int level, u32 us)
{
	u32 saved_us = min_t(u64, (u64)READ_ONCE(accounts[level].saved_us) + us, U32_MAX);
	/* One return in a sample stands for many. */
	unsigned int shift = level * ACLB_LEVEL_SHIFT;
	s32 least = BARREN_SECTORS - (BARREN_SECTORS << shift), barren = READ_ONCE(worth->barren);

	WRITE_ONCE(accounts[level].saved_us, saved_us);
	if (barren > least &&
	    aclb_price_is_met(&market->price, 2ULL * saved_us, READ_ONCE(accounts[level].sectors)))
		WRITE_ONCE(worth->barren, max(least, barren - (EARNED_SECTORS << shift)));
}

/* The block of @lead has been read again.  @heir is the context of that read. */
static void follow(struct aclb_market *market, const struct aclb_offer *offer,
		   const struct aclb_lead *lead, unsigned int level, enum aclb_context heir)
{
	struct aclb_worth *worth = market->worth_of(market, lead->owner);
	u32 age = READ_ONCE(market->leads->clock) - lead->clock;
	u32 slots = READ_ONCE(market->leads->slots);
	u32 us = aclb_disk_us(offer->end - offer->first, is_guess(offer->kind) ?
			      2 * ACLB_FETCH_SECTORS : offer->advice->span);
	bool same_pages = lead->kind == ACLB_KIND_REST && is_within(offer, lead);
	enum aclb_context context = (worth ? lead->context : heir) % ACLB_NR_CONTEXTS;

	/* A job that runs again, in a new cgroup, is likely to run a third time. */
	worth = worth ?: offer->worth;
	if (same_pages && age / ACLB_LEAD_TURNS < slots)
		credit(market, worth, worth->accounts[ACLB_KIND_PAGES][context], level, us);
	if (lead->kind == ACLB_KIND_REST && !same_pages && is_soon(offer, lead))
		aclb_paging_note_return(&worth->locality);
	else if (age < slots / 2 && !(same_pages && lead->narrow))
		credit(market, worth, worth->accounts[lead->kind][context], level, us);
}

bool aclb_worth_hit(struct aclb_market *market, const struct aclb_offer *offer, bool in_slot)
{
	const struct aclb_trail trail = aclb_leads_trail(market->leads, offer->block);
	unsigned int level = aclb_trail_find(&trail);
	struct aclb_lead lead;

	if (level == trail.levels)
		return false;
	lead = *trail.leads[level];
	if (!in_slot || !is_soon(offer, &lead)) {
		follow(market, offer, &lead, level, lead.context);
		aclb_trail_set(&trail, NULL);
		return false;
	}
	if (lead.kind == ACLB_KIND_REST && !lead.revisited && !is_within(offer, &lead)) {
		aclb_paging_note_return(&offer->worth->locality);
		lead.revisited = true;
		aclb_trail_set(&trail, &lead);
	}
	return true;
}

static void charge(struct aclb_account *accounts, unsigned int levels, u32 sectors)
{
	struct aclb_account *account;

	for (account = accounts; account < accounts + levels; account++) {
		u32 total = READ_ONCE(account->sectors) + sectors;

		if (total > REMEMBERED * sectors) {
			total /= 2;
			WRITE_ONCE(account->saved_us, READ_ONCE(account->saved_us) / 2);
		}
		WRITE_ONCE(account->sectors, total);
	}
}

/* What an offer of @sectors is expected to save, summed over the levels, in 1024ths of a us. */
static u64 expect(const struct aclb_account *accounts, u32 sectors, u32 first_credit_us)
{
	unsigned int level;
	u64 saved = 0;

	for (level = 0; level < ACLB_LEAD_LEVELS; level++) {
		u64 us = READ_ONCE(accounts[level].saved_us) + (level ? 0ULL : first_credit_us);
		u32 least = level || !first_credit_us ? LEAST_OFFERS * sectors : sectors;

		saved += div_u64(us * sectors << 10,
				 max(READ_ONCE(accounts[level].sectors), least));
	}
	return saved;
}

/* Charge the offer, and say whether it pays.  Hotter data is worth at least what colder is. */
static bool pays(struct aclb_market *market, const struct aclb_offer *offer, unsigned int levels,
		 enum aclb_kind kind, u32 sectors)
{
	struct aclb_account (*accounts)[ACLB_LEAD_LEVELS] = offer->worth->accounts[kind];
	enum aclb_context context = offer->context;
	u64 saved;

	charge(accounts[context], levels, sectors);
	saved = expect(accounts[context], sectors, FIRST_CREDIT_US);
	while (context && context <= ACLB_CONTEXT_FREQUENT)
		saved = max(saved, expect(accounts[--context], sectors, 0));
	return aclb_price_is_met(&market->price, saved, (u64)sectors << 10);
}

/* Whether only the pages are to be fetched, unless the block is kept. */
static bool is_narrow(const struct aclb_market *market, const struct aclb_offer *offer)
{
	const struct aclb_page_miss miss = {
		offer->block_sectors, offer->paged_sectors,
		offer->waived && READ_ONCE(market->price.roomy),
	};

	return offer->kind == ACLB_KIND_REST &&
	       aclb_paging_suits_miss(&offer->worth->locality, &miss);
}

static enum aclb_keep choose(struct aclb_market *market, const struct aclb_offer *offer,
			     unsigned int levels, bool narrow)
{
	u32 pages = (end_page(offer) - first_page(offer)) * ACLB_CELL_SECTORS;
	u32 all = is_write(offer->kind) ? pages : offer->block_sectors;
	bool pages_pay = offer->kind == ACLB_KIND_REST &&
			 pays(market, offer, levels, ACLB_KIND_PAGES, pages) && narrow;
	bool all_pays = pays(market, offer, levels, offer->kind, all);
	s32 barren = READ_ONCE(offer->worth->barren);

	/* With no price all pays, and that says nothing. */
	if (offer->waived)
		return narrow && !(all_pays && READ_ONCE(market->price.us_per_mib)) ?
		       ACLB_KEEP_PAGES : ACLB_KEEP_ALL;
	if (barren > BARREN_SECTORS || !(pages_pay || all_pays))
		return narrow || is_write(offer->kind) ? ACLB_KEEP_NOTHING : ACLB_KEEP_IN_RAM;
	WRITE_ONCE(offer->worth->barren, barren + (s32)(all_pays ? all : pages));
	return all_pays ? ACLB_KEEP_ALL : ACLB_KEEP_PAGES;
}

enum aclb_keep aclb_worth_judge(struct aclb_market *market, const struct aclb_offer *offer)
{
	const struct aclb_trail trail = aclb_leads_trail(market->leads, offer->block);
	unsigned int level = aclb_trail_find(&trail);
	u32 clock = READ_ONCE(market->leads->clock);
	struct aclb_lead lead;
	enum aclb_keep keep;
	bool narrow;

	if (level < trail.levels && !is_write(offer->kind)) {
		lead = *trail.leads[level];
		follow(market, offer, &lead, level, offer->context);
	}
	narrow = is_narrow(market, offer);
	keep = choose(market, offer, trail.levels, narrow);
	if (keep == ACLB_KEEP_ALL || !is_guess(offer->kind))
		WRITE_ONCE(market->leads->clock, ++clock);
	lead = (struct aclb_lead){
		.owner = offer->owner, .clock = clock, .ms = offer->ms,
		.first = first_page(offer), .end = end_page(offer),
		.kind = offer->kind, .context = offer->context, .narrow = narrow,
	};
	aclb_trail_set(&trail, &lead);
	return keep;
}
