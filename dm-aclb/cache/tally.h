/* SPDX-License-Identifier: GPL-2.0-only */
/* How much the cache has of one volume. */
#ifndef ACLB_CACHE_TALLY_H
#define ACLB_CACHE_TALLY_H

#include <linux/atomic.h>
#include <linux/spinlock.h>

/* Each sector counts once, however many copies it has. */
struct aclb_dirty_counts {
	s64 dirty_sectors;	/* does not include the stranded */
	s64 lone_sectors;
	s64 stranded_sectors;
	s64 claimed_room;	/* in sectors, of slots and cells on members that work */
};

struct aclb_volume_tally {
	spinlock_t lock;	/* guards @counts; interrupts off */
	atomic_t used_slots;
	atomic_t hints;
	atomic_long_t used_cells;
	struct aclb_dirty_counts counts;
} ____cacheline_aligned_in_smp;

static inline void aclb_dirty_counts_add(struct aclb_dirty_counts *to,
					 const struct aclb_dirty_counts *counts)
{
	to->dirty_sectors += counts->dirty_sectors;
	to->lone_sectors += counts->lone_sectors;
	to->stranded_sectors += counts->stranded_sectors;
	WRITE_ONCE(to->claimed_room, to->claimed_room + counts->claimed_room);
}

/* Add the volume's counts to @sum.  Process context. */
static inline void aclb_tally_read(struct aclb_volume_tally *tally, struct aclb_dirty_counts *sum)
{
	spin_lock_irq(&tally->lock);
	aclb_dirty_counts_add(sum, &tally->counts);
	spin_unlock_irq(&tally->lock);
}

static inline u64 aclb_tally_copies(const struct aclb_volume_tally *tally)
{
	return atomic_read(&tally->used_slots) + atomic_long_read(&tally->used_cells);
}

#endif /* ACLB_CACHE_TALLY_H */
