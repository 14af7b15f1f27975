/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether a volume may have the origin that its table names.  It blocks, and only reads. */
#ifndef ACLB_POOL_ORIGIN_CHECK_H
#define ACLB_POOL_ORIGIN_CHECK_H

#include "core/pool.h"
#include "format/identity.h"

/* Compare it with what is @known of a volume that may be @dirty, and set @match. */
int aclb_origin_check(struct aclb_volume *volume, const struct aclb_volume_info *known, bool dirty,
		      enum aclb_origin_match *match, struct aclb_refusal *refusal);

/* Refuse a length that ends before dirty data in the index does. */
int aclb_origin_check_length(struct aclb_volume *volume, struct aclb_refusal *refusal);

/* For a constructor, once the volume has an entry in a pool that has started. */
int aclb_origin_check_entry(struct aclb_volume *volume, struct aclb_refusal *refusal);

/* For a volume that would shrink while it is being written back. */
int aclb_refuse_shrinking(struct aclb_refusal *refusal);

#endif /* ACLB_POOL_ORIGIN_CHECK_H */
