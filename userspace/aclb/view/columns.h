/* SPDX-License-Identifier: GPL-2.0-only */
/* Values as the tables of status and top show them.  What is unknown is "-". */
#ifndef ACLB_VIEW_COLUMNS_H
#define ACLB_VIEW_COLUMNS_H

#include "lib/pool/snapshot.h"
#include "lib/util/user_text.h"

#define PAGE_COLUMNS	80

/* None of these is wider than 5.  A negative @part is unknown. */
struct words in_percent(double part, double whole);	/* "42%" */
struct words member_latency(const struct member_snapshot *member);
struct words member_fill(const struct member_snapshot *member);
struct words member_wear(const struct member_snapshot *member);

struct cell member_label(const struct member_snapshot *member, unsigned int columns);

/* People know the first volume by its pool's name. */
const char *volume_label(const struct pool_snapshot *pool, const struct volume_snapshot *volume);

/* Its mode or "in place"; or its state, if it is not running.  At most 12 wide. */
const char *volume_way(const struct volume_snapshot *volume);

/* People know an unnamed stream by its volume and cgroup, not by their numbers. */
struct cell stream_label(const struct stream_snapshot *stream, unsigned int columns);

/* Such as "DEGRADED, writeback, SUSPENDED", or "ok, 4 volumes". */
struct cell pool_condition(const struct pool_snapshot *pool);

/* Such as "ok, writeback", or "ABSENT". */
struct cell volume_condition(const struct pool_snapshot *pool,
			     const struct volume_snapshot *volume);

#endif /* ACLB_VIEW_COLUMNS_H */
