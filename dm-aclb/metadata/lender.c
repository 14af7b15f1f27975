// SPDX-License-Identifier: GPL-2.0-only
/*
 * A ledger is durable before its slot's record, and that before any cell of it is used.  When
 * it goes, the record goes before the slot is reused.
 */

#include <linux/sched/mm.h>
#include <linux/vmalloc.h>

#include "cache/segments.h"
#include "device/sync_io.h"
#include "metadata/commit.h"
#include "metadata/lender.h"

/* With no ledger, data is kept in whole blocks. */
#define GFP_OPTIONAL	(GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN)

#define MAX_WAIT	(HZ / 2)

static bool is_wanted(struct aclb_cache *cache, struct aclb_member *member)
{
	struct aclb_log_level level = aclb_member_log_level(member);

	return READ_ONCE(cache->log.allowed) && aclb_log_can_grow(cache) &&
	       aclb_member_wants_ledger(member, &level);
}

/*
 * With some block's lock, so that a drain that begins meanwhile sees the slot.  And as a
 * stream, so that partitions are spared.
 */
static u32 take_slot(struct aclb_cache *cache, struct aclb_member *member)
{
	const struct aclb_alloc_request request = { .stream = cache->streams.entries };
	struct aclb_block block;
	u32 nr = ACLB_NO_SLOT;

	aclb_block_lock(&block, cache, to_block(0));
	if ((aclb_takers(&cache->members) & BIT(member->id)) && is_wanted(cache, member))
		nr = aclb_alloc_take_slot(&block, member, &request, ACLB_LENT);
	aclb_block_unlock(&block);
	return nr;
}

static int write_empty(struct aclb_member *member, aclb_slot_t slot)
{
	sector_t start = aclb_slot_sector(&member->geometry, from_slot(slot));
	u32 sectors = member->geometry.block_sectors, i;
	void *data = __vmalloc(to_bytes(sectors), GFP_OPTIONAL | __GFP_ZERO);
	int r;

	if (!data)
		return -ENOMEM;
	for (i = 0; i < sectors; i++)
		aclb_ledger_seal(data + to_bytes(i), member->uuid, start + i);
	r = aclb_sync_write(member, REQ_FUA, start, data, to_bytes(sectors));
	vfree(data);
	return r;
}

static void record(struct aclb_pool *pool, struct aclb_member *member, aclb_slot_t slot)
{
	aclb_member_outdate(member, slot, true);
	aclb_commit(pool, BIT(member->id));
}

static void lend(struct aclb_pool *pool, struct aclb_member *member)
{
	struct aclb_cache *cache = &pool->cache;
	u32 nr = take_slot(cache, member);
	struct aclb_ledger *ledger = NULL;

	if (nr == ACLB_NO_SLOT)
		return;
	if (!write_empty(member, to_slot(nr)))
		ledger = aclb_ledger_create(cache, GFP_OPTIONAL);
	if (!ledger) {
		aclb_member_move_slot(member, to_slot(nr), ACLB_FREE);
		return;
	}
	aclb_commit_pause(member);
	aclb_ledger_attach(member, ledger, to_slot(nr));
	aclb_commit_resume(member);
	record(pool, member, ledger->slot);
	aclb_ledger_open(member, ledger);
}

/* Of a member that works, or whose failure has been recorded. */
static bool take_back(struct aclb_pool *pool, struct aclb_member *member, bool all)
{
	struct aclb_member_log *log = &member->slots->log;
	bool freed = false;
	u32 i;

	lockdep_assert_held(&pool->lender->lock);
	for (i = 0; i < log->end && (all || aclb_log_ram_left(&pool->cache) < 0); i++) {
		struct aclb_ledger *ledger = log->ledgers[i];

		cond_resched();
		if (!ledger || !aclb_ledger_close(&pool->cache, member, ledger))
			continue;
		aclb_commit_pause(member);
		aclb_ledger_detach(member, ledger);
		aclb_commit_resume(member);
		record(pool, member, ledger->slot);
		aclb_member_move_slot(member, ledger->slot, ACLB_FREE);
		aclb_ledger_destroy(&pool->cache, ledger);
		freed = true;
	}
	return freed;
}

void aclb_lender_take_back(struct aclb_pool *pool, struct aclb_member *member)
{
	mutex_lock(&pool->lender->lock);
	take_back(pool, member, true);
	mutex_unlock(&pool->lender->lock);
}

static void tend(struct aclb_pool *pool)
{
	struct aclb_members *members = &pool->cache.members;
	unsigned long gone = READ_ONCE(pool->cache.log.given_up);
	struct aclb_member *member;
	bool freed = false;

	mutex_lock(&pool->lender->lock);
	aclb_for_each_member(member, members, aclb_working(members) | gone) {
		/* A failed member's last commit may hang. */
		if ((gone & BIT(member->id)) &&
		    test_bit(ACLB_COMMIT_BUSY, &member->slots->commit_state))
			continue;
		if (READ_ONCE(member->slots->log.level.known))
			freed |= take_back(pool, member, !(aclb_active(members) & BIT(member->id)));
		if (test_and_clear_bit(member->id, &pool->cache.log.wanting))
			lend(pool, member);
	}
	mutex_unlock(&pool->lender->lock);
	if (freed)
		pool->lender->freed(pool);
}

static void lender_work_fn(struct work_struct *work)
{
	struct aclb_lender *lender = container_of(work, struct aclb_lender, work);
	unsigned int noio = memalloc_noio_save();

	spin_lock_irq(&lender->waiters_lock);
	list_splice_init(&lender->waiters, &lender->served);
	spin_unlock_irq(&lender->waiters_lock);
	if (READ_ONCE(lender->pool->running))
		tend(lender->pool);
	spin_lock_irq(&lender->waiters_lock);
	aclb_waiters_wake(&lender->served);
	spin_unlock_irq(&lender->waiters_lock);
	memalloc_noio_restore(noio);
}

/* The lender may be waiting for memory, which these very writes would free. */
static void timeout_fn(struct work_struct *work)
{
	struct aclb_lender *lender = container_of(work, struct aclb_lender, timeout.work);

	spin_lock_irq(&lender->waiters_lock);
	aclb_waiters_wake(&lender->served);
	aclb_waiters_wake(&lender->waiters);
	spin_unlock_irq(&lender->waiters_lock);
}

void aclb_lender_await(struct aclb_pool *pool, struct aclb_waiter *waiter)
{
	lockdep_assert_irqs_disabled();
	spin_lock(&pool->lender->waiters_lock);
	list_add_tail(&waiter->link, &pool->lender->waiters);
	spin_unlock(&pool->lender->waiters_lock);
	aclb_kick_lender(pool);
	queue_delayed_work(pool->transfers.retry_wq, &pool->lender->timeout, MAX_WAIT);
}

void aclb_lender_init(struct aclb_pool *pool, void (*freed)(struct aclb_pool *pool))
{
	struct aclb_lender *lender = pool->lender;

	lender->pool = pool;
	lender->freed = freed;
	INIT_WORK(&lender->work, lender_work_fn);
	mutex_init(&lender->lock);
	spin_lock_init(&lender->waiters_lock);
	INIT_LIST_HEAD(&lender->waiters);
	INIT_LIST_HEAD(&lender->served);
	INIT_DELAYED_WORK(&lender->timeout, timeout_fn);
	pool->cache.log.lender = &lender->work;
}
