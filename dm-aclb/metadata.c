// SPDX-License-Identifier: GPL-2.0-only
/* One transfer at a time, with the caches of the vmalloc mapping kept in step. */

#include <linux/highmem.h>

#include "metadata.h"
#include "transfer.h"

int aclb_metadata_io(struct aclb_member *member, blk_opf_t opf, sector_t sector, void *data,
		     size_t bytes)
{
	struct aclb_transfer transfer;

	flush_kernel_vmap_range(data, bytes);
	aclb_transfer_init(&transfer, member->pool, NULL);
	aclb_transfer_memory(&transfer, opf | REQ_META, member, sector, data, bytes);
	aclb_transfer_wait(&transfer);
	invalidate_kernel_vmap_range(data, bytes);
	return transfer.failed ? -EIO : 0;
}
