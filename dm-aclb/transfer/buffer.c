// SPDX-License-Identifier: GPL-2.0-only
/* Allocating and copying block buffers. */

#include <linux/highmem.h>
#include <linux/slab.h>

#include "transfer/buffer.h"

struct aclb_buffer *aclb_buffer_alloc(unsigned int first, unsigned int end,
				      gfp_t gfp)
{
	struct aclb_buffer *buffer = kmalloc(sizeof(*buffer), gfp);

	if (!buffer)
		return NULL;
	buffer->first = first / PAGE_SECTORS;
	for (buffer->end = buffer->first; buffer->end < DIV_ROUND_UP(end, PAGE_SECTORS);
	     buffer->end++) {
		buffer->pages[buffer->end] = alloc_page(gfp);
		if (!buffer->pages[buffer->end]) {
			aclb_buffer_free(buffer);
			return NULL;
		}
	}
	return buffer;
}

void aclb_buffer_renew(struct aclb_buffer *buffer)
{
	unsigned int i;

	for (i = buffer->first; i < buffer->end; i++) {
		struct page *old = buffer->pages[i];

		if (page_count(old) == 1)
			continue;
		buffer->pages[i] = alloc_page(GFP_NOIO | __GFP_NOFAIL | __GFP_MEMALLOC);
		/* What other requests have read lies in other sectors than the orphan's. */
		copy_page(page_address(buffer->pages[i]), page_address(old));
		put_page(old);
	}
}

void aclb_buffer_free(struct aclb_buffer *buffer)
{
	unsigned int i;

	if (!buffer)
		return;
	for (i = buffer->first; i < buffer->end; i++)
		__free_page(buffer->pages[i]);
	kfree(buffer);
}

void aclb_buffer_copy(struct aclb_buffer *buffer, unsigned int first,
		      struct bio *bio, struct bvec_iter iter)
{
	size_t position = (size_t)first << SECTOR_SHIFT;

	while (iter.bi_size) {
		struct bio_vec vec = bio_iter_iovec(bio, iter);
		struct page *page = buffer->pages[position / PAGE_SIZE];
		size_t offset = offset_in_page(position);
		size_t bytes = min_t(size_t, vec.bv_len, PAGE_SIZE - offset);

		if (op_is_write(bio_op(bio))) {
			memcpy_page(page, offset, vec.bv_page, vec.bv_offset, bytes);
		} else {
			memcpy_page(vec.bv_page, vec.bv_offset, page, offset, bytes);
			flush_dcache_page(vec.bv_page);
		}
		bio_advance_iter_single(bio, &iter, bytes);
		position += bytes;
	}
}

void aclb_buffer_zero(struct aclb_buffer *buffer, unsigned int first, unsigned int end)
{
	for (; first < end; first++)
		memzero_page(buffer->pages[first / PAGE_SECTORS], to_bytes(first % PAGE_SECTORS),
			     SECTOR_SIZE);
}

static u32 checksum(const struct aclb_buffer *buffer, unsigned int first, unsigned int end)
{
	u32 crc = ACLB_CELL_SEED;

	while (first < end) {
		unsigned int offset = first % PAGE_SECTORS;
		unsigned int count = min_t(unsigned int, end - first, PAGE_SECTORS - offset);

		crc = aclb_crc32c(crc, aclb_buffer_sector(buffer, first), to_bytes(count));
		first += count;
	}
	return crc;
}

void aclb_buffer_checksum(const struct aclb_buffer *buffer, const struct aclb_append *append)
{
	unsigned int first = append->first, nr, i;

	for (nr = 0; first < append->end; nr++, first += ACLB_CELL_SECTORS) {
		u32 crc = checksum(buffer, first,
				   min_t(unsigned int, first + ACLB_CELL_SECTORS, append->end));

		for (i = 0; i < append->nr_copies; i++)
			append->cells[i][nr].checksum = crc;
	}
}
