/* SPDX-License-Identifier: GPL-2.0-only */
/* What a device says about a pool, read without the module.  All are quiet. */
#ifndef ACLB_HOST_PROBE_H
#define ACLB_HOST_PROBE_H

#include "format/copies.h"
#include "format/identity.h"
#include "lib/device/device.h"

struct superblocks {
	struct aclb_copies copies;
	struct aclb_super best;		/* if there is one */
};

/*
 * True if a copy is valid.  @raw, if not NULL, gets that copy as it is on the
 * device, and has ACLB_SUPER_MAX_BYTES.
 */
bool read_superblocks(const struct device *device, struct superblocks *supers, void *raw);

/* The same, for a device that is not open. */
bool peek_superblocks(const char *path, struct superblocks *supers);

struct directory {
	size_t count;
	struct aclb_volume_info *volumes;	/* as aclb_super_volume() counts them */
};

/* What the member at @path says; none if it cannot be read. */
struct directory peek_directory(const char *path);

static inline void directory_free(struct directory *directory)
{
	free(directory->volumes);
}

/* See aclb_origin_match(). */
enum aclb_origin_match compare_origin(const struct device *device,
				      const struct aclb_volume_info *volume, unsigned int *proof);

/* See aclb_fingerprint_fill(). */
void retake_fingerprint(const struct device *device, struct aclb_fingerprint *print, u64 lasting);

#endif /* ACLB_HOST_PROBE_H */
