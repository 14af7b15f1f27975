// SPDX-License-Identifier: GPL-2.0-only
/* One transfer at a time, with the caches of the vmalloc mapping kept in step. */

#include <linux/highmem.h>

#include "metadata.h"
#include "transfer.h"

static int move(struct aclb_member *member, blk_opf_t opf, bool patient, sector_t sector,
		void *data, size_t bytes)
{
	struct aclb_transfer transfer;

	flush_kernel_vmap_range(data, bytes);
	aclb_transfer_init(&transfer, member->pool, NULL);
	transfer.patient = patient;
	aclb_transfer_memory(&transfer, opf | REQ_META, member, sector, data, bytes);
	aclb_transfer_wait(&transfer);
	invalidate_kernel_vmap_range(data, bytes);
	return transfer.failed ? -EIO : 0;
}

int aclb_metadata_read(struct aclb_member *member, sector_t sector, void *data, size_t bytes)
{
	return move(member, REQ_OP_READ, false, sector, data, bytes);
}

int aclb_metadata_read_patiently(struct aclb_member *member, sector_t sector, void *data,
				 size_t bytes)
{
	return move(member, REQ_OP_READ, true, sector, data, bytes);
}

int aclb_metadata_write(struct aclb_member *member, blk_opf_t flags, sector_t sector, void *data,
			size_t bytes)
{
	return move(member, REQ_OP_WRITE | REQ_SYNC | flags, true, sector, data, bytes);
}

int aclb_member_flush(struct aclb_member *member)
{
	return aclb_metadata_write(member, REQ_PREFLUSH, 0, NULL, 0);
}
