// SPDX-License-Identifier: GPL-2.0-only
/* Summing the parts of a tally. */

#include <linux/string.h>

#include "cache/tally.h"

#define for_each_part(part, tally) \
	for (part = (tally)->parts; part < (tally)->parts + BIT(ACLB_TALLY_BITS); part++)

void aclb_tally_clear(struct aclb_volume_tally *tally)
{
	struct aclb_tally_part *part;

	for_each_part(part, tally)
		memset_startat(part, 0, used_slots);
}

void aclb_tally_read(struct aclb_volume_tally *tally, struct aclb_dirty_counts *sum)
{
	struct aclb_tally_part *part;

	for_each_part(part, tally) {
		spin_lock_irq(&part->lock);
		aclb_dirty_counts_add(sum, &part->counts);
		spin_unlock_irq(&part->lock);
	}
}

u64 aclb_tally_claimed_room(const struct aclb_volume_tally *tally)
{
	const struct aclb_tally_part *part;
	u64 room = 0;

	for_each_part(part, tally)
		room += READ_ONCE(part->counts.claimed_room);
	return room;
}

struct aclb_copy_counts aclb_tally_copies(const struct aclb_volume_tally *tally)
{
	const struct aclb_tally_part *part;
	struct aclb_copy_counts sum = {};

	for_each_part(part, tally) {
		sum.slots += atomic_read(&part->used_slots);
		sum.hints += atomic_read(&part->hints);
		sum.anchors += atomic_read(&part->anchors);
		sum.cells += atomic_long_read(&part->used_cells);
	}
	sum.all = sum.slots + sum.cells;
	return sum;
}
