/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The worker that verifies cached data.  It also mends the copies that a read has found damaged,
 * and gives loose slots their checksums.
 */
#ifndef ACLB_BACKGROUND_SCRUBBER_H
#define ACLB_BACKGROUND_SCRUBBER_H

#include "background/errands.h"
#include "cache/cursor.h"
#include "core/pool.h"

enum aclb_scrub {
	ACLB_SCRUB_NONE,
	ACLB_SCRUB_LOOSE,
	ACLB_SCRUB_ALL,
};

struct aclb_scrub_spot {
	aclb_block_t block;
	u32 nr;			/* of a slot or segment that has some of it */
	u8 member;
};

struct aclb_scrubber {
	struct aclb_pool *pool;
	struct delayed_work work;
	/* Called under pool->lock after a pass, which may have left hints. */
	void (*ended)(struct aclb_pool *pool);

	spinlock_t lock;	/* guards these three */
	enum aclb_scrub pass;
	bool restarts;
	struct aclb_errands damaged;	/* only the work removes any */

	/* The work's own. */
	struct aclb_errands errands;
	struct aclb_cursor cursor;
	bool at_end;
	u64 passed;		/* slots; read anywhere */
	unsigned int nr_spots;	/* that the cursor has found, and that are yet to be read */
	struct aclb_scrub_spot spots[ACLB_BATCH_BLOCKS];
};

/* All of these need process context, and none blocks. */
void aclb_scrubber_init(struct aclb_pool *pool, void (*ended)(struct aclb_pool *pool));

/* Begin such a pass, in place of any that is under way. */
void aclb_scrubber_order(struct aclb_pool *pool, enum aclb_scrub pass);

/* Set it going if it has work. */
void aclb_scrubber_go_on(struct aclb_pool *pool);

/* Have the block's dirty data on @members written again.  False if too many wait. */
bool aclb_scrubber_mend(struct aclb_pool *pool, aclb_block_t block, unsigned long members);

/* How many slots a pass over all data has left; 0 only if there is none. */
u64 aclb_scrubber_slots_left(struct aclb_pool *pool);

#endif /* ACLB_BACKGROUND_SCRUBBER_H */
