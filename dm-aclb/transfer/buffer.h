/* SPDX-License-Identifier: GPL-2.0-only */
/* Pages of our own for a block's data, addressed by sector of the block. */
#ifndef ACLB_TRANSFER_BUFFER_H
#define ACLB_TRANSFER_BUFFER_H

#include <linux/bio.h>

#include "cache/append.h"

struct aclb_buffer {
	unsigned int first;	/* the pages that it has */
	unsigned int end;
	struct page *pages[DIV_ROUND_UP(ACLB_MAX_BLOCK_SECTORS, PAGE_SECTORS)];
};

/*
 * For I/O that can do without its buffer.  It never waits for other I/O, so it
 * is safe on the way to the devices.
 */
#define ACLB_GFP_OPTIONAL	(GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN | __GFP_NOMEMALLOC)

static inline void *aclb_buffer_sector(const struct aclb_buffer *buffer, unsigned int sector)
{
	return page_address(buffer->pages[sector / PAGE_SECTORS]) +
	       sector % PAGE_SECTORS * SECTOR_SIZE;
}

/* With pages for sectors [@first, @end), or NULL. */
struct aclb_buffer *aclb_buffer_alloc(unsigned int first, unsigned int end,
				      gfp_t gfp);

/* After a failed transfer, before it is used again: replace the pages that an orphan has. */
void aclb_buffer_renew(struct aclb_buffer *buffer);

/* Any context.  @buffer may be NULL. */
void aclb_buffer_free(struct aclb_buffer *buffer);

/*
 * Copy between @bio's data at @iter and the buffer from sector @first on: out of
 * the bio if it is a write, into it if it is a read.
 */
void aclb_buffer_copy(struct aclb_buffer *buffer, unsigned int first,
		      struct bio *bio, struct bvec_iter iter);

void aclb_buffer_zero(struct aclb_buffer *buffer, unsigned int first, unsigned int end);

/* Give the cells of @append the checksums of their sectors.  It needs no lock. */
void aclb_buffer_checksum(const struct aclb_buffer *buffer, const struct aclb_append *append);

#endif /* ACLB_TRANSFER_BUFFER_H */
