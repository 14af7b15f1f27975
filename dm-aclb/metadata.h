/* SPDX-License-Identifier: GPL-2.0-only */
/* Blocking I/O between a member and vmalloc memory, such as pool->scratch. */
#ifndef ACLB_METADATA_H
#define ACLB_METADATA_H

#include "pool.h"

int aclb_metadata_io(struct aclb_member *member, blk_opf_t opf, sector_t sector, void *data,
		     size_t bytes);

#endif /* ACLB_METADATA_H */
