/* SPDX-License-Identifier: GPL-2.0-only */
/* The page log.  A commit takes no time here, and matters only for the dead cells that it frees. */
#ifndef SIM_LOG_H
#define SIM_LOG_H

#include <sys/queue.h>

#include "events.h"
#include "policy/eviction.h"
#include "policy/paging.h"

#define MAX_DIRTY_COPIES	2

/* The masks have a bit for each sector from @first. */
struct cell {
	LIST_ENTRY(cell) in_dead;
	struct cell *next;	/* in the hash chain, newest first */
	struct segment *segment;
	u64 block;
	u16 first;
	u8 valid;
	u8 dirty;
	bool pending;		/* it is reserved, and not yet written */
	bool dead;		/* overwritten while dirty, and still claimed */
	bool was_read;		/* since eviction last met its segment */
};

/* The masks have a bit for each cell. */
struct segment {
	TAILQ_ENTRY(segment) holed;
	struct slot *slot;
	u64 used;
	u64 claimed;
	bool spent;		/* some of its holes have not been discarded */
	struct cell cells[];
};

/* One member's part. */
struct log {
	TAILQ_HEAD(, segment) holed;	/* in the order of their turns */
	LIST_HEAD(, cell) dead;
	struct aclb_log_level level;
	struct segment *open;
	u64 open_cells;		/* that were free when it was opened, and still are */
	struct slot *ledger;	/* the newest, which stands for all in their I/O */
	u64 changed_claims;
	struct job job;		/* for that I/O, which nothing waits for */
};

/* Neighbouring cells, for the sectors [@first, @end) of a block, on each of some members. */
struct append {
	unsigned int first;
	unsigned int end;
	unsigned int nr_copies;
	struct cell *copies[MAX_DIRTY_COPIES];
};

static inline unsigned int append_cells(const struct append *append)
{
	return (append->end - append->first + ACLB_CELL_SECTORS - 1) / ACLB_CELL_SECTORS;
}

/* Where its data is in its segment's slot. */
static inline unsigned int cell_offset(const struct cell *cell)
{
	return (cell - cell->segment->cells) * ACLB_CELL_SECTORS;
}

struct errand;
struct io;
struct stream;
struct view;

/* segments.c */
void segments_init(struct log *log);
void segments_destroy(struct model *model);

/* @count neighbouring cells, or NULL. */
struct cell *segments_take(struct model *model, struct stream *stream, unsigned int member,
			   unsigned int count);

/* After a change.  Each frees what is empty and not in use. */
void cell_settle(struct model *model, struct cell *cell);
void segment_settle(struct model *model, struct slot *slot);

/* Mark it dead, or no longer so, and settle it. */
void cell_set_dead(struct model *model, struct cell *cell, bool dead);

/* Free the member's dead cells, if they have added up. */
void segments_sweep(struct model *model, unsigned int member);

/* Discard the holes of the member's spent segments. */
void segments_discard(struct model *model, unsigned int member);

/* The segment's turn has come.  Returns true if it has given up its slot. */
bool segment_evict(struct model *model, struct slot *slot);

/* Whether page_ram_mib allows another ledger; and make one, if @member is to have it. */
bool ledgers_can_grow(const struct model *model);
void ledgers_tend(struct model *model, unsigned int member);

/* cells.c.  Every @sectors has MAX_BLOCK_WORDS. */
struct cell *cells_find(const struct model *model, u64 block);
void cells_link(struct model *model, struct cell *cell);
void cells_unlink(struct model *model, struct cell *cell);
u8 cell_mask(const struct cell *cell, const u64 *sectors);
bool cells_are_dirty(const struct model *model, u64 block);

/* Add the block's cells to @view. */
void cells_view(const struct model *model, u64 block, struct view *view);

/* Add to @sectors those that are clean in its cells on @members. */
void cells_clean(const struct model *model, u64 block, u64 members, u64 *sectors);

/* The member that its clean pages count for when moves are planned, as a set; or none. */
u64 cells_locate(const struct model *model, u64 block);

/* The cell to read sector @first from, or NULL.  Lowers @end to where its run ends. */
struct cell *cells_source(const struct model *model, u64 block, unsigned int first,
			  unsigned int *end);
void cells_note_read(struct model *model, const struct io *io);
void cells_forget(struct model *model, u64 block, const u64 *sectors);
void cells_mark_clean(struct model *model, u64 block, const u64 *sectors);

/* Free the block's dead cells, if it has many or is clean. */
void cells_release_dead(struct model *model, u64 block);

/* append.c */
bool append_allowed(const struct model *model);

/* Give @append, whose sectors are set, cells in the block of @io.  False if there is no room. */
bool append_reserve(struct model *model, const struct io *io, struct append *append,
		    unsigned int copies, enum aclb_purpose purpose);

/* Likewise for a move, to @member. */
bool append_reserve_on(struct model *model, u64 block, struct append *append, unsigned int member);
void append_write(struct model *model, const struct errand *errand, const struct append *append);

/* Its cells now have @sectors, which must lie within its own. */
void append_finish(struct model *model, const struct append *append, const u64 *sectors,
		   bool dirty);

#endif /* SIM_LOG_H */
