// SPDX-License-Identifier: GPL-2.0-only
/* Building the target's own bios. */

#include <linux/vmalloc.h>

#include "cache/block.h"
#include "transfer/subio.h"

void aclb_transfer_init(struct aclb_transfer *transfer, struct aclb_pool *pool,
			void (*done)(struct aclb_transfer *transfer))
{
	transfer->pool = pool;
	transfer->done = done;
	transfer->submitter = NULL;
	transfer->retries = false;
	transfer->random_share = ACLB_MILLI;
	transfer->failed = 0;
	transfer->member_status = BLK_STS_OK;
	transfer->origin_status = BLK_STS_OK;
	atomic_set(&transfer->pending, 1);
	if (!done)
		init_completion(&transfer->finished);
}

void aclb_transfer_close(struct aclb_transfer *transfer)
{
	if (!atomic_dec_and_test(&transfer->pending))
		return;
	if (transfer->done)
		transfer->done(transfer);
	else
		complete(&transfer->finished);
}

void aclb_transfer_wait(struct aclb_transfer *transfer)
{
	aclb_transfer_close(transfer);
	wait_for_completion(&transfer->finished);
}

static struct block_device *device_of(struct aclb_pool *pool, struct aclb_location location)
{
	return location.slot ? aclb_slot_member(pool, location.slot)->dev->bdev :
			    pool->origin.dev->bdev;
}

static void submit_at(struct aclb_transfer *transfer, struct bio *bio,
		      struct aclb_location location, unsigned int first, enum aclb_subio_kind kind)
{
	struct aclb_pool *pool = transfer->pool;

	if (location.slot) {
		bio->bi_iter.bi_sector = aclb_slot_start(pool, location.slot) + first;
		aclb_subio_submit(transfer, bio, aclb_slot_member(pool, location.slot),
				  location.slot, kind);
	} else {
		bio->bi_iter.bi_sector = (location.block << pool->block_shift) + first;
		aclb_subio_submit(transfer, bio, NULL, NULL, kind);
	}
}

static void add_buffer(struct bio *bio, const struct aclb_buffer *buffer, unsigned int sector,
		       unsigned int end)
{
	while (sector < end) {
		unsigned int offset = sector % PAGE_SECTORS;
		unsigned int count = min_t(unsigned int, end - sector,
					   PAGE_SECTORS - offset);

		__bio_add_page(bio, buffer->pages[sector / PAGE_SECTORS],
			       to_bytes(count), to_bytes(offset));
		sector += count;
	}
}

static void transfer_run(struct aclb_transfer *transfer, blk_opf_t opf,
			 struct aclb_location location, struct aclb_buffer *buffer,
			 unsigned int first, unsigned int end)
{
	unsigned int pages = DIV_ROUND_UP(end, PAGE_SECTORS) - first / PAGE_SECTORS;
	struct aclb_pool *pool = transfer->pool;
	struct bio *bio;

	bio = bio_alloc_bioset(device_of(pool, location), pages, opf, GFP_NOIO, &pool->bios);
	add_buffer(bio, buffer, first, end);
	submit_at(transfer, bio, location, first, ACLB_SUBIO_OWN);
}

static_assert(ACLB_FETCH_SECTORS / PAGE_SECTORS <= BIO_MAX_VECS, "a fetch is one bio");

void aclb_transfer_fetch(struct aclb_transfer *transfer, u64 block,
			 struct aclb_buffer *const *buffers, unsigned int sectors)
{
	struct aclb_pool *pool = transfer->pool;
	unsigned int pages = DIV_ROUND_UP(pool->block_sectors, PAGE_SECTORS) *
			     DIV_ROUND_UP(sectors, pool->block_sectors);
	struct bio *bio = bio_alloc_bioset(pool->origin.dev->bdev, pages, REQ_OP_READ,
					   GFP_NOIO, &pool->bios);

	while (sectors) {
		unsigned int length = min(sectors, pool->block_sectors);

		add_buffer(bio, *buffers++, 0, length);
		sectors -= length;
	}
	submit_at(transfer, bio, (struct aclb_location){ .block = block }, 0, ACLB_SUBIO_OWN);
}

void aclb_transfer_buffer(struct aclb_transfer *transfer, blk_opf_t opf,
			  struct aclb_location location, struct aclb_buffer *buffer,
			  const unsigned long *sectors)
{
	unsigned int first, end;

	for_each_set_bitrange(first, end, sectors, transfer->pool->block_sectors)
		transfer_run(transfer, opf, location, buffer, first, end);
}

void aclb_transfer_clone(struct aclb_transfer *transfer, blk_opf_t opf,
			 struct aclb_location location, unsigned int first, struct bio *source,
			 struct bvec_iter iter)
{
	struct block_device *bdev = device_of(transfer->pool, location);
	struct bio *bio;

	bio = bio_alloc_clone(bdev, source, GFP_NOIO, &transfer->pool->bios);
	/* @source may have been to a device already; keep nothing from there. */
	bio_set_dev(bio, bdev);
	bio->bi_opf = opf;
	bio->bi_iter = iter;
	submit_at(transfer, bio, location, first, ACLB_SUBIO_BORROWED);
}

void aclb_transfer_records(struct aclb_transfer *transfer, blk_opf_t opf,
			   struct aclb_member *member, u32 number, struct page *page)
{
	struct bio *bio = bio_alloc_bioset(member->dev->bdev, 1, opf | REQ_META,
					   GFP_NOIO, &transfer->pool->bios);

	__bio_add_page(bio, page, ACLB_PAGE_BYTES, 0);
	bio->bi_iter.bi_sector = aclb_page_sector(number);
	aclb_subio_submit(transfer, bio, member, NULL, ACLB_SUBIO_OWN);
}

void aclb_transfer_memory(struct aclb_transfer *transfer, blk_opf_t opf,
			  struct aclb_member *member, sector_t sector, void *data, size_t bytes)
{
	struct aclb_pool *pool = transfer->pool;
	struct bio *bio = bio_alloc_bioset((member ? member->dev : pool->origin.dev)->bdev,
					   DIV_ROUND_UP(offset_in_page(data) + bytes, PAGE_SIZE),
					   opf, GFP_NOIO, &pool->bios);

	bio->bi_iter.bi_sector = sector;
	while (bytes) {
		size_t length = min_t(size_t, bytes, PAGE_SIZE - offset_in_page(data));

		__bio_add_page(bio, vmalloc_to_page(data), length, offset_in_page(data));
		data += length;
		bytes -= length;
	}
	aclb_subio_submit(transfer, bio, member, NULL, ACLB_SUBIO_UNCOUNTED);
}
