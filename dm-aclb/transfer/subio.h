/* SPDX-License-Identifier: GPL-2.0-only */
/* One bio of a transfer, from its submission to its end. */
#ifndef ACLB_TRANSFER_SUBIO_H
#define ACLB_TRANSFER_SUBIO_H

#include "core/pool.h"
#include "transfer/transfer.h"

enum aclb_subio_kind {
	ACLB_SUBIO_OWN,
	ACLB_SUBIO_BORROWED,	/* its pages are the submitter's */
	ACLB_SUBIO_UNCOUNTED,	/* in its device's load */
};

/* Sets up pool->bios, from which each sub-I/O's bio must come. */
int aclb_subios_create(struct aclb_pool *pool);

/* @member is NULL for the origin.  @slot is pinned by the caller, or NULL. */
void aclb_subio_submit(struct aclb_transfer *transfer, struct bio *bio, struct aclb_member *member,
		       struct aclb_slot *slot, enum aclb_subio_kind kind);

#endif /* ACLB_TRANSFER_SUBIO_H */
