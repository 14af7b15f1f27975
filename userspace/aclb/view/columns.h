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

/* People know an unnamed stream by its cgroup, not by that one's number. */
struct cell stream_label(const struct stream_snapshot *stream, unsigned int columns);

/* Such as "DEGRADED, writeback, SUSPENDED". */
struct cell pool_condition(const struct pool_snapshot *pool);

#endif /* ACLB_VIEW_COLUMNS_H */
