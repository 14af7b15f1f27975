/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How long what is written to an SSD is likely to stay.  An SSD that is told can give each kind
 * flash of its own, and then has little to move when it erases that.
 */
#ifndef ACLB_POLICY_LIFETIME_H
#define ACLB_POLICY_LIFETIME_H

#include "params.h"

/* Shortest first. */
enum aclb_lifetime {
	ACLB_LIFE_RECORDS,
	ACLB_LIFE_WRITTEN_PAGES,
	ACLB_LIFE_WRITTEN_BLOCKS,
	ACLB_LIFE_READ,		/* fills, and the pool's own copies */
	ACLB_NR_LIFETIMES
};

/* From 1 to @streams, or 0 if the SSD has none.  With few, neighbours share. */
static inline unsigned int aclb_lifetime_stream(enum aclb_lifetime lifetime, unsigned int streams)
{
	if (streams >= ACLB_NR_LIFETIMES)
		return lifetime + 1;
	return streams ? lifetime * streams / ACLB_NR_LIFETIMES + 1 : 0;
}

#endif /* ACLB_POLICY_LIFETIME_H */
