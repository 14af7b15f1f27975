/* SPDX-License-Identifier: GPL-2.0-only */
/* Recognising the origin by samples of its data. */
#ifndef ACLB_METADATA_FINGERPRINT_H
#define ACLB_METADATA_FINGERPRINT_H

#include "core/pool.h"
#include "format/identity.h"

/* Renew the volume's.  The origin must be flushed, and idle.  Blocks; needs pool->lock. */
void aclb_fingerprint_take(struct aclb_pool *pool);

/* Compare the table's origin with the one that @super describes.  Blocks. */
enum aclb_origin_match aclb_fingerprint_match(struct aclb_table *table,
					      const struct aclb_super *super);

/* Whether the witnesses that the pool has not written to still match.  Blocks. */
bool aclb_fingerprint_is_intact(struct aclb_table *table);

/*
 * Ask before writing to the origin.  False means that the write would destroy
 * the last witness, and must wait for aclb_health_release_witnesses().
 * Any context.
 */
bool aclb_fingerprint_may_write(struct aclb_volume *volume, sector_t sector, sector_t sectors);

#endif /* ACLB_METADATA_FINGERPRINT_H */
