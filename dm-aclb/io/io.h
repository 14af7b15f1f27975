/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the target keeps with each bio.  A read or write has been cut to one
 * block by then.
 *
 * A bio that needs just one device, and is still in the map function, is
 * remapped.  Otherwise it stays here while a transfer moves its data.
 */
#ifndef ACLB_IO_IO_H
#define ACLB_IO_IO_H

#include "cache/append.h"
#include "cache/range_lock.h"
#include "core/pool.h"
#include "core/waiter.h"
#include "metadata/intents.h"

/* Two mirrors, and two more while they are being moved. */
#define ACLB_MAX_TARGETS	4

/* What the target's end_io function has to do. */
enum aclb_route {
	ACLB_ROUTE_DONE,
	ACLB_ROUTE_ORIGIN,
	ACLB_ROUTE_SPILL,
	ACLB_ROUTE_HIT,
	ACLB_ROUTE_WRITE,
};

/* What only a write needs. */
struct aclb_write {
	u8 nr_slots;		/* in io->slots */
	bool no_bounce;		/* go only where no bounce buffer is needed */
	bool must_bounce;	/* no member is to see the writer's pages */
	bool to_origin;
	bool over_dirty;
	bool suits_cells;	/* by its size and its neighbours */
	bool spills;		/* to the origin alone, unless its block is dirty */
	bool evades;		/* even then */
	bool judged;		/* as clean data, and then whether it is @kept */
	bool kept;
	u8 patience;		/* how many more times it may wait for the cleaner */
	bool awaited_lender;
	bool lacks_maps;	/* see cache/sector_map.h */
	bool unstored;		/* a member that was to have its dirty data has not */
	unsigned long dirtied;	/* members */
	unsigned long misdescribed;	/* those that got its checksums, and gave an error */
	struct aclb_buffer *bounce;
	struct aclb_intent intent;

	/* If it goes to cells, io->slots are their segments. */
	struct aclb_append append;
	bool claimed_early;
};

struct aclb_io;

/* While a flush or FUA write waits for commits. */
struct aclb_durable {
	struct aclb_follower follower;
	void (*then)(struct aclb_io *io);
	struct aclb_origin_flush origin;
	unsigned long awaited;		/* members */
	int tickets[ACLB_MAX_MEMBERS];	/* of those, by id */
};

struct aclb_io {
	struct aclb_pool *pool;
	struct aclb_volume *volume;
	struct bio *bio;
	struct aclb_stream *stream;
	struct aclb_submitter submitter;	/* of a read or write; else no css */
	enum aclb_route route;

	/* As they were before any device saw the bio. */
	blk_opf_t opf;
	struct bvec_iter iter;

	/*
	 * The map function must not block.  If the bio is remapped it keeps the flag,
	 * and whatever error comes of that, a worker tries again without.
	 */
	bool nowait;

	aclb_block_t block;
	u16 first;		/* sectors of the block */
	u16 end;
	bool counted;		/* as a hit or a miss */
	bool hit;
	struct aclb_advice advice;
	u64 start_ns;		/* of a read that is timed for its partition; else 0 */

	unsigned long avoid;	/* members that gave it an error */
	unsigned long to_commit;	/* members that a flush or FUA must commit */
	struct aclb_timing timing;
	struct aclb_slot *slots[ACLB_MAX_TARGETS];	/* pinned */

	/* Reads only. */
	unsigned long failed_twice;	/* members that gave it a second error */
	int shift;		/* of the hit's location */
	unsigned long chosen;	/* the member for a hit that is to be verified */
	struct aclb_retrieval *retrieval;
	bool invalid;		/* the last was about the request itself */
	bool reads_ahead;	/* after a miss: what gets no slot may wait in RAM */

	struct aclb_write write;
	struct aclb_range_lock range;

	struct aclb_waiter waiter;
	struct aclb_transfer transfer;
	struct aclb_durable durable;
};

static inline struct aclb_io *aclb_io_of_work(struct work_struct *work)
{
	return container_of(work, struct aclb_io, waiter.work);
}

static inline struct aclb_location aclb_io_location(const struct aclb_io *io,
						    struct aclb_slot *slot)
{
	return (struct aclb_location){ io->block, slot, slot ? io->shift : 0 };
}

/* Count the first verdict only; an I/O may be tried several times. */
static inline void aclb_io_count(struct aclb_io *io, bool hit)
{
	if (io->counted)
		return;
	aclb_stream_count(&io->pool->cache.streams, &io->volume->counters->outcomes, io->stream,
			  op_is_write(io->opf), hit);
	io->counted = true;
	io->hit = hit;
}

static inline enum aclb_mode aclb_io_mode(const struct aclb_io *io)
{
	return READ_ONCE(io->volume->mode);
}

/* These two point the bio at a device, and return what the map function is to. */
int aclb_io_remap_to_origin(struct aclb_io *io, enum aclb_route route);

static __always_inline int aclb_io_remap_to_slot(struct aclb_io *io, struct aclb_slot *slot,
						 enum aclb_route route, int direction)
{
	struct aclb_member *member = aclb_slot_member(&io->pool->cache, slot);

	io->route = route;
	bio_set_dev(io->bio, member->dev->bdev);
	io->bio->bi_iter.bi_sector = aclb_slot_start(member, slot) + io->first + io->shift;
	if (direction == WRITE)
		aclb_member_label_write(io->bio, ACLB_LIFE_WRITTEN_BLOCKS);
	aclb_stream_uses(io->stream, member->id);
	aclb_member_begin(member, &io->timing, direction);
	return DM_MAPIO_REMAPPED;
}

/* For the end of a bio that was remapped to io->slots[0]. */
static inline void aclb_io_member_done(struct aclb_io *io, blk_status_t status)
{
	aclb_member_end(aclb_slot_member(&io->pool->cache, io->slots[0]), &io->timing,
			op_is_write(io->opf), io->iter.bi_size, status);
}

/* Begin io->transfer. */
void aclb_io_transfer(struct aclb_io *io, void (*done)(struct aclb_transfer *));

/* The rest are safe in any context, and the I/O may be gone on return. */
void aclb_io_defer(struct aclb_io *io, struct workqueue_struct *wq, work_func_t fn);
void aclb_io_complete(struct aclb_io *io, blk_status_t status);

/* durable.c: ask for commits of @members, and later have @then called when they have ended. */
void aclb_io_start_commits(struct aclb_io *io, unsigned long members);
void aclb_io_await_commits(struct aclb_io *io, void (*then)(struct aclb_io *io));

#endif /* ACLB_IO_IO_H */
