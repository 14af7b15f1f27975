/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Reading a block's copies into a buffer, and verifying what comes.  The owner sets @transfer
 * up, asks for sectors, waits for the transfer, and then has them checked.  All of it needs
 * process context.
 */
#ifndef ACLB_TRANSFER_RETRIEVAL_H
#define ACLB_TRANSFER_RETRIEVAL_H

#include "cache/range_lock.h"
#include "transfer/transfer.h"

struct aclb_retrieval {
	struct aclb_transfer *transfer;
	struct aclb_buffer *buffer;
	aclb_block_t block;
	/* With this granted, no write can be the cause of a mismatch, so the copy is blamed. */
	const struct aclb_range_lock *range;

	struct list_head pieces;	/* that are being read */
	bool unverified;		/* slots are taken as they come */
	ACLB_DECLARE_SECTORS(asked);	/* loaded, or in one of the pieces */

	/* The outcome. */
	ACLB_DECLARE_SECTORS(loaded);
	ACLB_DECLARE_SECTORS(damaged);	/* dirty, and in some copy that was blamed */
	unsigned long blamed;		/* the members of those; they are not counted again */
	bool mismatched;
};

void aclb_retrieval_init(struct aclb_retrieval *retrieval, struct aclb_transfer *transfer,
			 struct aclb_buffer *buffer, aclb_block_t block);

/* Start reading those of the @wanted sectors that @members have, and that are not asked for. */
void aclb_retrieve(struct aclb_retrieval *retrieval, const unsigned long *wanted,
		   unsigned long members);

/* Start reading all that slot @nr of member @id has of the block, whole or in cells. */
void aclb_retrieve_slot(struct aclb_retrieval *retrieval, unsigned int id, u32 nr);

/* Once the transfer is done.  A copy that is blamed loses the sector if that is clean. */
void aclb_retrieval_check(struct aclb_retrieval *retrieval);

/*
 * Load what is still missing of the @wanted sectors from any of @members, and after an error
 * @step sectors at a time.  It needs the range lock, and blocks.
 */
void aclb_retrieval_salvage(struct aclb_retrieval *retrieval, const unsigned long *wanted,
			    unsigned long members, unsigned int step);

#endif /* ACLB_TRANSFER_RETRIEVAL_H */
