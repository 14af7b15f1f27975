/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Recognising an origin by samples of its data.  Those that read it block, and must hold
 * no lock of the pool's.  Without memory, they take it for unreadable.
 */
#ifndef ACLB_METADATA_FINGERPRINT_H
#define ACLB_METADATA_FINGERPRINT_H

#include "core/pool.h"
#include "format/identity.h"

/* Make a new one in @print.  The origin must be flushed, and idle. */
int aclb_fingerprint_take(struct aclb_volume *volume, struct aclb_fingerprint *print);

/* Compare the volume's origin with the one that @info describes.  See aclb_origin_match(). */
enum aclb_origin_match aclb_fingerprint_match(struct aclb_volume *volume,
					      const struct aclb_volume_info *info,
					      unsigned int *proof);

/* Whether the witnesses that a stopped volume has not written to still match. */
bool aclb_fingerprint_is_intact(struct aclb_volume *volume);

/*
 * Ask before writing to the origin.  False means that the write would destroy
 * the last witness, and must wait for aclb_health_release_witnesses().
 * Any context.
 */
bool aclb_fingerprint_may_write(struct aclb_volume *volume, sector_t sector, sector_t sectors);

#endif /* ACLB_METADATA_FINGERPRINT_H */
