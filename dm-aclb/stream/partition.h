/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A named stream's claim on the cache, and the measurements that "aclb tune" sizes
 * it from.  A partition is a floor, not a place: alloc.c lets others use it while
 * it is empty, and does not let them evict the stream's blocks from it.
 */
#ifndef ACLB_STREAM_PARTITION_H
#define ACLB_STREAM_PARTITION_H

#include <linux/spinlock.h>

#include "base/types.h"
#include "policy/curve.h"

struct aclb_miss_curve {
	spinlock_t lock;	/* guards @curve; process context only */
	struct aclb_curve curve;
};

struct aclb_partition {
	u32 slots;		/* 0 if the stream has none */
	struct aclb_miss_curve *misses;	/* from its first size until the pool is freed */
};

static inline u32 aclb_partition_slots(const struct aclb_partition *partition)
{
	return READ_ONCE(partition->slots);
}

/* Call before the first size that is not 0.  May block, and cannot fail. */
void aclb_partition_prepare(struct aclb_partition *partition);

/* Calls must not overlap.  Growing from 0 starts the curve afresh. */
void aclb_partition_resize(struct aclb_partition *partition, u32 slots, u32 pool_slots);

/* A line of bytes and misses for each point of the curve.  Not during a resize. */
ssize_t aclb_partition_show_curve(struct aclb_partition *partition, u32 block_bytes, char *buf);

/* Count a read or write of @block in the curve.  Process context. */
void aclb_partition_note(struct aclb_partition *partition, aclb_block_t block, bool read);

#endif /* ACLB_STREAM_PARTITION_H */
