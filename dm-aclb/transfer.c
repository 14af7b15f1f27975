// SPDX-License-Identifier: GPL-2.0-only
/* Building, counting and completing the target's own bios. */

#include <linux/vmalloc.h>

#include "block.h"
#include "compat.h"
#include "transfer.h"

#define RESERVED_BIOS	32

/* One bio of a transfer. */
struct leg {
	struct aclb_transfer *transfer;
	struct aclb_member *member;	/* NULL for the origin */
	struct aclb_slot *slot;		/* pinned until the bio ends */
	struct aclb_timing timing;
	unsigned int bytes;
	bool counted;			/* in its device's load */
	struct bio bio;
};

int aclb_transfers_create(struct aclb_pool *pool)
{
	/* The rescuer submits bios that map has queued, if it needs another. */
	return bioset_init(&pool->bios, RESERVED_BIOS, offsetof(struct leg, bio),
			   BIOSET_NEED_BVECS | BIOSET_NEED_RESCUER);
}

void aclb_transfer_init(struct aclb_transfer *transfer, struct aclb_pool *pool,
			void (*done)(struct aclb_transfer *transfer))
{
	transfer->pool = pool;
	transfer->done = done;
	transfer->parent = NULL;
	transfer->random_share = ACLB_MILLI;
	transfer->failed = 0;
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

static struct leg *leg_of(struct bio *bio)
{
	return container_of(bio, struct leg, bio);
}

static void count_begin(struct leg *leg)
{
	struct aclb_transfer *transfer = leg->transfer;
	struct bio *bio = &leg->bio;

	if (!leg->member) {
		aclb_origin_begin(&transfer->pool->origin, &leg->timing, bio->bi_opf);
		return;
	}
	aclb_member_begin(leg->member, &leg->timing, bio_data_dir(bio));
	if (op_is_write(bio_op(bio)))
		aclb_member_wear(leg->member, leg->bytes, transfer->random_share);
}

static void count_end(struct leg *leg)
{
	if (leg->member)
		aclb_member_end(leg->member, &leg->timing, bio_data_dir(&leg->bio), leg->bytes,
				leg->bio.bi_status);
	else
		aclb_origin_end(&leg->transfer->pool->origin, &leg->timing);
}

static void leg_end(struct bio *bio)
{
	struct leg *leg = leg_of(bio);
	struct aclb_transfer *transfer = leg->transfer;

	if (leg->counted)
		count_end(leg);
	if (bio->bi_status && leg->member)
		set_bit(leg->member->index, &transfer->failed);
	else if (bio->bi_status)
		WRITE_ONCE(transfer->origin_status, bio->bi_status);
	if (leg->slot)
		aclb_slot_unpin(leg->slot);
	bio_put(bio);
	aclb_transfer_close(transfer);
}

static void submit_leg(struct aclb_transfer *transfer, struct bio *bio,
		       struct aclb_member *member, struct aclb_slot *slot, bool counted)
{
	struct leg *leg = leg_of(bio);

	leg->transfer = transfer;
	leg->member = member;
	leg->slot = slot;
	leg->bytes = bio->bi_iter.bi_size;
	leg->counted = counted;
	bio->bi_end_io = leg_end;
	if (transfer->parent) {
		bio->bi_ioprio = transfer->parent->bi_ioprio;
		aclb_copy_write_hint(bio, transfer->parent);
	}

	if (slot)
		aclb_slot_pin(slot);
	if (counted)
		count_begin(leg);
	atomic_inc(&transfer->pending);
	submit_bio_noacct(bio);
}

static struct block_device *device_of(struct aclb_pool *pool,
				      struct aclb_place place)
{
	return place.slot ? aclb_slot_member(pool, place.slot)->dev->bdev :
			    pool->origin.dev->bdev;
}

static void submit_at(struct aclb_transfer *transfer, struct bio *bio,
		      struct aclb_place place, unsigned int first)
{
	struct aclb_pool *pool = transfer->pool;

	if (place.slot) {
		bio->bi_iter.bi_sector = aclb_slot_start(pool, place.slot) + first;
		submit_leg(transfer, bio, aclb_slot_member(pool, place.slot), place.slot, true);
	} else {
		bio->bi_iter.bi_sector = (place.block << pool->block_shift) + first;
		submit_leg(transfer, bio, NULL, NULL, true);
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
			 struct aclb_place place, struct aclb_buffer *buffer,
			 unsigned int first, unsigned int end)
{
	unsigned int pages = DIV_ROUND_UP(end, PAGE_SECTORS) - first / PAGE_SECTORS;
	struct aclb_pool *pool = transfer->pool;
	struct bio *bio;

	bio = bio_alloc_bioset(device_of(pool, place), pages, opf, GFP_NOIO,
			       &pool->bios);
	add_buffer(bio, buffer, first, end);
	submit_at(transfer, bio, place, first);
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
	submit_at(transfer, bio, (struct aclb_place){ .block = block }, 0);
}

void aclb_transfer_buffer(struct aclb_transfer *transfer, blk_opf_t opf,
			  struct aclb_place place, struct aclb_buffer *buffer,
			  const unsigned long *sectors)
{
	unsigned int first, end;

	for_each_set_bitrange(first, end, sectors, transfer->pool->block_sectors)
		transfer_run(transfer, opf, place, buffer, first, end);
}

void aclb_transfer_clone(struct aclb_transfer *transfer, blk_opf_t opf,
			 struct aclb_place place, unsigned int first,
			 struct bio *source, struct bvec_iter iter)
{
	struct block_device *bdev = device_of(transfer->pool, place);
	struct bio *bio;

	bio = bio_alloc_clone(bdev, source, GFP_NOIO, &transfer->pool->bios);
	/* @source may have been to a device already; keep nothing from there. */
	bio_set_dev(bio, bdev);
	bio->bi_opf = opf;
	bio->bi_iter = iter;
	submit_at(transfer, bio, place, first);
}

void aclb_transfer_table(struct aclb_transfer *transfer, blk_opf_t opf,
			 struct aclb_member *member, u32 number,
			 struct page *page)
{
	struct bio *bio = bio_alloc_bioset(member->dev->bdev, 1, opf | REQ_META,
					   GFP_NOIO, &transfer->pool->bios);

	__bio_add_page(bio, page, ACLB_PAGE_BYTES, 0);
	bio->bi_iter.bi_sector = aclb_page_sector(number);
	submit_leg(transfer, bio, member, NULL, true);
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
	submit_leg(transfer, bio, member, NULL, false);
}
