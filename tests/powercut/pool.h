/* SPDX-License-Identifier: GPL-2.0-only */
/* The pool under test: its disks, its table and its volumes. device.h says how steps end. */
#ifndef POWERCUT_POOL_H
#define POWERCUT_POOL_H

#include "volume.h"

#define MAX_MEMBERS	5
#define SHORTEST_WINDOW	8
#define TICK_MS		10

enum kind {
	WITH_FIRST,	/* the aclb target, and two named volumes */
	ALL_NAMED,	/* aclb-pool, and three */
	FORMAT_1,	/* as the first kind, once it has been upgraded */
	LINEAR,		/* no pool: every volume stays outside */
};

/* What the caller decides about a pool. The rest follows from the seed. */
struct plan {
	enum kind kind;
	enum mode mode;
	bool keep_mode;			/* every volume has that mode, and no cut changes it */
	bool witness;			/* as soon as its format allows */
	unsigned int copies;
	const char *origin_options;
	const char *member_options;
};

struct member {
	unsigned int disk;
	unsigned int sectors;
	bool missing;			/* written "-" */
};

struct pool {
	struct plan plan;
	struct rng rng;
	struct geometry geometry;
	struct device device;
	struct device volume_devices[NR_VOLUMES];
	struct volume volumes[NR_VOLUMES];
	struct member members[MAX_MEMBERS];
	unsigned int nr_members;
	unsigned int nr_disks;		/* ever made; the origins come first */
	unsigned int witness;		/* a disk */
	unsigned int write_cache_percent;
	unsigned int dirty_high;
	unsigned int dirty_low;
	unsigned int window;		/* the ticks of quiet after which it counts as idle */
	const char *pricing;
	bool pins;			/* ranges are pinned, warmed and released amid the work */
	bool sleeps;
	bool paged;
	bool verify_always;
	const char *balancing;		/* ten words of the table */
	unsigned int format;
	unsigned int cuts;
	unsigned long long checksum_errors;	/* at the last look, such as at a cut */
	bool witnessed;			/* it has been given its witness since it started */
	bool deceived;			/* a member has been made to return wrong data */
	bool running;			/* its start has ended */
	bool upgrading;			/* a cut may have left either format */
	bool joining;			/* a member may be blank, so the table must not change */
	bool may_be_dirty;
	bool may_have_failed;		/* the test has harmed a member that is still listed */
};

#define for_each_volume(each, pool) \
	for (struct volume *(each) = (pool)->volumes; (each) < &(pool)->volumes[NR_VOLUMES]; \
	     (each)++)

struct status {
	unsigned long long dirty_bytes;
	unsigned long long lone_bytes;
	unsigned long long warming_bytes;
	unsigned long long scrub_bytes;
	unsigned long long unsettled_bytes;
	unsigned int silent_members;
	unsigned int format;
	char members[MAX_MEMBERS + 1];
};

/* Makes the disks and fills the origins. Any but format 1 is formatted when it first starts. */
void pool_create(struct pool *pool, const struct plan *plan, unsigned int seed);
void pool_destroy(struct pool *pool);

/* These change the next table. */
void pool_append_blank(struct pool *pool);
void pool_leave_out(struct pool *pool, unsigned int index);
void pool_draw_dirty_marks(struct pool *pool);
void pool_set_mode(struct pool *pool, struct volume *volume, enum mode mode);

/* Starts the pool, and every volume that is not away. */
void pool_start(struct pool *pool);
void pool_reload(struct pool *pool);

/* Starts or reloads one volume of a running pool. */
void pool_activate(struct pool *pool, struct volume *volume);

/* Whether a volume's device holds the pool's, so that no reload may change the members. */
bool pool_is_held(const struct pool *pool);

/* Returns false if power is off. */
bool pool_status(const struct pool *pool, struct status *status);

/* Stops the workload and removes the devices: a clean stop, if power lasts. */
void pool_stop(struct pool *pool);

/* Cuts power unless it is off already, removes the devices and restores power. */
void pool_crash(struct pool *pool);

/* Starts the workload, or changes its mix. */
void pool_work(struct pool *pool);
void pool_work_on(struct pool *pool, enum focus focus);
void pool_verify(struct pool *pool, bool origin_too);

#endif
