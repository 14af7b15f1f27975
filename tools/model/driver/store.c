// SPDX-License-Identifier: GPL-2.0-only
/* A discarded page reads as zeroes.  A part of one keeps its data. */

#include <linux/highmem.h>

#include "store.h"

static void read_part(struct xarray *pages, u64 position, void *data, size_t bytes)
{
	struct page *page = xa_load(pages, position >> PAGE_SHIFT);

	if (page)
		memcpy_from_page(data, page, offset_in_page(position), bytes);
	else
		memset(data, 0, bytes);
}

static int write_part(struct xarray *pages, u64 position, const void *data, size_t bytes)
{
	struct page *page = xa_load(pages, position >> PAGE_SHIFT);

	if (!page) {
		if (!memchr_inv(data, 0, bytes))
			return 0;
		page = alloc_page(GFP_NOIO | __GFP_ZERO);
		if (!page)
			return -ENOMEM;
		if (xa_insert(pages, position >> PAGE_SHIFT, page, GFP_NOIO)) {
			__free_page(page);
			return -ENOMEM;
		}
	}
	memcpy_to_page(page, offset_in_page(position), data, bytes);
	return 0;
}

static void drop(struct xarray *pages, unsigned long first, unsigned long end)
{
	unsigned long number;
	struct page *page;

	if (first >= end)
		return;
	xa_for_each_range(pages, number, page, first, end - 1)
		__free_page(xa_erase(pages, number));
}

static int move_segment(struct xarray *pages, u64 position, struct bio_vec *segment, bool write)
{
	void *data = bvec_kmap_local(segment);
	size_t done, bytes;
	int r = 0;

	for (done = 0; done < segment->bv_len && !r; done += bytes) {
		bytes = min(segment->bv_len - done, PAGE_SIZE - offset_in_page(position + done));
		if (write)
			r = write_part(pages, position + done, data + done, bytes);
		else
			read_part(pages, position + done, data + done, bytes);
	}
	kunmap_local(data);
	return r;
}

int store_serve(struct xarray *pages, struct request *request)
{
	u64 position = blk_rq_pos(request) << SECTOR_SHIFT;
	struct req_iterator iter;
	struct bio_vec segment;
	struct bio *bio;

	if (req_op(request) == REQ_OP_DISCARD) {
		__rq_for_each_bio(bio, request)
			drop(pages, DIV_ROUND_UP(bio->bi_iter.bi_sector, PAGE_SECTORS),
			     bio_end_sector(bio) >> PAGE_SECTORS_SHIFT);
		return 0;
	}
	rq_for_each_segment(segment, request, iter) {
		int r = move_segment(pages, position, &segment, rq_data_dir(request) == WRITE);

		if (r)
			return r;
		position += segment.bv_len;
	}
	return 0;
}

void store_free(struct xarray *pages)
{
	drop(pages, 0, ULONG_MAX);
	xa_destroy(pages);
}
