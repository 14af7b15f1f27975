/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether a device is the origin of a volume. */
#ifndef ACLB_FORMAT_IDENTITY_H
#define ACLB_FORMAT_IDENTITY_H

#include "directory.h"

#define ACLB_SAMPLE_BYTES	(ACLB_SAMPLE_SECTORS * ACLB_SECTOR_BYTES)

enum aclb_origin_match {
	ACLB_ORIGIN_SAME,
	ACLB_ORIGIN_WRITTEN,	/* on its own, since a clean stop */
	ACLB_ORIGIN_WRONG,
	ACLB_ORIGIN_UNREADABLE,
};

/* A device, and what it has at the sectors of a fingerprint. */
struct aclb_candidate {
	u64 sectors;
	u32 device_number;	/* encoded as stat() gives it */
	u64 readable;		/* mask of samples */
	const void *samples;	/* one after another */
};

/* With this seed, zeroes give 0. */
static inline u32 aclb_sample_checksum(const void *samples, unsigned int i)
{
	return aclb_crc32c(0, (const u8 *)samples + (size_t)i * ACLB_SAMPLE_BYTES,
			   ACLB_SAMPLE_BYTES);
}

/* @proof, if not NULL, is set to how many samples match and are not zeroes. */
enum aclb_origin_match aclb_origin_match(const struct aclb_volume_info *volume,
					 const struct aclb_candidate *candidate,
					 unsigned int *proof);

/*
 * Whether a volume, which may be @dirty, must not use an origin that compares as @match.
 * @accept is the operator's word that it is the right one.
 */
bool aclb_origin_refused(enum aclb_origin_match match, bool dirty, bool accept);

/*
 * Complete @print, of which only the sectors are chosen, from what @origin has there.
 * Unreadable samples are dropped.  Only those in the mask @lasting may be witnesses.
 */
void aclb_fingerprint_fill(struct aclb_fingerprint *print, const struct aclb_candidate *origin,
			   u64 lasting);

#endif /* ACLB_FORMAT_IDENTITY_H */
