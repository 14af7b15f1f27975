/* SPDX-License-Identifier: GPL-2.0-only */
/* Recognising the origin by samples of its data.  Blocks; needs pool->lock. */
#ifndef ACLB_METADATA_FINGERPRINT_H
#define ACLB_METADATA_FINGERPRINT_H

#include "core/pool.h"
#include "format/identity.h"

/* Renew pool->origin's.  The origin must be flushed, and not being written. */
void aclb_fingerprint_take(struct aclb_pool *pool);

/* Compare the origin with the one that @super describes. */
enum aclb_origin_match aclb_fingerprint_match(struct aclb_pool *pool,
					      const struct aclb_super *super);

#endif /* ACLB_METADATA_FINGERPRINT_H */
