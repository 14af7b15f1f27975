/* SPDX-License-Identifier: GPL-2.0-only */
/* Fills that have no slot, and keep a scan's block in RAM until it has been read. */
#ifndef ACLB_IO_READAHEAD_H
#define ACLB_IO_READAHEAD_H

#include <linux/workqueue.h>

struct aclb_block;
struct aclb_fill;
struct aclb_io;
struct aclb_pool;

/* Part of a fill.  The block's lock guards it. */
struct aclb_readahead {
	struct delayed_work work;
	unsigned long expires;	/* in jiffies, once fetched */
	bool fetched;
	bool spent;		/* it is to end as soon as it is fetched */
	u8 guess;		/* see policy/prefetch.h */
	u16 owner;		/* the tag of the stream that guessed */
};

/* Whether a locked block that was refused a slot may have such a fill, for @io. */
bool aclb_readahead_allowed(struct aclb_block *block, const struct aclb_io *io);

/* With the block's lock. */
void aclb_readahead_init(struct aclb_fill *fill, const struct aclb_io *io);

/* Likewise, when @io has joined the fill's readers, or its waiters if @waits. */
void aclb_readahead_joined(struct aclb_fill *fill, const struct aclb_io *io, bool waits);

/* The buffer has the origin's data.  Any context. */
void aclb_readahead_fetched(struct aclb_fill *fill);

/* Have them all end without waiting for more reads.  Process context. */
void aclb_readahead_end_all(struct aclb_pool *pool);

#endif /* ACLB_IO_READAHEAD_H */
