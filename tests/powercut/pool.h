/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The pool under test: its disks, its table and its mapped device.
 *
 * Power may go at any moment. A step that fails while it is on fails the test;
 * once it is off, steps do what they can and return, so that a scenario reads
 * the same wherever the cut falls.
 */
#ifndef POWERCUT_POOL_H
#define POWERCUT_POOL_H

#include "journal.h"
#include "workload.h"

#define MAX_MEMBERS 5

enum mode { WRITETHROUGH, WRITEBACK, WRITEAROUND, PASSTHROUGH, NR_MODES };

extern const char * const mode_names[NR_MODES];

/* What the caller decides about a pool. The rest follows from the seed. */
struct plan {
	enum mode mode;
	unsigned int copies;
	bool linear;			/* dm-linear over the origin stands in for the target */
	const char *origin_options;
	const char *member_options;
};

struct member {
	unsigned int disk;
	bool missing;			/* written "-" */
};

struct pool {
	struct plan plan;
	struct rng rng;
	struct geometry geometry;
	struct member members[MAX_MEMBERS];
	unsigned int nr_members;
	unsigned int nr_disks;		/* ever made; disk 0 is the origin */
	unsigned int write_cache_percent;
	unsigned int dirty_high;
	unsigned int dirty_low;
	const char *balancing;		/* ten words of the table */
	unsigned int cuts;
	int fd;				/* -1 unless the device runs */
	bool created;			/* the mapped device exists */
	bool joining;			/* a member may be blank, so the table must not change */
	bool may_be_dirty;
	bool may_have_failed;		/* the test has harmed a member that is still listed */
};

struct status {
	unsigned long long dirty_bytes;
	unsigned long long lone_bytes;
	char members[MAX_MEMBERS + 1];
};

/* Makes the disks and fills the origin. The pool is formatted when it first starts. */
void pool_create(struct pool *pool, const struct plan *plan, unsigned int seed);
void pool_destroy(struct pool *pool);

/* These change the next table. */
void pool_append_blank(struct pool *pool);
void pool_leave_out(struct pool *pool, unsigned int index);
void pool_draw_dirty_marks(struct pool *pool);
void pool_set_mode(struct pool *pool, enum mode mode);

void pool_start(struct pool *pool);
void pool_reload(struct pool *pool);
void pool_suspend_and_resume(struct pool *pool);
PRINTF_LIKE void pool_message(const char *format, ...);

/* Returns false if power is off. */
bool pool_status(const struct pool *pool, struct status *status);

/* Stops the workload and removes the device: a clean stop, if power lasts. */
void pool_stop(struct pool *pool);

/* Cuts power unless it is off already, removes the device and restores power. */
void pool_crash(struct pool *pool);

/* What rebalancing had done in the tables that were cut. */
void pool_print_moves(void);

/* Starts the workload, or changes its mix. */
void pool_work(struct pool *pool);
void pool_verify(struct pool *pool, bool origin_too);

#endif
