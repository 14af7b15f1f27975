/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A group of bios to any of the pool's devices, with one completion.
 *
 * Adding to a transfer needs process context.  It may wait for a bio, but is
 * sure to get one, also inside the target's map function.
 */
#ifndef ACLB_TRANSFER_TRANSFER_H
#define ACLB_TRANSFER_TRANSFER_H

#include <linux/completion.h>

#include "cache/block.h"
#include "device/origin.h"
#include "transfer/buffer.h"
#include "transfer/cgroup_queue.h"

/* What the transfers of one volume share, or those that the pool makes for itself. */
struct aclb_transfers {
	struct aclb_cache *cache;
	struct aclb_origin *origin;	/* NULL for the pool */
	struct workqueue_struct *retry_wq;
	struct aclb_cgroup_queues *queues;	/* NULL for the pool */
	struct bio_set *bios;	/* its own, since an origin may keep them all */
	atomic_t orphans;	/* of those: see device/silence.h */
};

struct aclb_transfer {
	struct aclb_transfers *shared;
	void (*done)(struct aclb_transfer *transfer);
	atomic_t pending;
	struct completion finished;

	/* May be set before adding. */
	const struct aclb_submitter *submitter;	/* must outlast it */
	bool retries;			/* reads wait out transient errors too */
	u32 random_share;		/* for the wear model */
	enum aclb_lifetime lifetime;	/* of what it writes to slots */

	/* The outcome. */
	unsigned long failed;		/* members; see aclb_buffer_renew() */
	blk_status_t member_status;	/* of one of them */
	blk_status_t origin_status;
};

/* @done may be called in any context.  If it is NULL, use aclb_transfer_wait(). */
void aclb_transfer_init(struct aclb_transfer *transfer, struct aclb_transfers *shared,
			void (*done)(struct aclb_transfer *transfer));

/* Move sectors [@first, @end) of a block between @location, which is pinned, and @buffer. */
void aclb_transfer_run(struct aclb_transfer *transfer, blk_opf_t opf,
		       struct aclb_location location, struct aclb_buffer *buffer,
		       unsigned int first, unsigned int end);

/* Likewise for any @sectors. */
void aclb_transfer_buffer(struct aclb_transfer *transfer, blk_opf_t opf,
			  struct aclb_location location, struct aclb_buffer *buffer,
			  const unsigned long *sectors);

/* Read @sectors of the origin from the start of @block on, a block to each buffer. */
void aclb_transfer_fetch(struct aclb_transfer *transfer, aclb_block_t block,
			 struct aclb_buffer *const *buffers, unsigned int sectors);

/* Move the data of @source at @iter, which is at sector @first of the block. */
void aclb_transfer_clone(struct aclb_transfer *transfer, blk_opf_t opf,
			 struct aclb_location location, unsigned int first, struct bio *source,
			 struct bvec_iter iter);

/* Read @sectors of @slot, which is pinned, from its sector @first on. */
void aclb_transfer_page(struct aclb_transfer *transfer, struct aclb_slot *slot, unsigned int first,
			unsigned int sectors, struct page *page);

/* Move one page of a member's metadata. */
void aclb_transfer_records(struct aclb_transfer *transfer, blk_opf_t opf,
			   struct aclb_member *member, sector_t sector, struct page *page);

/* Nothing more will be added.  The transfer may be done before this returns. */
void aclb_transfer_close(struct aclb_transfer *transfer);

/* Close the transfer and block until it is done. */
void aclb_transfer_wait(struct aclb_transfer *transfer);

/* subio.c: one bio of a transfer, from its submission to its end. */

/* Set up the @bios, from which each sub-I/O's must come. */
int aclb_subios_create(struct bio_set *bios);

/* It blocks until the devices have given them all back. */
void aclb_subios_destroy(struct aclb_transfers *shared);

/* @member is NULL for the origin.  @slot is pinned by the caller, or NULL. */
void aclb_subio_submit(struct aclb_transfer *transfer, struct bio *bio, struct aclb_member *member,
		       struct aclb_slot *slot);

#endif /* ACLB_TRANSFER_TRANSFER_H */
