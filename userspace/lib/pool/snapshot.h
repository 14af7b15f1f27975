/* SPDX-License-Identifier: GPL-2.0-only */
/* What the status, sysfs and the daemon say at one moment.  The views read nothing else. */
#ifndef ACLB_LIB_POOL_SNAPSHOT_H
#define ACLB_LIB_POOL_SNAPSHOT_H

#include "verdicts.h"
#include "volume_snapshot.h"

enum member_state { ACTIVE, DRAINING, DRAINED, FAILED, MISSING, NR_MEMBER_STATES };

extern const char *const member_state_names[NR_MEMBER_STATES];

struct member_snapshot {
	dev_t device;
	char *path;		/* NULL if it is missing */
	enum member_state state;
	bool measured;		/* it has figures: it is there, and so is sysfs */
	u64 figures[NR_MEMBER_FIGURES];
	u64 lacking;		/* a mask of those that the module is too old to have */
	u64 grown_bytes;	/* room that its device has gained; see snapshot_inspect() */
};

struct stream_snapshot {
	char *name;
	char *cgroup;		/* empty if it has none, as are the next two */
	char *range;
	char *volume;
	char *regime;
	bool named;		/* by the operator */
	double dispersion;
	u64 figures[NR_STREAM_FIGURES];
};

struct pool_snapshot {
	char *name;
	char *origin;			/* of its first volume; NULL for an aclb-pool */
	u64 origin_bytes;
	struct field uuid;
	struct field state;
	struct field mode;
	bool suspended;			/* then there is no sysfs, and no stream is seen */
	unsigned int dirty_copies;	/* 0 without sysfs */
	unsigned int block_sectors;	/* likewise */
	char *page_ram_mib;		/* a number or "auto"; NULL without sysfs */
	u64 figures[NR_POOL_FIGURES];
	u64 lacking;			/* as for a member */
	unsigned int nr_members;
	struct member_snapshot members[ACLB_MAX_MEMBERS];
	struct volume_snapshots volumes;
	bool narrowed;			/* to one volume, and its streams */
	unsigned int nr_streams;
	struct stream_snapshot *streams;	/* by name */
	struct verdicts verdicts;		/* none without the daemon */
};

struct snapshot {
	double taken;			/* as now() */
	unsigned int nr_pools;
	struct pool_snapshot *pools;	/* by name */
};

#define for_each_pool(pool, snapshot) \
	for (struct pool_snapshot *(pool) = (snapshot)->pools; \
	     (pool) < (snapshot)->pools + (snapshot)->nr_pools; (pool)++)

#define for_each_volume(volume, pool) \
	for (struct volume_snapshot *(volume) = (pool)->volumes.list; \
	     (volume) < (pool)->volumes.list + (pool)->volumes.count; (volume)++)

/* What a user has asked to see.  Both are NULL for everything. */
struct subject {
	char *pool;
	char *volume;			/* NULL for all of the pool */
};

/* Dies unless @argument names a pool that is running, or a volume of one. */
struct subject subject_called(const char *argument);
void subject_free(struct subject *subject);

/* Of the pool @name, if it is running, or with NULL of all. */
void snapshot_take(struct snapshot *snapshot, const char *name);
void snapshot_free(struct snapshot *snapshot);

/* The same.  If a volume is asked for and has gone, it has no pool. */
void snapshot_take_of(struct snapshot *snapshot, const struct subject *subject);

/* Add what costs a look at each device: the volumes' paths and status, and what has grown. */
void snapshot_inspect(struct snapshot *snapshot);

/* A figure that is not known is 0. */
bool pool_knows(const struct pool_snapshot *pool, enum pool_figure figure);
bool member_knows(const struct member_snapshot *member, enum member_figure figure);

/* Whether it is in service, and is known to have none of whole blocks. */
bool member_lacks_checksums(const struct member_snapshot *member);

bool pool_is_healthy(const struct pool_snapshot *pool);

/* Whether it is a first volume that is there, and no other: then the two are shown as one. */
bool pool_is_one_volume(const struct pool_snapshot *pool);

/* Both are false unless a running volume's mode is writeback.  The first causes the second. */
bool pool_lacks_drives(const struct pool_snapshot *pool);
bool pool_writes_through(const struct pool_snapshot *pool);

unsigned int members_in_state(const struct pool_snapshot *pool, enum member_state state);

/* NULL if there is none. */
const struct stream_snapshot *stream_called(const struct pool_snapshot *pool, const char *name);

static inline bool pool_shows_tenant(const struct pool_snapshot *pool,
				     const struct verdict *verdict)
{
	return !pool->narrowed || stream_called(pool, verdict->tenant);
}

#endif /* ACLB_LIB_POOL_SNAPSHOT_H */
