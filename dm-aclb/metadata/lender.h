/* SPDX-License-Identifier: GPL-2.0-only */
/* The worker that gives the members ledgers ahead of need, and takes back those not needed. */
#ifndef ACLB_METADATA_LENDER_H
#define ACLB_METADATA_LENDER_H

#include "core/pool.h"
#include "core/waiter.h"

struct aclb_lender {
	struct aclb_pool *pool;
	struct work_struct work;
	/* Called after it has freed slots. */
	void (*freed)(struct aclb_pool *pool);
	struct mutex lock;		/* held while a ledger comes or goes */

	spinlock_t waiters_lock;	/* guards the two lists; interrupts off */
	struct list_head waiters;	/* for the next run */
	struct list_head served;	/* by this one */
	struct delayed_work timeout;
};

void aclb_lender_init(struct aclb_pool *pool, void (*freed)(struct aclb_pool *pool));

/* Any context.  A stopped pool ignores it. */
static inline void aclb_kick_lender(struct aclb_pool *pool)
{
	queue_work(pool->cache.log.wq, &pool->lender->work);
}

/* Have @waiter go on when the lender has done what it can, or is slow.  Needs interrupts off. */
void aclb_lender_await(struct aclb_pool *pool, struct aclb_waiter *waiter);

/* Block until then instead. */
static inline void aclb_lender_wait(struct aclb_pool *pool)
{
	aclb_kick_lender(pool);
	flush_work(&pool->lender->work);
}

/* Free the member's ledgers that are empty.  It blocks. */
void aclb_lender_take_back(struct aclb_pool *pool, struct aclb_member *member);

#endif /* ACLB_METADATA_LENDER_H */
