/* SPDX-License-Identifier: GPL-2.0-only */
/* Which sectors of which devices something takes. */
#ifndef ACLB_PINS_FOOTPRINT_H
#define ACLB_PINS_FOOTPRINT_H

#include <sys/types.h>

#include "lib/util/ranges.h"

/* It is empty when zeroed. */
struct footprint {
	size_t count;
	struct place {
		dev_t device;
		struct ranges ranges;
	} *places;
};

/* Those on @device, which is added if it is new. */
struct ranges *footprint_on(struct footprint *footprint, dev_t device);
void footprint_free(struct footprint *footprint);

/* Add to @volumes where @footprint lies on the volumes below it.  @path is for complaints. */
bool footprint_lower(const struct footprint *footprint, struct footprint *volumes,
		     const char *path);

/* files.c: add a file, or a folder with all that it has on its filesystem. */
bool footprint_of_files(struct footprint *footprint, const char *path);

/* btrfs.c: add the addresses @ranges, in sectors, of the filesystem that has @path. */
bool footprint_of_btrfs(struct footprint *footprint, const struct ranges *ranges, const char *path);

#endif /* ACLB_PINS_FOOTPRINT_H */
