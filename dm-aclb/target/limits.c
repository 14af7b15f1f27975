// SPDX-License-Identifier: GPL-2.0-only
/* What a volume's device can do, as dm core is told. */

#include <linux/blkdev.h>

#include "io/io.h"
#include "target/target.h"

void aclb_limits_set_features(struct dm_target *ti)
{
	ti->per_io_data_size = sizeof(struct aclb_io);
	/* Records need committing even if no device has a write cache. */
	ti->flush_supported = true;
	ti->num_flush_bios = 1;
	/* A discard frees slots even if the origin cannot take it. */
	ti->discards_supported = true;
	ti->num_discard_bios = 1;
	ti->num_write_zeroes_bios = 1;
}

/*
 * dm core offers write-zeroes only if every device that a target names has it, and members
 * are never sent one.  So only the origin is named, and their limits are stacked here.
 */
static void stack_member(struct queue_limits *limits, const struct aclb_member *member)
{
	struct block_device *bdev = member->dev->bdev;
	struct queue_limits own = bdev_get_queue(bdev)->limits;

	aclb_copy_zeroing_limits(&own, limits);
	blk_stack_limits(limits, &own, get_start_sect(bdev) + member->geometry.data_start);
}

void aclb_limits_stack(struct aclb_volume *volume, const struct aclb_table *table,
		       struct queue_limits *limits)
{
	struct block_device *origin = volume->origin.dev->bdev;
	unsigned int sector_bytes = volume->sector_bytes;
	struct aclb_member *member;

	lockdep_assert_held(&volume->pool->config_lock);
	aclb_for_each_listed(member, table)
		if (member->geometry.slots)
			stack_member(limits, member);

	limits->logical_block_size = sector_bytes;
	limits->physical_block_size = max(limits->physical_block_size, sector_bytes);
	limits->io_min = max(limits->io_min, limits->physical_block_size);
	aclb_inherit_stable_writes(limits, origin);

	/* The members never see a discard, and the origin splits its own. */
	limits->max_hw_discard_sectors = to_sector(SZ_2G);
	limits->max_discard_sectors = limits->max_hw_discard_sectors;
	limits->discard_granularity = sector_bytes;
	limits->discard_alignment = 0;
	if (bdev_max_discard_sectors(origin))
		limits->discard_granularity = max(sector_bytes, bdev_discard_granularity(origin));
}
