/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How much the cache has of one volume.  It is kept in parts, so that writes share no lock.
 * A block is always counted in the same part, so no sum misses one that did not change.
 */
#ifndef ACLB_CACHE_TALLY_H
#define ACLB_CACHE_TALLY_H

#include <linux/atomic.h>
#include <linux/spinlock.h>

#define ACLB_TALLY_BITS	4

/* Each sector counts once, however many copies it has. */
struct aclb_dirty_counts {
	s64 dirty_sectors;	/* does not include the stranded */
	s64 lone_sectors;
	s64 stranded_sectors;
	s64 claimed_room;	/* in sectors, of slots and cells on members that work */
};

struct aclb_tally_part {
	spinlock_t lock;	/* guards @counts; interrupts off */
	atomic_t used_slots;
	atomic_t hints;
	atomic_t anchors;
	atomic_long_t used_cells;
	struct aclb_dirty_counts counts;
} ____cacheline_aligned_in_smp;

struct aclb_volume_tally {
	struct aclb_tally_part parts[BIT(ACLB_TALLY_BITS)];
};

struct aclb_copy_counts {
	u64 slots;
	u64 hints;	/* of those */
	u64 anchors;	/* likewise */
	u64 cells;
	u64 all;
};

static inline void aclb_dirty_counts_add(struct aclb_dirty_counts *to,
					 const struct aclb_dirty_counts *counts)
{
	to->dirty_sectors += counts->dirty_sectors;
	to->lone_sectors += counts->lone_sectors;
	to->stranded_sectors += counts->stranded_sectors;
	WRITE_ONCE(to->claimed_room, to->claimed_room + counts->claimed_room);
}

/* Nothing may be using it. */
void aclb_tally_clear(struct aclb_volume_tally *tally);

/* Add the volume's counts to @sum.  Process context. */
void aclb_tally_read(struct aclb_volume_tally *tally, struct aclb_dirty_counts *sum);

/* These two take no lock. */
u64 aclb_tally_claimed_room(const struct aclb_volume_tally *tally);
struct aclb_copy_counts aclb_tally_copies(const struct aclb_volume_tally *tally);

#endif /* ACLB_CACHE_TALLY_H */
