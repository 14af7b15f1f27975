/* SPDX-License-Identifier: GPL-2.0-only */
/* Risks that come from what a pool's devices are built on, and that the module cannot see. */
#ifndef ACLB_VIEW_HAZARDS_H
#define ACLB_VIEW_HAZARDS_H

#include "lib/pool/snapshot.h"
#include "problems.h"

/* The masks are of members. */
struct hazards {
	u64 false_mirrors;	/* share a drive with one that may hold their mirrors */
	u64 beside_origin;	/* share a drive with an origin */
	u64 plaintext;		/* are not encrypted, though an origin is */
	bool snapshots;		/* can be taken below the pool, and would lack its dirty data */

	/* In a pool with volumes to tell apart, one that each of the last two is true of. */
	const char *encrypted_volume;
	const char *snapshot_volume;
	bool of_volumes;
};

/* Of a pool that is still to be made, which may have no origin. */
struct hazards hazards_of_plan(const struct pool_table *table, bool writeback, unsigned int copies);

/* They last as long as @pool. */
struct hazards hazards_of_pool(const struct pool_snapshot *pool);

void hazards_describe(const struct hazards *hazards, const char *name, struct problems *problems);
void hazards_print(const struct hazards *hazards, const char *name, FILE *out);

/* Print those of the running pool or volume @name on standard error. */
void hazards_warn(const char *name);

/* Whether caching @origin on @ssd undoes the origin's encryption. */
bool exposes_plaintext(dev_t origin, dev_t ssd);

#endif /* ACLB_VIEW_HAZARDS_H */
