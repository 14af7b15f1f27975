// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each member has one work item that writes its slot table and ledgers, in this order:
 *
 *  1. Encode the changed pages.  A sector is dirty in the index only once its
 *     write has completed, so these claims cover completed writes alone.
 *  2. Flush the member, if any of those writes may still be in its cache.
 *  3. Write the pages, with FUA.
 *  4. Let go of the slots and cells whose records now claim nothing.
 *
 * A cell's record has a checksum of its data, and so need not wait for that.  A round of a
 * few ledger pages is quick: it takes steps 2 and 3 at once.  A FUA write to cells is claimed
 * as it begins, so that all of it takes one round trip.  If the member has no FUA of its own,
 * one flush follows the data and the pages of all such writes.
 *
 * All who need a commit during one share the next.
 */

#include <linux/blkdev.h>
#include <linux/slab.h>

#include "cache/segments.h"
#include "device/sync_io.h"
#include "metadata/commit.h"
#include "metadata/ledgers.h"
#include "metadata/slot_table.h"
#include "metadata/sums.h"

#define ROUND_PAGES	16
#define MAX_BACKLOG	(2 * ROUND_PAGES)
#define SWEEP_PAGES	4	/* in one commit */

static_assert(ACLB_STEP_SHEETS <= ROUND_PAGES, "sheets are written from the same pages");

enum stage { RESTING, SHEETS, RECORDS };

struct pass {
	enum stage stage;
	int number;
	bool thorough;
	u32 cursor;
	u32 unflushed;		/* sheets */
};

/* Pages that are written together. */
struct round {
	unsigned int count;
	unsigned long durable;	/* mask of those that change a claim */
	u32 page[ROUND_PAGES];
};

struct aclb_commit {
	struct aclb_pool *pool;
	struct aclb_member *member;
	struct aclb_shared_work shared;
	struct mutex lock;		/* held by the work */
	atomic_t passes_asked;
	int passes_ended;
	int thorough;			/* the next is to be */

	/* The work's own. */
	struct pass pass;
	bool records_cached;		/* some may be only in the device's cache */
	u32 sweep_cursor;
	struct round quick;		/* the last such, which left records unsettled */
	struct page *pages[ROUND_PAGES];
};

static void flush_data(struct aclb_member *member)
{
	if (test_and_clear_bit(ACLB_COMMIT_DATA, &member->slots->commit_state) &&
	    aclb_member_works(member) && aclb_member_flush(member))
		aclb_member_fail(member, "flush error");
}

static bool is_ledger_page(const struct aclb_member *member, u32 page)
{
	return page >= member->geometry.record_pages;
}

static sector_t sector_of(const struct aclb_member *member, u32 page)
{
	return is_ledger_page(member, page) ? aclb_ledger_page_sector(member, page) :
					      aclb_page_sector(page);
}

static u32 end_of_pages(const struct aclb_member *member)
{
	return aclb_ledger_first_page(&member->geometry, READ_ONCE(member->slots->log.end));
}

/* Returns true if it is to be quick. */
static bool encode_round(struct aclb_member *member, struct round *round)
{
	struct aclb_commit *commit = member->commit;
	bool quick = round->count < ROUND_PAGES;
	unsigned int i;

	for (i = 0; i < round->count; i++)
		quick &= is_ledger_page(member, round->page[i]);
	for (i = 0; i < round->count; i++) {
		void *data = page_address(commit->pages[i]);

		if (is_ledger_page(member, round->page[i]) ?
		    aclb_ledger_page_encode(&commit->pool->cache, member, round->page[i], data,
					    !quick) :
		    aclb_record_page_encode(commit->pool, member, round->page[i], data))
			round->durable |= BIT(i);
	}
	return quick;
}

static void flush_round(struct aclb_member *member, const struct round *round)
{
	struct aclb_cache *cache = &member->commit->pool->cache;
	unsigned int i;

	for (i = 0; i < round->count && aclb_member_lacks_fua(member); i++)
		if (is_ledger_page(member, round->page[i]))
			aclb_ledger_page_close(cache, member, round->page[i]);
	flush_data(member);
}

static void send_round(struct aclb_member *member, const struct round *round,
		       struct aclb_transfer *transfer, blk_opf_t durably)
{
	struct blk_plug plug;
	unsigned int i;

	aclb_transfer_init(transfer, &member->commit->pool->transfers, NULL);
	blk_start_plug(&plug);
	for (i = 0; i < round->count; i++)
		aclb_transfer_records(transfer, REQ_OP_WRITE | REQ_SYNC | REQ_IDLE |
				      (round->durable & BIT(i) ? durably : 0), member,
				      sector_of(member, round->page[i]), member->commit->pages[i]);
	blk_finish_plug(&plug);
}

static void write_round(struct aclb_member *member, struct round *round)
{
	struct aclb_commit *commit = member->commit;
	struct aclb_cache *cache = &commit->pool->cache;
	struct aclb_transfer transfer;
	bool quick, flush_last;
	unsigned int i;

	/* An orphan may have the pages. */
	if (!aclb_member_works(member))
		return;
	quick = encode_round(member, round);
	flush_last = quick && round->durable && aclb_member_lacks_fua(member);
	if (!quick)
		flush_round(member, round);
	/* Once a member has failed, its records may no longer be encoded truly. */
	if (!aclb_member_works(member))
		return;

	commit->records_cached |= hweight_long(round->durable) < round->count;
	send_round(member, round, &transfer, flush_last ? 0 : REQ_FUA);
	if (quick && !flush_last)
		flush_round(member, round);
	aclb_transfer_wait(&transfer);
	if (transfer.failed)
		aclb_member_fail(member, "cannot write the slot table");
	if (flush_last) {
		aclb_member_needs_flush(member);
		flush_round(member, round);
	}
	if (transfer.failed || (quick && !aclb_member_works(member)))
		return;

	for_each_set_bit(i, &round->durable, round->count)
		if (is_ledger_page(member, round->page[i]))
			aclb_ledger_page_finish(cache, member, round->page[i], !quick);
		else
			aclb_record_page_finish(cache, member, round->page[i]);
	if (quick && round->durable)
		commit->quick = *round;
}

/* There must be room. */
static void add_page(struct aclb_member *member, struct round *round, u32 page)
{
	bool urgent;
	unsigned int i;

	for (i = 0; i < round->count; i++)
		if (round->page[i] == page)
			return;
	urgent = test_and_clear_bit(page, member->slots->urgent_pages);
	clear_bit(page, member->slots->outdated_pages);
	/* Pairs with aclb_member_outdate_page(): a change we miss sets the bit again. */
	smp_mb__after_atomic();
	if (!sector_of(member, page))
		return;
	round->durable |= urgent ? BIT(round->count) : 0;
	round->page[round->count++] = page;
}

/*
 * One pass over @pages, so that a busy pool cannot keep a commit going.  The last @round is
 * left to be written.  Returns where to start next time.
 */
static u32 gather_pages(struct aclb_member *member, struct round *round,
			const unsigned long *pages, u32 start, int limit)
{
	unsigned long page = start, end = end_of_pages(member);

	for_each_set_bit_from(page, pages, end) {
		if (!limit-- || !aclb_member_works(member))
			break;
		add_page(member, round, page);
		if (round->count == ROUND_PAGES) {
			write_round(member, round);
			*round = (struct round){};
		}
	}
	return page < end ? page : 0;
}

static bool wants_sweep(const struct aclb_member *member)
{
	struct aclb_log_level level = aclb_member_log_level(member);

	return aclb_paging_wants_sweep(&level);
}

/* These go along with a round that is being written anyway, and do not make it longer. */
static void add_passengers(struct aclb_commit *commit, struct round *round)
{
	struct aclb_member *member = commit->member;
	const unsigned long *outdated = member->slots->outdated_pages;
	int sweep = min_t(int, SWEEP_PAGES, ROUND_PAGES - 1 - round->count);
	unsigned int i;

	if (wants_sweep(member))
		commit->sweep_cursor = gather_pages(member, round, outdated,
						    max(commit->sweep_cursor,
							member->geometry.record_pages), sweep);
	for (i = 0; i < commit->quick.count && round->count && round->count < ROUND_PAGES - 1; i++)
		if (commit->quick.page[i] < end_of_pages(member) &&
		    test_bit(commit->quick.page[i], outdated))
			add_page(member, round, commit->quick.page[i]);
}

static void flush_now(struct aclb_commit *commit)
{
	aclb_member_needs_flush(commit->member);
	flush_data(commit->member);
	commit->pass.unflushed = 0;
	commit->records_cached = false;
}

static void step_sheets(struct aclb_commit *commit)
{
	struct aclb_member *member = commit->member;
	struct pass *pass = &commit->pass;
	unsigned int written = aclb_sheets_write(commit->pool, member, &pass->cursor,
						 pass->thorough, commit->pages);

	pass->unflushed += written;
	if (written && pass->unflushed < ACLB_MANY_SHEETS / 2)
		return;
	if (pass->unflushed)
		flush_now(commit);
	if (aclb_member_works(member) && aclb_member_has_annex(member))
		aclb_sheets_close(member);
	if (written)
		return;
	pass->stage = RECORDS;
	pass->cursor = 0;
}

static void step_records(struct aclb_commit *commit)
{
	struct aclb_member *member = commit->member;
	struct pass *pass = &commit->pass;
	struct round round = {};

	pass->cursor = gather_pages(member, &round, member->slots->outdated_pages, pass->cursor,
				    ROUND_PAGES);
	write_round(member, &round);
	if (pass->cursor)
		return;
	/* Without an annex they are only hints. */
	if (commit->records_cached && aclb_member_has_annex(member))
		flush_now(commit);
	pass->stage = RESTING;
	/* Pairs with aclb_commit_pass(). */
	smp_store_release(&commit->passes_ended, pass->number);
}

static bool is_passing(struct aclb_commit *commit)
{
	return atomic_read(&commit->passes_asked) != READ_ONCE(commit->passes_ended);
}

static void step_pass(struct aclb_commit *commit)
{
	struct pass *pass = &commit->pass;

	if (pass->stage == RESTING) {
		*pass = (struct pass){ SHEETS, atomic_read_acquire(&commit->passes_asked) };
		pass->thorough = xchg(&commit->thorough, false);
	}
	if (pass->stage == SHEETS)
		step_sheets(commit);
	if (pass->stage == RECORDS)
		step_records(commit);
	if (is_passing(commit) && aclb_member_works(commit->member))
		aclb_commit_start(commit->member);
}

static void commit_member(struct aclb_commit *commit)
{
	struct aclb_member *member = commit->member;
	struct round round = {};

	set_bit(ACLB_COMMIT_BUSY, &member->slots->commit_state);
	atomic_set(&member->slots->backlog, 0);
	if (test_and_clear_bit(ACLB_COMMIT_CLAIMS, &member->slots->commit_state))
		gather_pages(member, &round, member->slots->urgent_pages, 0, INT_MAX);
	add_passengers(commit, &round);
	/* Even an empty round flushes: overwriting dirty data changes no record. */
	write_round(member, &round);
	if (is_passing(commit) && aclb_member_works(member))
		step_pass(commit);
	/* It stays behind the index for good. */
	if (!aclb_member_works(member))
		aclb_member_needs_flush(member);
	clear_bit_unlock(ACLB_COMMIT_BUSY, &member->slots->commit_state);
}

static void run_commit(struct aclb_shared_work *shared)
{
	struct aclb_commit *commit = container_of(shared, struct aclb_commit, shared);

	mutex_lock(&commit->lock);
	if (READ_ONCE(commit->member->set->listed) & BIT(commit->member->id))
		commit_member(commit);
	mutex_unlock(&commit->lock);
}

void aclb_commit_pause(struct aclb_member *member)
{
	mutex_lock(&member->commit->lock);
}

void aclb_commit_resume(struct aclb_member *member)
{
	mutex_unlock(&member->commit->lock);
}

int aclb_commit_create(struct aclb_pool *pool, struct aclb_member *member)
{
	struct aclb_commit *commit = kzalloc(sizeof(*commit), GFP_KERNEL);
	unsigned int i;

	member->commit = commit;
	if (!commit)
		return -ENOMEM;
	commit->pool = pool;
	commit->member = member;
	mutex_init(&commit->lock);
	aclb_shared_work_init(&commit->shared, run_commit);
	for (i = 0; i < ROUND_PAGES; i++) {
		commit->pages[i] = alloc_page(GFP_KERNEL);
		if (!commit->pages[i])
			return -ENOMEM;
	}
	return 0;
}

void aclb_commit_destroy(struct aclb_commit *commit)
{
	unsigned int i;

	for (i = 0; commit && i < ROUND_PAGES && commit->pages[i]; i++)
		__free_page(commit->pages[i]);
	kfree(commit);
}

unsigned long aclb_commit_needed(struct aclb_pool *pool, unsigned long members)
{
	unsigned long needed = 0;
	struct aclb_member *member;

	aclb_for_each_member(member, &pool->cache.members, members)
		if (READ_ONCE(member->slots->commit_state))
			needed |= BIT(member->id);
	/* A commit that is seen to be over has reported its failure, if any. */
	smp_rmb();
	return needed;
}

int aclb_commit_start(struct aclb_member *member)
{
	member->set->watch(member->set);
	return aclb_shared_work_ask(&member->commit->shared, member->commit->pool->commit_wq);
}

bool aclb_commit_follow(struct aclb_member *member, int ticket, struct aclb_follower *follower)
{
	return aclb_shared_work_follow(&member->commit->shared, ticket, follower);
}

static void start_if_idle(struct aclb_member *member)
{
	if (!work_pending(&member->commit->shared.work))
		aclb_commit_start(member);
}

void aclb_commit_ahead(struct aclb_pool *pool, unsigned long members, bool needed)
{
	struct aclb_member *member;

	aclb_for_each_member(member, &pool->cache.members, members) {
		needed |= wants_sweep(member);
		if (atomic_read(&member->slots->backlog) > MAX_BACKLOG)
			start_if_idle(member);
	}
	/* A dead cell waits for its replacement, which may be on any member. */
	aclb_for_each_member(member, &pool->cache.members, needed ? aclb_working_members(pool) : 0)
		start_if_idle(member);
}

static void run_and_wait(struct aclb_pool *pool, unsigned long members)
{
	int tickets[ACLB_MAX_MEMBERS];
	struct aclb_member *member;
	unsigned long asked = 0;

	aclb_for_each_member(member, &pool->cache.members, members) {
		tickets[member->id] = aclb_commit_start(member);
		asked |= BIT(member->id);
	}
	aclb_for_each_member(member, &pool->cache.members, asked)
		aclb_shared_work_wait(&member->commit->shared, tickets[member->id]);
}

void aclb_commit(struct aclb_pool *pool, unsigned long members)
{
	run_and_wait(pool, aclb_commit_needed(pool, members) & aclb_working_members(pool));
}

static int ask_pass(struct aclb_member *member, bool thorough)
{
	if (thorough)
		WRITE_ONCE(member->commit->thorough, true);
	return atomic_inc_return(&member->commit->passes_asked);
}

void aclb_commit_start_passes(struct aclb_pool *pool, bool thorough)
{
	struct aclb_member *member;

	aclb_for_each_member(member, &pool->cache.members, aclb_working_members(pool)) {
		ask_pass(member, thorough);
		if (!test_bit(member->id, &pool->cache.members.silent))
			aclb_commit_start(member);
	}
}

void aclb_commit_hurry(struct aclb_member *member)
{
	if (READ_ONCE(member->commit->thorough))
		return;
	ask_pass(member, true);
	aclb_commit_start(member);
}

void aclb_commit_pass(struct aclb_pool *pool, bool thorough)
{
	unsigned long members = aclb_working_members(pool);
	int passes[ACLB_MAX_MEMBERS];
	unsigned int id;

	aclb_for_each_id(id, members)
		passes[id] = ask_pass(pool->cache.members.by_id[id], thorough);
	while ((members &= aclb_working_members(pool))) {
		run_and_wait(pool, members);
		aclb_for_each_id(id, members) {
			/* Pairs with step_records(). */
			int ended = smp_load_acquire(&pool->cache.members.by_id[id]->commit
							       ->passes_ended);

			if ((int)((u32)ended - passes[id]) >= 0)
				members &= ~BIT(id);
		}
	}
}

void aclb_commit_records(struct aclb_pool *pool, struct aclb_member *member)
{
	unsigned long page, end = end_of_pages(member);
	unsigned int count = 0;

	for_each_set_bit(page, member->slots->outdated_pages, end) {
		aclb_member_outdate_page(member, page, true);
		if (!(++count % ROUND_PAGES))
			aclb_commit(pool, BIT(member->id));
	}
	aclb_commit(pool, BIT(member->id));
	/* Others have been written without FUA, up to the end of that commit. */
	aclb_member_needs_flush(member);
	aclb_commit(pool, BIT(member->id));
}

void aclb_commit_everything(struct aclb_pool *pool)
{
	unsigned long members = aclb_working_members(pool);
	struct aclb_member *member;

	aclb_commit_pass(pool, true);

	/* Neither clean data nor hints are written with FUA. */
	aclb_for_each_member(member, &pool->cache.members, members)
		aclb_member_needs_flush(member);
	run_and_wait(pool, members);
}
