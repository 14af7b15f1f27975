/* SPDX-License-Identifier: GPL-2.0-only */
/* A snapshot's volumes. */
#ifndef ACLB_LIB_POOL_VOLUME_SNAPSHOT_H
#define ACLB_LIB_POOL_VOLUME_SNAPSHOT_H

#include "figures.h"
#include "lib/device/activity.h"
#include "volumes.h"

enum volume_state { VOLUME_RUNNING, VOLUME_SUSPENDED, VOLUME_ABSENT, NR_VOLUME_STATES };

extern const char *const volume_state_names[NR_VOLUME_STATES];

struct volume_snapshot {
	char name[ACLB_VOLUME_NAME_BYTES];
	struct field uuid;
	struct field mode;
	enum volume_state state;
	bool first;
	bool in_place;
	unsigned int sector_bytes;
	dev_t device;		/* 0 if it is absent, as is the origin */
	dev_t origin;
	u64 figures[NR_VOLUME_FIGURES];
	u64 lacking;		/* a mask of the figures that are not known */
	struct activity activity;	/* the parts of VOLUME_REQUESTS and those after it */
	struct activity origin_activity;

	/* From volume_inspect().  NULL or empty if it is absent. */
	char *device_name;
	char *origin_path;
	struct field health;	/* as a pool's state; the first volume has the pool's */
};

struct volume_snapshots {
	unsigned int count;
	struct volume_snapshot *list;	/* the first volume, then by name */
};

/* It asks the pool once, however many it has. */
struct volume_snapshots volume_snapshots_take(const struct running *pool);
void volume_snapshots_free(struct volume_snapshots *volumes);

/* Drop all but that one, before any is inspected.  False if there is none. */
bool volume_snapshots_narrow(struct volume_snapshots *volumes, const char *name);

/* NULL if there is none. */
const struct volume_snapshot *volume_snapshot_called(const struct volume_snapshots *volumes,
						     const char *name);

/* Add what only its own device can say. */
void volume_inspect(struct volume_snapshot *volume);

static inline bool volume_knows(const struct volume_snapshot *volume, enum volume_figure figure)
{
	return !(volume->lacking & BIT_ULL(figure));
}

static inline bool volume_is_writeback(const struct volume_snapshot *volume)
{
	return !strcmp(volume->mode.text, "writeback");
}

#endif /* ACLB_LIB_POOL_VOLUME_SNAPSHOT_H */
