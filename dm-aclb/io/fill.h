/* SPDX-License-Identifier: GPL-2.0-only */
/* Bringing whole blocks, or pages of them, from the origin into copies. */
#ifndef ACLB_IO_FILL_H
#define ACLB_IO_FILL_H

#include "io/io.h"

/* For a fill with no slot, which keeps its block in RAM.  Under the block's lock. */
struct aclb_readahead {
	struct delayed_work work;
	struct list_head link;	/* in the volume's, and under that lock, from when it is fetched */
	unsigned long expires;	/* in jiffies, once fetched */
	bool fetched;
	bool spent;		/* it is to end as soon as it is fetched */
	u8 guess;		/* see policy/prefetch.h */
	u16 owner;		/* the tag of the stream that guessed */
};

/* The lists and @storing are guarded by the block's lock. */
struct aclb_fill {
	struct aclb_volume *volume;
	struct aclb_fill *next;		/* in its run, until that is fetched */
	struct aclb_range_lock range;
	struct aclb_slot *slot;		/* pinned; NULL if it only reads ahead */
	struct aclb_append append;	/* if it is of pages; then @slot is their segment */
	struct aclb_submitter submitter;
	u32 random_share;
	bool guessed;			/* no read has asked for it */
	bool favoured;			/* it is metadata */
	bool storing;
	struct list_head readers;	/* to be served from @buffer */
	struct list_head waiters;	/* to be tried again afterwards */
	struct aclb_buffer *buffer;
	ACLB_DECLARE_SECTORS(sectors);	/* to be stored */
	struct aclb_transfer transfer;
	struct work_struct work;
	struct aclb_readahead ahead;
};

static inline struct aclb_fill *aclb_fill_of_range(struct aclb_range_lock *range)
{
	return container_of(range, struct aclb_fill, range);
}

static inline bool aclb_fill_is_paged(const struct aclb_fill *fill)
{
	return fill->append.nr_copies;
}

/*
 * Hand a read that missed to the fill of its locked block, if it has one that
 * it may share.  The fill will complete the read, or queue io->waiter.work to try it again.
 */
bool aclb_fill_join(struct aclb_block *block, struct aclb_io *io);

/*
 * Give a locked block a fill that @io joins.  NULL if it has one, or cannot or
 * should not be fetched.  Unlock the block, and then call aclb_fill_launch().
 */
struct aclb_fill *aclb_fill_prepare(struct aclb_block *block, struct aclb_io *io,
				    const struct aclb_request *request);

/* fill_run.c: add neighbouring blocks, and fetch them all.  @io may be gone on return. */
void aclb_fill_launch(struct aclb_fill *fill, struct aclb_io *io, struct aclb_request_state *state);

/* For that.  @io is the read that it is for, if any. */
bool aclb_fill_may_start(struct aclb_volume *volume, struct aclb_block *block,
			 const struct aclb_io *io);

/* Of a block for which one may start.  What gets no room may be kept in RAM. */
struct aclb_fill *aclb_fill_create(struct aclb_volume *volume, struct aclb_block *block,
				   const struct aclb_io *io, enum aclb_purpose purpose,
				   enum aclb_keep keep);
void aclb_fill_fetch(struct aclb_fill *first);

/* Fill a locked block that has a copy, with no reader. */
void aclb_fill_start(struct aclb_volume *volume, struct aclb_block *block);

/* Complete @readers, which were the fill's, from its buffer.  Process context. */
void aclb_fill_serve(struct aclb_fill *fill, struct list_head *readers);

/* Once its range lock is released.  The reads that it still has are tried again. */
void aclb_fill_free(struct aclb_fill *fill);

/* Block until no fill is left.  Nothing else here blocks. */
void aclb_fills_drain(struct aclb_volume *volume);

/* readahead.c: find room in RAM for a locked block that has no slot, if @io is to have that. */
bool aclb_readahead_make_room(struct aclb_block *block, const struct aclb_io *io);

/* For the fill of a locked block. */
void aclb_readahead_init(struct aclb_block *block, struct aclb_fill *fill,
			 const struct aclb_io *io);

/* Likewise, when @io has joined the fill's readers, or its waiters if @waits. */
void aclb_readahead_joined(struct aclb_block *block, struct aclb_fill *fill,
			   const struct aclb_io *io, bool waits);

/* The buffer has the origin's data.  Any context. */
void aclb_readahead_fetched(struct aclb_fill *fill);

/* Have them all end without waiting for more reads.  Process context. */
void aclb_readahead_end_all(struct aclb_volume *volume);

#endif /* ACLB_IO_FILL_H */
