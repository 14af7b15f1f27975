/* SPDX-License-Identifier: GPL-2.0-only */
/* Giving a block a new copy: on which member, and what is evicted for it. */
#ifndef ACLB_CACHE_ALLOC_H
#define ACLB_CACHE_ALLOC_H

#include "policy/allocation.h"

struct aclb_advice;
struct aclb_block;
struct aclb_cache;
struct aclb_member;
struct aclb_slot;
struct aclb_stream;

/* Who wants a new copy.  @stream and @advice are NULL for the pool's own work. */
struct aclb_alloc_request {
	enum aclb_purpose purpose;
	unsigned int sectors;	/* that are about to be written to it */
	struct aclb_stream *stream;
	const struct aclb_advice *advice;
	unsigned long excluded;	/* members */
	bool insistent;		/* of a clean write: see struct aclb_search */
};

/*
 * A new, empty and pinned copy of a locked block, on a member that has none.
 * NULL if no member can or should take it.  Never blocks.
 */
struct aclb_slot *aclb_alloc_slot(struct aclb_block *block,
				  const struct aclb_alloc_request *request);

/*
 * For cells instead: one of @members, of which those @with_holes need no slot; or NULL.
 * If they are @needed, admission has no say.
 */
struct aclb_member *aclb_alloc_choose_for_cells(struct aclb_block *block,
						const struct aclb_alloc_request *request,
						unsigned long members, unsigned long with_holes,
						bool needed);

/*
 * Move a free or evicted slot of @member to @queue, with any @block locked.
 * Returns its number, or ACLB_NO_SLOT.
 */
u32 aclb_alloc_take_slot(struct aclb_block *block, struct aclb_member *member,
			 const struct aclb_alloc_request *request, enum aclb_queue queue);

/* Whether a member that takes new blocks has a slot that is free. */
bool aclb_alloc_has_free(struct aclb_cache *cache);

/* Demote a copy of a locked block, or undo that, as @advice says. */
void aclb_alloc_advise(struct aclb_block *block, struct aclb_slot *slot,
		       const struct aclb_advice *advice);

/* Likewise, and count @stream's read of sectors [@first, @end) in its favour. */
void aclb_alloc_note_read(struct aclb_block *block, struct aclb_slot *slot,
			  struct aclb_stream *stream, unsigned int first, unsigned int end,
			  const struct aclb_advice *advice);

/* Count such a read in favour of the block's cells. */
void aclb_alloc_note_cells_read(struct aclb_block *block, struct aclb_stream *stream,
				unsigned int first, unsigned int end,
				const struct aclb_advice *advice);

/* Have the segments that hold those sectors kept as metadata is. */
void aclb_alloc_favour_cells(struct aclb_block *block, unsigned int first, unsigned int end);

#endif /* ACLB_CACHE_ALLOC_H */
