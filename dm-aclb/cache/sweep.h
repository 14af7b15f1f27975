/* SPDX-License-Identifier: GPL-2.0-only */
/* Going over all that is cached of a range of addresses. */
#ifndef ACLB_CACHE_SWEEP_H
#define ACLB_CACHE_SWEEP_H

#include "cache/cache.h"

enum aclb_sweep_action {
	ACLB_SWEEP_LOOK,
	ACLB_SWEEP_RELEASE,	/* anchors */
	ACLB_SWEEP_DOUBT,	/* clean data becomes hints */
	ACLB_SWEEP_DROP_CLEAN,
	ACLB_SWEEP_DROP_ALL,
};

/*
 * Addresses [@first, @end) are of one volume.  Dropping also invalidates them for what is
 * in flight.  Returns true if the range has dirty sectors, or had them.  It blocks, and
 * the caller must keep blocks from being moved meanwhile.
 */
bool aclb_cache_sweep(struct aclb_cache *cache, sector_t first, sector_t end,
		      enum aclb_sweep_action action);

#endif /* ACLB_CACHE_SWEEP_H */
