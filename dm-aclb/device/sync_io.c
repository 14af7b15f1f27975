// SPDX-License-Identifier: GPL-2.0-only
/* The bio is on the stack, so this needs no memory and no pool. */

#include <linux/highmem.h>
#include <linux/vmalloc.h>

#include "device/sync_io.h"

static blk_status_t move_once(struct aclb_member *member, blk_opf_t opf, sector_t sector,
			      void *data, size_t bytes)
{
	struct block_device *bdev = member->dev->bdev;
	struct aclb_vectors *vectors = member->vectors;
	struct bio_vec vector;
	size_t done, length;
	struct bio bio;

	if (bytes > ACLB_PAGE_BYTES) {
		mutex_lock(&vectors->lock);
		bio_init(&bio, bdev, vectors->array, ARRAY_SIZE(vectors->array), opf | REQ_META);
	} else {
		bio_init(&bio, bdev, &vector, 1, opf | REQ_META);
	}
	bio.bi_iter.bi_sector = sector;
	for (done = 0; done < bytes; done += length) {
		length = min_t(size_t, bytes - done, PAGE_SIZE - offset_in_page(data + done));
		__bio_add_page(&bio, vmalloc_to_page(data + done), length,
			       offset_in_page(data + done));
	}
	flush_kernel_vmap_range(data, bytes);
	submit_bio_wait(&bio);
	invalidate_kernel_vmap_range(data, bytes);
	bio_uninit(&bio);
	if (bytes > ACLB_PAGE_BYTES)
		mutex_unlock(&vectors->lock);
	return bio.bi_status;
}

static blk_status_t move(struct aclb_member *member, blk_opf_t opf, bool retries, sector_t sector,
			 void *data, size_t bytes)
{
	blk_status_t status = move_once(member, opf, sector, data, bytes);
	unsigned long first_error = jiffies, delay;

	while (status && retries && (delay = aclb_retry_delay(member, status, first_error))) {
		schedule_timeout_uninterruptible(delay);
		status = move_once(member, opf, sector, data, bytes);
	}
	return status;
}

static int move_all(struct aclb_member *member, blk_opf_t opf, bool retries, sector_t sector,
		    void *data, size_t bytes)
{
	size_t done;

	for (done = 0; done < bytes; done += ACLB_SCRATCH_BYTES)
		if (move(member, opf, retries, sector + to_sector(done), data + done,
			 min_t(size_t, bytes - done, ACLB_SCRATCH_BYTES)))
			return -EIO;
	return 0;
}

int aclb_sync_read(struct aclb_member *member, bool retries, sector_t sector, void *data,
		   size_t bytes)
{
	return move_all(member, REQ_OP_READ, retries, sector, data, bytes);
}

int aclb_sync_write(struct aclb_member *member, blk_opf_t flags, sector_t sector, void *data,
		    size_t bytes)
{
	return move_all(member, REQ_OP_WRITE | REQ_SYNC | flags, true, sector, data, bytes);
}

bool aclb_member_answers(struct aclb_member *member)
{
	return !aclb_sync_read(member, false, 0, member->test_page, ACLB_PAGE_BYTES) ||
	       !aclb_sync_read(member, false, ACLB_SUPER_SPACING, member->test_page,
			       ACLB_PAGE_BYTES);
}

static blk_status_t flush(struct aclb_member *member, bool retries)
{
	return move(member, REQ_OP_WRITE | REQ_SYNC | REQ_PREFLUSH, retries, 0, NULL, 0);
}

/*
 * A device that is backed by a file reports data that it could not store just once,
 * as an unspecified error.  So that is taken for the path's only if reads fail too.
 */
int aclb_member_flush(struct aclb_member *member)
{
	blk_status_t status = flush(member, false);

	if (status && aclb_status_transient(status) &&
	    (status != BLK_STS_IOERR || !aclb_member_answers(member)))
		status = flush(member, true);
	return status ? -EIO : 0;
}
