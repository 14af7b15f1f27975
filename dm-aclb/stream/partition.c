// SPDX-License-Identifier: GPL-2.0-only
/* Only a stream that has a partition pays for its curve. */

#include <linux/slab.h>
#include <linux/sysfs.h>

#include "stream/partition.h"

void aclb_partition_prepare(struct aclb_partition *partition)
{
	if (partition->misses)
		return;
	partition->misses = kzalloc(sizeof(*partition->misses), GFP_NOIO | __GFP_NOFAIL);
	spin_lock_init(&partition->misses->lock);
}

void aclb_partition_resize(struct aclb_partition *partition, u32 slots, u32 pool_slots)
{
	if (slots && !partition->slots) {
		spin_lock(&partition->misses->lock);
		aclb_curve_init(&partition->misses->curve, pool_slots);
		spin_unlock(&partition->misses->lock);
	}
	/* Pairs with aclb_partition_note(), which goes on to use the curve. */
	smp_store_release(&partition->slots, slots);
}

ssize_t aclb_partition_show_curve(struct aclb_partition *partition, u32 block_bytes, char *buf)
{
	unsigned int point;
	int used = 0;

	if (!partition->slots)
		return 0;
	spin_lock(&partition->misses->lock);
	for (point = 0; point < ACLB_CURVE_POINTS; point++)
		used += sysfs_emit_at(buf, used, "%llu %llu\n",
				      aclb_curve_blocks(&partition->misses->curve, point) *
					      block_bytes,
				      aclb_curve_misses(&partition->misses->curve, point));
	spin_unlock(&partition->misses->lock);
	return used;
}

void aclb_partition_note(struct aclb_partition *partition, aclb_block_t block, bool read)
{
	/* Pairs with aclb_partition_resize(). */
	if (!smp_load_acquire(&partition->slots) ||
	    !aclb_curve_wants(&partition->misses->curve, from_block(block)))
		return;
	spin_lock(&partition->misses->lock);
	aclb_curve_note(&partition->misses->curve, from_block(block), read);
	spin_unlock(&partition->misses->lock);
}
