/* SPDX-License-Identifier: GPL-2.0-only */
/* Having the volumes' cleaners clean the blocks that one of the pool's batches could not move. */
#ifndef ACLB_BACKGROUND_ERRANDS_H
#define ACLB_BACKGROUND_ERRANDS_H

#include "core/pool.h"
#include "policy/cleaning.h"

struct aclb_damage {
	aclb_block_t block;
	unsigned long members;	/* whose dirty data of it is damaged; there may be none */
};

struct aclb_errands {
	unsigned int count;
	struct aclb_damage blocks[ACLB_BATCH_BLOCKS];
};

/* There must be room. */
static inline void aclb_errands_add(struct aclb_errands *errands, aclb_block_t block,
				    unsigned long blamed)
{
	errands->blocks[errands->count++] = (struct aclb_damage){ block, blamed };
}

/* Empty @errands.  It sets @stuck if some failed, and @skipped if some were busy.  It blocks. */
void aclb_errands_run(struct aclb_pool *pool, struct aclb_errands *errands, bool *stuck,
		      bool *skipped);

#endif /* ACLB_BACKGROUND_ERRANDS_H */
