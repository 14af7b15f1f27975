/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An origin, and the mapped device through which the workload reaches it.
 *
 * The device is there whether or not the pool has the volume, so that the same model
 * follows the data into the pool and out again.
 */
#ifndef POWERCUT_VOLUME_H
#define POWERCUT_VOLUME_H

#include "device.h"
#include "workload.h"

enum mode { WRITETHROUGH, WRITEBACK, WRITEAROUND, PASSTHROUGH, NR_MODES };

extern const char * const mode_names[NR_MODES];

enum place {
	OUTSIDE,	/* the table is dm-linear's */
	IN_PLACE,	/* cached, but not in the directory */
	ATTACHED,
	FIRST,		/* the pool's own table maps it */
};

struct volume {
	const char *name;
	unsigned int disk;
	struct device *device;
	struct span *span;
	enum mode mode;		/* while it is attached or first */
	enum place place;
	bool in_doubt;		/* a cut fell while it entered or left the directory */
	bool given_up;		/* its dirty data may be gone */
	bool away;		/* it is not to be started */
};

/* Makes the origin's data known to the model, by writing all of it. */
void volume_prefill(struct volume *volume);

/* Gives any but the first volume the table for its place. */
bool volume_activate(struct volume *volume, const struct device *pool);
void volume_open(struct volume *volume);
void volume_close(struct volume *volume);

/* The workload must have stopped. */
void volume_stop(struct volume *volume);

/* Its line in the answer to the message "volumes", or NULL. */
const char *volume_line(const struct volume *volume, const char *listing);

unsigned long long volume_dirty_sectors(const struct volume *volume, const struct device *pool);

/* Checks a starting pool's @listing against what was acknowledged, and settles any doubt. */
void volume_reconcile(struct volume *volume, const char *listing);

void volume_verify(const struct volume *volume, bool origin_too, unsigned int hot_first,
		   struct rng *rng);

#endif
