/* SPDX-License-Identifier: GPL-2.0-only */
/* The volumes that a pool knows, whether they have a device or not. */
#ifndef ACLB_CORE_DIRECTORY_H
#define ACLB_CORE_DIRECTORY_H

#include <linux/atomic.h>
#include <linux/bitmap.h>
#include <linux/spinlock.h>

#include "format/directory.h"
#include "format/intents.h"

/* Why the aclb target is refused on such a pool. */
#define ACLB_NO_FIRST_VOLUME	"the pool has no first volume: use aclb-pool and aclb-volume"

#define ACLB_INTENT_BITS	(ACLB_INTENT_WORDS * 64)

/* Where its origin may have been written: see metadata/intents.c. */
struct aclb_marks {
	spinlock_t lock;	/* guards the rest; interrupts off */
	unsigned int period;	/* 0 or 1 */
	unsigned int writes[2];	/* in flight, by the period in which they began */
	unsigned long touched[2][ACLB_INTENT_WORDS];
	DECLARE_BITMAP(marked, ACLB_INTENT_BITS);
	DECLARE_BITMAP(writing, ACLB_INTENT_BITS);
	DECLARE_BITMAP(durable, ACLB_INTENT_BITS);
};

struct aclb_entry {
	/* Written under both pool->lock and pool->config_lock, once it has a @volume. */
	struct aclb_volume_info info;
	bool first;
	bool listed;		/* the superblocks have it */
	bool transient;		/* and never will; it goes with its last table */
	struct aclb_volume *volume;	/* the last to be started, until that is destroyed */

	/* Likewise.  The origin was not sampled when the volume stopped, and has clean copies. */
	bool unsampled;
	pid_t paused_by;	/* 0 unless that was for @successor */

	/* See metadata/fingerprint.c.  While I/O runs, only the witnesses change. */
	atomic_long_t intact;	/* the witnesses that have not been written to */

	struct aclb_marks marks;

	/* Under pool->config_lock. */
	unsigned int tables;	/* that name it, all on @md */
	struct mapped_device *md;
	struct aclb_volume *successor;	/* the last to be constructed, until it starts */
	bool leaving;		/* its blocks are being dropped */
};

/*
 * An entry is added under pool->config_lock, and removed under pool->lock too.  Either is
 * enough for going over them.
 */
struct aclb_directory {
	u32 count;
	u32 end;		/* after the highest number that has been used */
	struct aclb_entry *entries[ACLB_MAX_VOLUMES];
};

/* The first entry whose number is at least @number, or NULL. */
static inline struct aclb_entry *aclb_entry_from(const struct aclb_directory *directory, u32 number)
{
	for (; number < READ_ONCE(directory->end); number++) {
		/* Pairs with the release when it is added. */
		struct aclb_entry *entry = smp_load_acquire(&directory->entries[number]);

		if (entry)
			return entry;
	}
	return NULL;
}

#define aclb_for_each_entry(entry, directory) \
	for (entry = aclb_entry_from(directory, 0); entry; \
	     entry = aclb_entry_from(directory, (entry)->info.number + 1))

#endif /* ACLB_CORE_DIRECTORY_H */
