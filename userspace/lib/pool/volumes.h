/* SPDX-License-Identifier: GPL-2.0-only */
/* The volumes of a running pool, whether they run or not. */
#ifndef ACLB_LIB_POOL_VOLUMES_H
#define ACLB_LIB_POOL_VOLUMES_H

#include "running.h"

struct volume {
	char name[ACLB_VOLUME_NAME_BYTES];	/* ACLB_FIRST_NAME for the first */
	unsigned int number;
	struct field state;	/* running, suspended or absent */
	struct field mode;
	struct field uuid;	/* the first volume has the pool's */
	bool in_place;
	dev_t device;		/* 0 if it is absent, as is the origin */
	dev_t origin;
	u64 sectors;
	unsigned int sector_bytes;
	u64 used_bytes;
	u64 dirty_bytes;
	u64 lone_bytes;
	u64 lost_bytes;
	u64 pinned_bytes;
	u64 read_hits;
	u64 read_misses;
	u64 write_hits;
	u64 write_misses;
};

struct volume_list {
	size_t count;
	struct volume *volumes;
};

/* In the pool's order.  Quietly none if the pool has gone; dies if it cannot ask. */
struct volume_list volumes_of(const struct running *pool);
void volume_list_free(struct volume_list *list);

/* NULL if there is none. */
const struct volume *volume_called(const struct volume_list *list, const char *name);

static inline bool volume_is_first(const struct volume *volume)
{
	return !strcmp(volume->name, ACLB_FIRST_NAME);
}

/* The data that its origin lacks. */
static inline u64 volume_owed_bytes(const struct volume *volume)
{
	return volume->dirty_bytes + volume->lost_bytes;
}

/* What its device is called, unless someone has renamed that. */
static inline const char *volume_title(const struct running *pool, const struct volume *volume)
{
	return volume_is_first(volume) ? pool->name : volume->name;
}

/* The volume that is this device, and its pool.  Quietly false if it is none. */
bool volume_at(struct running *pool, struct volume *volume, dev_t number);

/*
 * The volume that a user means by @name, and its pool.  That is the name or path of its
 * device, else its name in a running pool; or POOL/NAME.  A pool's name means its first
 * volume.  Quietly false if there is none.  Dies if two pools have one of that name.
 */
bool volume_find(struct running *pool, struct volume *volume, const char *name);

#endif /* ACLB_LIB_POOL_VOLUMES_H */
