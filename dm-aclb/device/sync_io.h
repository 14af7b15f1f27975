/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Blocking I/O between a member and vmalloc memory, aligned to ACLB_PAGE_BYTES.  It is not
 * counted in the load.  After an error from a member that has failed, the memory must only be
 * freed: see silence.h.
 */
#ifndef ACLB_DEVICE_SYNC_IO_H
#define ACLB_DEVICE_SYNC_IO_H

#include "device/member.h"

struct aclb_sector_run {
	sector_t first;
	sector_t sectors;
};

int aclb_sync_bios_create(struct bio_set *bios);

/* Read a page, and wait for as long as that takes. */
void aclb_member_probe(struct aclb_member *member);

/* If it @retries, it waits out transient errors. */
int aclb_sync_read(struct aclb_member *member, bool retries, sector_t sector, void *data,
		   size_t bytes);

/* Whether it can be read just now. */
bool aclb_member_answers(struct aclb_member *member);

/* These two always wait out transient errors.  @flags may have REQ_FUA. */
int aclb_sync_write(struct aclb_member *member, blk_opf_t flags, sector_t sector, void *data,
		    size_t bytes);
int aclb_member_flush(struct aclb_member *member);

/* It is only advice to the SSD, so an error is ignored, and one that has failed is left alone. */
void aclb_sync_discard(struct aclb_member *member, const struct aclb_sector_run *runs,
		       unsigned int count);

#endif /* ACLB_DEVICE_SYNC_IO_H */
