// SPDX-License-Identifier: GPL-2.0-only
/*
 * A fingerprint is the checksums of up to 64 pages of the origin: where
 * filesystems and partition tables keep their headers, some spread evenly, and
 * some under cached blocks.
 *
 * After a crash, the origin is recognised by its witnesses: samples that were
 * taken before the pool began to write.  The superblocks promise that at least
 * one of them still matches, so that promise is withdrawn before the last one is
 * overwritten.  On a disk of any size, that seldom happens.
 */

#include <linux/blkdev.h>
#include <linux/highmem.h>
#include <linux/vmalloc.h>

#include "metadata/fingerprint.h"
#include "metadata/superblock.h"

#define FIXED_SAMPLES	32

static_assert(ACLB_SCRATCH_BYTES / ACLB_SAMPLE_BYTES >= ACLB_MAX_SAMPLES, "they all fit");

static void sample_end(struct bio *bio)
{
	complete(&container_of(bio, struct aclb_sample_read, bio)->done);
}

/* Read the samples into the scratch buffer, all at once.  Returns a mask of those it could. */
static unsigned long read_samples(struct aclb_table *table, const struct aclb_fingerprint *print)
{
	struct block_device *bdev = table->volume.origin.dev->bdev;
	struct aclb_sample_read *reads = table->volume.sample_reads;
	unsigned long readable = 0;
	unsigned int i;

	flush_kernel_vmap_range(table->scratch, ACLB_SCRATCH_BYTES);
	for (i = 0; i < print->nr_samples; i++) {
		void *data = table->scratch + i * ACLB_SAMPLE_BYTES;
		struct bio *bio = &reads[i].bio;

		if (print->sector[i] + ACLB_SAMPLE_SECTORS > bdev_nr_sectors(bdev))
			continue;
		readable |= BIT(i);
		init_completion(&reads[i].done);
		bio_init(bio, bdev, &reads[i].vector, 1, REQ_OP_READ);
		__bio_add_page(bio, vmalloc_to_page(data), ACLB_SAMPLE_BYTES, offset_in_page(data));
		bio->bi_iter.bi_sector = print->sector[i];
		bio->bi_end_io = sample_end;
		submit_bio_noacct(bio);
	}
	for_each_set_bit(i, &readable, print->nr_samples) {
		wait_for_completion(&reads[i].done);
		if (reads[i].bio.bi_status)
			readable &= ~BIT(i);
		bio_uninit(&reads[i].bio);
	}
	invalidate_kernel_vmap_range(table->scratch, ACLB_SCRATCH_BYTES);
	return readable;
}

static void add_sample(struct aclb_pool *pool, sector_t sector)
{
	struct aclb_fingerprint *print = &pool->volume->fingerprint;

	sector = round_down(sector, ACLB_SAMPLE_SECTORS);
	if (sector + ACLB_SAMPLE_SECTORS <= pool->volume->sectors)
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
		add_sample(pool, (pool->volume->sectors - 1) * i / spread);
}

/* No I/O is running, so the index can be read without its locks. */
static void choose_cached(struct aclb_pool *pool)
{
	const unsigned int wanted = ACLB_MAX_SAMPLES - FIXED_SAMPLES;
	struct aclb_cache *cache = &pool->cache;
	struct aclb_cursor cursor = {};
	struct aclb_member *member;
	struct aclb_slot *slot;
	u32 used = 0, seen = 0;

	aclb_for_each_listed(member, pool->table)
		used += aclb_member_used_slots(member);

	while (seen < used && (slot = aclb_next_slot(cache, &cursor))) {
		if (slot->block == ACLB_NO_BLOCK || seen++ % DIV_ROUND_UP(used, wanted))
			continue;
		add_sample(pool, aclb_block_start(cache, slot->block) +
					 find_first_bit(aclb_valid(slot), cache->block_sectors) %
						 cache->block_sectors);
		cond_resched();
	}
}

static struct aclb_candidate sample_origin(struct aclb_table *table,
					   const struct aclb_fingerprint *print)
{
	struct block_device *bdev = table->volume.origin.dev->bdev;

	return (struct aclb_candidate){
		.sectors = bdev_nr_sectors(bdev),
		.device_number = new_encode_dev(bdev->bd_dev),
		.readable = read_samples(table, print),
		.samples = table->scratch,
	};
}

void aclb_fingerprint_take(struct aclb_pool *pool)
{
	struct aclb_fingerprint *print = &pool->volume->fingerprint;
	struct aclb_candidate origin;

	lockdep_assert_held(&pool->lock);
	memset(print, 0, sizeof(*print));
	choose_fixed(pool);
	choose_cached(pool);
	origin = sample_origin(pool->table, print);
	aclb_fingerprint_fill(print, &origin, U64_MAX);
	atomic_long_set(&pool->volume->intact, print->witnesses);
	pool->supers->outdated = true;
}

enum aclb_origin_match aclb_fingerprint_match(struct aclb_table *table,
					      const struct aclb_super *super)
{
	struct aclb_candidate origin = sample_origin(table, &super->origin);

	return aclb_origin_match(super, &origin, NULL);
}

bool aclb_fingerprint_is_intact(struct aclb_table *table)
{
	const struct aclb_fingerprint *print = &table->volume.fingerprint;
	unsigned long intact = atomic_long_read(&table->volume.intact) & read_samples(table, print);
	unsigned int i;

	for_each_set_bit(i, &intact, print->nr_samples)
		if (aclb_sample_checksum(table->scratch, i) != print->checksum[i])
			return false;
	return true;
}

bool aclb_fingerprint_may_write(struct aclb_volume *volume, sector_t sector, sector_t sectors)
{
	long intact = atomic_long_read_acquire(&volume->intact);
	unsigned long witnesses = intact, hit = 0;
	unsigned int i;

	for_each_set_bit(i, &witnesses, ACLB_MAX_SAMPLES) {
		sector_t sample = volume->fingerprint.sector[i];

		if (sample < sector + sectors && sector < sample + ACLB_SAMPLE_SECTORS)
			hit |= BIT(i);
	}

	while (intact & hit) {
		if (!(intact & ~hit))
			return false;
		if (atomic_long_try_cmpxchg(&volume->intact, &intact, intact & ~hit))
			break;
	}
	return true;
}
