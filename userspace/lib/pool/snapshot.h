/* SPDX-License-Identifier: GPL-2.0-only */
/* What the status, sysfs and the daemon say at one moment.  The views read nothing else. */
#ifndef ACLB_LIB_POOL_SNAPSHOT_H
#define ACLB_LIB_POOL_SNAPSHOT_H

#include "figures.h"
#include "running.h"
#include "verdicts.h"

enum member_state { ACTIVE, DRAINING, DRAINED, FAILED, MISSING, NR_MEMBER_STATES };

extern const char *const member_state_names[NR_MEMBER_STATES];

struct member_snapshot {
	dev_t device;
	char *path;		/* NULL if it is missing */
	enum member_state state;
	bool measured;		/* it has figures: it is there, and so is sysfs */
	u64 figures[NR_MEMBER_FIGURES];
	u64 lacking;		/* a mask of those that the module is too old to have */
};

struct stream_snapshot {
	char *name;
	char *cgroup;		/* empty if it has none, as is the range */
	char *range;
	char *regime;
	bool named;		/* by the operator */
	double dispersion;
	u64 figures[NR_STREAM_FIGURES];
};

struct pool_snapshot {
	char *name;
	char *origin;
	dev_t origin_device;
	u64 origin_bytes;
	struct field uuid;
	struct field state;
	struct field mode;
	bool suspended;			/* then there is no sysfs, and no stream is seen */
	unsigned int dirty_copies;	/* 0 without sysfs */
	u64 figures[NR_POOL_FIGURES];
	u64 lacking;			/* as for a member */
	unsigned int nr_members;
	struct member_snapshot members[ACLB_MAX_MEMBERS];
	unsigned int nr_streams;
	struct stream_snapshot *streams;	/* by name */
	struct verdicts verdicts;		/* none without the daemon */
};

struct snapshot {
	double taken;			/* as now() */
	unsigned int nr_pools;
	struct pool_snapshot *pools;	/* by name */
};

/* The pool's own name, for free().  Dies unless @argument names one that is running. */
char *snapshot_name(const char *argument);

/* Of the pool @name, if it is running, or with NULL of all. */
void snapshot_take(struct snapshot *snapshot, const char *name);
void snapshot_free(struct snapshot *snapshot);

/* A figure that is not known is 0. */
bool pool_knows(const struct pool_snapshot *pool, enum pool_figure figure);
bool member_knows(const struct member_snapshot *member, enum member_figure figure);

bool pool_is_healthy(const struct pool_snapshot *pool);

/* Both are false unless the mode is writeback.  The first is one cause of the second. */
bool pool_lacks_drives(const struct pool_snapshot *pool);
bool pool_writes_through(const struct pool_snapshot *pool);

unsigned int members_in_state(const struct pool_snapshot *pool, enum member_state state);

/* NULL if there is none. */
const struct stream_snapshot *stream_called(const struct pool_snapshot *pool, const char *name);

#endif /* ACLB_LIB_POOL_SNAPSHOT_H */
