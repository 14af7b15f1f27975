/* SPDX-License-Identifier: GPL-2.0-only */
/* The pool's side of its witness: see format/witness.h.  All of this blocks. */
#ifndef ACLB_METADATA_WITNESS_H
#define ACLB_METADATA_WITNESS_H

#include "core/pool.h"

/* The table option and the message. */
#define ACLB_WITNESS_KEY	"witness"

struct aclb_witness {
	struct mutex lock;		/* held over its I/O */
	struct aclb_blockdev *dev;	/* or NULL; changed under pool->lock too */
	u64 number;			/* that it has */
	unsigned long members;		/* that were in service then; under pool->lock */
};

/* Open the witness of the pool with @pool_uuid, or a blank device, and read its @number. */
struct aclb_blockdev *aclb_witness_open(const char *path, const u8 *pool_uuid, u64 *number,
					struct aclb_refusal *refusal);

/* Have the pool use the one at @path from its next update on, or with NULL, none.  pool->lock. */
int aclb_witness_set(struct aclb_pool *pool, const char *path, struct aclb_refusal *refusal);

/* Give it the superblocks' number.  After an error the pool has none.  Needs pool->lock. */
int aclb_witness_write(struct aclb_pool *pool);

/* Have it vouch for nobody.  An error means that it still may. */
int aclb_witness_retract(struct aclb_pool *pool);

#endif /* ACLB_METADATA_WITNESS_H */
