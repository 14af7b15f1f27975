// SPDX-License-Identifier: GPL-2.0-only
/*
 * A fingerprint is the checksums of up to 64 pages of the origin: where
 * filesystems and partition tables keep their headers, some spread evenly, and
 * some under cached blocks.
 */

#include <linux/blkdev.h>
#include <linux/highmem.h>

#include "cache/block.h"
#include "metadata/fingerprint.h"

#define FIXED_SAMPLES	32

static_assert(ACLB_SCRATCH_BYTES / ACLB_SAMPLE_BYTES >= ACLB_MAX_SAMPLES, "they all fit");

/* Read the samples into the scratch buffer.  Returns a mask of those it could. */
static unsigned long read_samples(struct aclb_pool *pool,
				  const struct aclb_fingerprint *print)
{
	sector_t sectors = bdev_nr_sectors(pool->origin.dev->bdev);
	struct aclb_transfer *reads = pool->origin.sample_reads;
	unsigned long readable = 0;
	unsigned int i;

	flush_kernel_vmap_range(pool->scratch, ACLB_SCRATCH_BYTES);
	for (i = 0; i < print->nr_samples; i++) {
		if (print->sector[i] + ACLB_SAMPLE_SECTORS > sectors)
			continue;
		readable |= BIT(i);
		aclb_transfer_init(&reads[i], pool, NULL);
		aclb_transfer_memory(&reads[i], REQ_OP_READ, NULL, print->sector[i],
				     pool->scratch + i * ACLB_SAMPLE_BYTES, ACLB_SAMPLE_BYTES);
	}
	for_each_set_bit(i, &readable, print->nr_samples) {
		aclb_transfer_wait(&reads[i]);
		if (reads[i].origin_status)
			readable &= ~BIT(i);
	}
	invalidate_kernel_vmap_range(pool->scratch, ACLB_SCRATCH_BYTES);
	return readable;
}

static void add_sample(struct aclb_pool *pool, sector_t sector)
{
	struct aclb_fingerprint *print = &pool->origin.fingerprint;

	sector = round_down(sector, ACLB_SAMPLE_SECTORS);
	if (sector + ACLB_SAMPLE_SECTORS <= pool->ti->len)
		print->sector[print->nr_samples++] = sector;
}

static void choose_fixed(struct aclb_pool *pool)
{
	static const u32 header_bytes[] = { 0, SZ_4K, SZ_64K, SZ_1M };
	const unsigned int spread = FIXED_SAMPLES - ARRAY_SIZE(header_bytes);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(header_bytes); i++)
		add_sample(pool, to_sector(header_bytes[i]));
	for (i = 1; i <= spread; i++)
		add_sample(pool, (pool->ti->len - 1) * i / spread);
}

/* No I/O is running, so the index can be read without its locks. */
static void choose_cached(struct aclb_pool *pool)
{
	const unsigned int wanted = ACLB_MAX_SAMPLES - FIXED_SAMPLES;
	u32 used = 0, seen = 0, i;

	for (i = 0; i < pool->nr_members; i++)
		used += aclb_member_used_slots(&pool->members[i]);

	for (i = 0; i < pool->index.nr_slots && seen < used; i++) {
		struct aclb_slot *slot = aclb_slot_at(&pool->index, i);

		if (slot->block == ACLB_NO_BLOCK || seen++ % DIV_ROUND_UP(used, wanted))
			continue;
		add_sample(pool, (slot->block << pool->block_shift) +
			   find_first_bit(aclb_valid(slot), pool->block_sectors) %
			   pool->block_sectors);
		cond_resched();
	}
}

void aclb_fingerprint_take(struct aclb_pool *pool)
{
	struct aclb_fingerprint *print = &pool->origin.fingerprint;
	struct block_device *bdev = pool->origin.dev->bdev;
	unsigned long readable;
	unsigned int i, kept = 0;

	memset(print, 0, sizeof(*print));
	print->device_sectors = bdev_nr_sectors(bdev);
	print->device_number = new_encode_dev(bdev->bd_dev);
	choose_fixed(pool);
	choose_cached(pool);

	readable = read_samples(pool, print);
	for_each_set_bit(i, &readable, print->nr_samples) {
		print->sector[kept] = print->sector[i];
		print->checksum[kept] = aclb_sample_checksum(pool->scratch, i);
		/* Any disk can show zeroes. */
		if (print->checksum[kept])
			print->witnesses |= BIT_ULL(kept);
		kept++;
	}
	print->nr_samples = kept;
	if (kept && !print->witnesses)
		print->witnesses = GENMASK_ULL(kept - 1, 0);
	atomic_long_set(&pool->origin.intact, print->witnesses);
	pool->super_outdated = true;
}

enum aclb_origin_match aclb_fingerprint_match(struct aclb_pool *pool,
					      const struct aclb_super *super)
{
	struct block_device *bdev = pool->origin.dev->bdev;
	struct aclb_candidate candidate = {
		.sectors = bdev_nr_sectors(bdev),
		.device_number = new_encode_dev(bdev->bd_dev),
		.readable = read_samples(pool, &super->origin),
		.samples = pool->scratch,
	};

	return aclb_origin_match(super, &candidate, NULL);
}
