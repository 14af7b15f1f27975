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

#include "cache/cursor.h"
#include "metadata/fingerprint.h"

/* The most slots that are looked at for a volume's cached blocks. */
#define MAX_LOOKS	SZ_64K

struct sample_read {
	struct completion done;
	struct bio_vec vector;
	struct bio bio;
};

/* In vmalloc memory, followed by a struct sample_read for each. */
struct samples {
	u8 data[ACLB_MAX_SAMPLES][ACLB_SAMPLE_BYTES];
};

static void sample_end(struct bio *bio)
{
	complete(&container_of(bio, struct sample_read, bio)->done);
}

/* Read them all at once.  Returns a mask of those it could. */
static unsigned long read_samples(struct block_device *bdev, const struct aclb_fingerprint *print,
				  struct samples *samples)
{
	struct sample_read *reads = (void *)(samples + 1);
	unsigned long readable = 0;
	unsigned int i;

	flush_kernel_vmap_range(samples->data, sizeof(samples->data));
	for (i = 0; i < print->nr_samples; i++) {
		void *data = samples->data[i];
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
	invalidate_kernel_vmap_range(samples->data, sizeof(samples->data));
	return readable;
}

/* Its samples are for vfree(), and NULL if there is no memory. */
static struct aclb_candidate sample_origin(struct aclb_volume *volume,
					   const struct aclb_fingerprint *print)
{
	struct block_device *bdev = volume->origin.dev->bdev;
	struct samples *samples = vmalloc(sizeof(*samples) +
					  ACLB_MAX_SAMPLES * sizeof(struct sample_read));

	return (struct aclb_candidate){
		.sectors = bdev_nr_sectors(bdev),
		.device_number = new_encode_dev(bdev->bd_dev),
		.readable = samples ? read_samples(bdev, print, samples) : 0,
		.samples = samples,
	};
}

static void add_sample(struct aclb_volume *volume, struct aclb_fingerprint *print, sector_t sector)
{
	sector = round_down(sector, ACLB_SAMPLE_SECTORS);
	if (sector + ACLB_SAMPLE_SECTORS <= volume->sectors)
		print->sector[print->nr_samples++] = sector;
}

static void choose_fixed(struct aclb_volume *volume, struct aclb_fingerprint *print,
			 unsigned int wanted)
{
	static const u32 header_bytes[] = { 0, SZ_4K, SZ_64K, SZ_1M };
	const unsigned int spread = wanted - ARRAY_SIZE(header_bytes);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(header_bytes); i++)
		add_sample(volume, print, to_sector(header_bytes[i]));
	for (i = 1; i <= spread; i++)
		add_sample(volume, print, (volume->sectors - 1) * i / spread);
}

static sector_t first_cached_sector(struct aclb_cache *cache, aclb_block_t number)
{
	struct aclb_block block;
	struct aclb_view view;

	aclb_block_lock(&block, cache, number);
	aclb_block_view(&block, &view);
	aclb_block_unlock(&block);
	return aclb_address_sector(aclb_block_start(cache, number)) +
	       find_first_bit(view.valid, cache->block_sectors) % cache->block_sectors;
}

static void choose_cached(struct aclb_volume *volume, struct aclb_fingerprint *print,
			  unsigned int wanted)
{
	struct aclb_cache *cache = &volume->pool->cache;
	u32 skip = READ_ONCE(cache->index.nr_slots) / MAX_LOOKS;
	u32 expected = div_u64(aclb_tally_copies(volume->tally).all + skip, skip + 1), seen = 0;
	struct aclb_cursor cursor = {};

	for (; seen < expected && aclb_cursor_next(cache, &cursor); cursor.nr += skip)
		if (cursor.block != ACLB_NO_BLOCK && aclb_block_length(volume, cursor.block) &&
		    !(seen++ % DIV_ROUND_UP(expected, wanted)))
			add_sample(volume, print, first_cached_sector(cache, cursor.block));
}

int aclb_fingerprint_take(struct aclb_volume *volume, struct aclb_fingerprint *print)
{
	unsigned int half = (volume->options.first ? ACLB_MAX_SAMPLES : ACLB_ENTRY_SAMPLES) / 2;
	struct aclb_candidate origin;

	memset(print, 0, sizeof(*print));
	choose_fixed(volume, print, half);
	choose_cached(volume, print, half);
	origin = sample_origin(volume, print);
	if (!origin.samples)
		return -ENOMEM;
	aclb_fingerprint_fill(print, &origin, U64_MAX);
	vfree(origin.samples);
	return 0;
}

enum aclb_origin_match aclb_fingerprint_match(struct aclb_volume *volume,
					      const struct aclb_volume_info *info,
					      unsigned int *proof)
{
	struct aclb_candidate origin = sample_origin(volume, &info->origin);
	enum aclb_origin_match match = aclb_origin_match(info, &origin, proof);

	vfree(origin.samples);
	return match;
}

bool aclb_fingerprint_is_intact(struct aclb_volume *volume)
{
	const struct aclb_fingerprint *print = &volume->entry->info.origin;
	struct aclb_candidate origin = sample_origin(volume, print);
	unsigned long left = atomic_long_read(&volume->entry->intact) & origin.readable;
	bool intact = origin.samples;
	unsigned int i;

	for_each_set_bit(i, &left, print->nr_samples)
		intact &= aclb_sample_checksum(origin.samples, i) == print->checksum[i];
	vfree(origin.samples);
	return intact;
}

bool aclb_fingerprint_may_write(struct aclb_volume *volume, sector_t sector, sector_t sectors)
{
	struct aclb_entry *entry = volume->entry;
	long intact = atomic_long_read_acquire(&entry->intact);
	unsigned long witnesses = intact, hit = 0;
	unsigned int i;

	for_each_set_bit(i, &witnesses, ACLB_MAX_SAMPLES) {
		sector_t sample = entry->info.origin.sector[i];

		if (sample < sector + sectors && sector < sample + ACLB_SAMPLE_SECTORS)
			hit |= BIT(i);
	}

	while (intact & hit) {
		if (!(intact & ~hit))
			return false;
		if (atomic_long_try_cmpxchg(&entry->intact, &intact, intact & ~hit))
			break;
	}
	return true;
}
