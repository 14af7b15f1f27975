// SPDX-License-Identifier: GPL-2.0-only
/* One transfer at a time, with the caches of the vmalloc mapping kept in step. */

#include <linux/highmem.h>

#include "device/sync_io.h"
#include "transfer/transfer.h"

static blk_status_t move(struct aclb_member *member, blk_opf_t opf, bool retries, sector_t sector,
			 void *data, size_t bytes)
{
	struct aclb_transfer transfer;

	flush_kernel_vmap_range(data, bytes);
	aclb_transfer_init(&transfer, member->pool, NULL);
	transfer.retries = retries;
	aclb_transfer_memory(&transfer, opf | REQ_META, member, sector, data, bytes);
	aclb_transfer_wait(&transfer);
	invalidate_kernel_vmap_range(data, bytes);
	return transfer.member_status;
}

int aclb_sync_read(struct aclb_member *member, sector_t sector, void *data, size_t bytes)
{
	return move(member, REQ_OP_READ, false, sector, data, bytes) ? -EIO : 0;
}

int aclb_sync_read_retrying(struct aclb_member *member, sector_t sector, void *data, size_t bytes)
{
	return move(member, REQ_OP_READ, true, sector, data, bytes) ? -EIO : 0;
}

int aclb_sync_write(struct aclb_member *member, blk_opf_t flags, sector_t sector, void *data,
		    size_t bytes)
{
	return move(member, REQ_OP_WRITE | REQ_SYNC | flags, true, sector, data, bytes) ? -EIO : 0;
}

bool aclb_member_answers(struct aclb_member *member)
{
	return !aclb_sync_read(member, 0, member->test_page, ACLB_PAGE_BYTES) ||
	       !aclb_sync_read(member, ACLB_SUPER_SPACING, member->test_page, ACLB_PAGE_BYTES);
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
