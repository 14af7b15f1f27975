// SPDX-License-Identifier: GPL-2.0-only
/* Building the target's own bios. */

#include "transfer/transfer.h"

void aclb_transfer_init(struct aclb_transfer *transfer, struct aclb_transfers *shared,
			void (*done)(struct aclb_transfer *transfer))
{
	transfer->shared = shared;
	transfer->done = done;
	transfer->submitter = NULL;
	transfer->retries = false;
	transfer->random_share = ACLB_MILLI;
	transfer->lifetime = ACLB_LIFE_READ;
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

static struct block_device *device_of(const struct aclb_transfer *transfer,
				      struct aclb_location location)
{
	return location.slot ? aclb_slot_member(transfer->shared->cache, location.slot)->dev->bdev :
			       transfer->shared->origin->dev->bdev;
}

static void submit_at(struct aclb_transfer *transfer, struct bio *bio,
		      struct aclb_location location, unsigned int first)
{
	struct aclb_cache *cache = transfer->shared->cache;
	struct aclb_member *member = location.slot ? aclb_slot_member(cache, location.slot) : NULL;

	bio->bi_iter.bi_sector = first +
				 (member ? aclb_slot_start(member, location.slot) + location.shift :
				  aclb_address_sector(aclb_block_start(cache, location.block)));
	aclb_subio_submit(transfer, bio, member, location.slot);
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

void aclb_transfer_run(struct aclb_transfer *transfer, blk_opf_t opf,
		       struct aclb_location location, struct aclb_buffer *buffer,
		       unsigned int first, unsigned int end)
{
	unsigned int pages = DIV_ROUND_UP(end, PAGE_SECTORS) - first / PAGE_SECTORS;
	struct bio *bio;

	bio = bio_alloc_bioset(device_of(transfer, location), pages, opf, GFP_NOIO,
			       transfer->shared->bios);
	add_buffer(bio, buffer, first, end);
	submit_at(transfer, bio, location, first);
}

static_assert(ACLB_FETCH_SECTORS / PAGE_SECTORS <= BIO_MAX_VECS, "a fetch is one bio");

void aclb_transfer_fetch(struct aclb_transfer *transfer, aclb_block_t block,
			 struct aclb_buffer *const *buffers, unsigned int sectors)
{
	unsigned int block_sectors = transfer->shared->cache->block_sectors;
	unsigned int pages = DIV_ROUND_UP(block_sectors, PAGE_SECTORS) *
			     DIV_ROUND_UP(sectors, block_sectors);
	struct bio *bio = bio_alloc_bioset(transfer->shared->origin->dev->bdev, pages, REQ_OP_READ,
					   GFP_NOIO, transfer->shared->bios);

	while (sectors) {
		unsigned int length = min(sectors, block_sectors);

		add_buffer(bio, *buffers++, 0, length);
		sectors -= length;
	}
	submit_at(transfer, bio, (struct aclb_location){ .block = block }, 0);
}

void aclb_transfer_buffer(struct aclb_transfer *transfer, blk_opf_t opf,
			  struct aclb_location location, struct aclb_buffer *buffer,
			  const unsigned long *sectors)
{
	unsigned int first, end;

	for_each_set_bitrange(first, end, sectors, transfer->shared->cache->block_sectors)
		aclb_transfer_run(transfer, opf, location, buffer, first, end);
}

void aclb_transfer_clone(struct aclb_transfer *transfer, blk_opf_t opf,
			 struct aclb_location location, unsigned int first, struct bio *source,
			 struct bvec_iter iter)
{
	struct block_device *bdev = device_of(transfer, location);
	struct bio *bio;

	bio = bio_alloc_clone(bdev, source, GFP_NOIO, transfer->shared->bios);
	/* @source may have been to a device already; keep nothing from there. */
	bio_set_dev(bio, bdev);
	bio->bi_opf = opf;
	bio->bi_iter = iter;
	submit_at(transfer, bio, location, first);
}

void aclb_transfer_page(struct aclb_transfer *transfer, struct aclb_slot *slot, unsigned int first,
			unsigned int sectors, struct page *page)
{
	const struct aclb_location location = { .slot = slot };
	struct bio *bio = bio_alloc_bioset(device_of(transfer, location), 1, REQ_OP_READ, GFP_NOIO,
					   transfer->shared->bios);

	__bio_add_page(bio, page, to_bytes(sectors), 0);
	submit_at(transfer, bio, location, first);
}

void aclb_transfer_records(struct aclb_transfer *transfer, blk_opf_t opf,
			   struct aclb_member *member, sector_t sector, struct page *page)
{
	struct bio *bio = bio_alloc_bioset(member->dev->bdev, 1, opf | REQ_META, GFP_NOIO,
					   transfer->shared->bios);

	__bio_add_page(bio, page, ACLB_PAGE_BYTES, 0);
	bio->bi_iter.bi_sector = sector;
	aclb_subio_submit(transfer, bio, member, NULL);
}
