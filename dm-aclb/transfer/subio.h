/* SPDX-License-Identifier: GPL-2.0-only */
/* One bio of a transfer, from its submission to its end. */
#ifndef ACLB_TRANSFER_SUBIO_H
#define ACLB_TRANSFER_SUBIO_H

#include "transfer/transfer.h"

/* Sets up shared->bios, from which each sub-I/O's bio must come, and the queues. */
int aclb_subios_create(struct aclb_transfers *shared, struct aclb_cache *cache);

/* @member is NULL for the origin.  @slot is pinned by the caller, or NULL. */
void aclb_subio_submit(struct aclb_transfer *transfer, struct bio *bio, struct aclb_member *member,
		       struct aclb_slot *slot);

#endif /* ACLB_TRANSFER_SUBIO_H */
