/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The model's state.  Its files have the names, and the jobs, of the module's.
 * Every decision is made by policy/; these only keep the books and the time.
 *
 * A request changes the cache at the moment when it is issued.  A read of a block
 * that is still on its way from the origin is a hit, as in the module, and waits.
 */
#ifndef SIM_POOL_H
#define SIM_POOL_H

#include "device.h"
#include "format/layout.h"
#include "policy/placement.h"
#include "policy/prefetch.h"
#include "policy/rebalance.h"
#include "policy/route.h"

/* Each step along a chain is likely to miss the CPU's cache. */
#define BUCKETS_PER_SLOT	4

/* Links are numbers counted from 1, so that untouched memory has none. */
struct slot {
	u64 block;
	u64 ready_ns;		/* when its fill arrives */
	u32 next;		/* in the hash chain, where a block's copies are together */
	u32 older;		/* for the baseline */
	u32 newer;
	struct aclb_usage usage;
	u16 owner;
	u8 member;
	bool next_is_copy;	/* saves a look at the next slot */
	u64 bits[];		/* valid sectors, then dirty sectors */
};

/* A block of a scan that has no slot, and waits in RAM. */
struct readahead {
	u64 block;
	u64 ready_ns;
	u16 owner;
	u8 guess;
};

struct member {
	struct device device;
	struct aclb_load load;
	struct aclb_pace pace;
	struct aclb_clock clock;
	void *clock_memory;
	u32 first_slot;
	u32 streams;
};

struct stream {
	struct aclb_dispersion dispersion;
	struct aclb_stream_sample sample;	/* since @fed_ns */
	struct aclb_prefetch prefetch;
	u64 fed_ns;
	u64 next_sector;
	u64 members;		/* used in the epoch that began at @members_ns */
	u64 members_ns;
	u16 index;
};

struct model {
	const struct model_spec *spec;
	const struct aclb_params *params;
	struct record *record;
	struct totals *totals;
	unsigned int block_shift;
	unsigned int block_sectors;
	unsigned int block_words;

	u64 now_ns;
	u64 delay_ns;		/* that the trace has been held up for */
	u64 last_request_ns;
	struct times requests;

	struct device origin;
	struct aclb_load origin_load;
	struct aclb_pace origin_pace;
	struct member *members;
	struct stream *streams;
	unsigned int nr_streams;

	void *slots;
	size_t slot_bytes;
	u32 nr_slots;
	u32 *buckets;
	u16 *readers;		/* of each slot, whatever block it has by now */
	u32 newest;		/* for the baseline */
	u32 oldest;
	struct aclb_ghosts ghosts;
	struct aclb_extents extents;
	struct readahead readaheads[ACLB_READAHEAD_SECTORS / ACLB_MIN_BLOCK_SECTORS];
	u32 nr_readaheads;

	u64 epoch_ns;
	u64 random;
	struct aclb_plan plan;
	struct aclb_tally tally;
	struct aclb_turnover turnover;

	u64 dirty_slots;
	bool above_high;
	u64 cleaner_free_ns;

	struct aclb_heat heat;
	struct aclb_rebalancer rebalancer;
	struct oracle *oracle;	/* NULL for the module's own methods */
	u64 interval_end_ns;
	u64 mover_free_ns;
	u32 next_move;
	bool planning;		/* the last interval ended with a plan */
};

/* A request, and the piece of it that is being served. */
struct io {
	struct aclb_request request;
	struct aclb_advice advice;
	struct stream *stream;
	u64 block;
	unsigned int first;	/* sectors of the block */
	unsigned int end;

	u64 fetched_until;	/* blocks before this one were fetched for it */
	u64 origin_sectors;	/* of earlier pieces, which the block layer would merge */
	u64 done_ns;
	bool missed;
	bool waited;		/* for a fill */
};

static inline struct slot *slot_at(const struct model *model, u32 number)
{
	return number ? model->slots + (number - 1) * model->slot_bytes : NULL;
}

static inline u32 slot_number(const struct model *model, const struct slot *slot)
{
	return ((const void *)slot - model->slots) / model->slot_bytes + 1;
}

static inline u64 *slot_dirty(const struct model *model, struct slot *slot)
{
	return slot->bits + model->block_words;
}

static inline bool slot_is_dirty(const struct model *model, const struct slot *slot)
{
	const struct member *member = &model->members[slot->member];

	return model->dirty_slots &&
	       aclb_clock_has(&member->clock, ACLB_HELD,
			      slot_number(model, slot) - 1 - member->first_slot);
}

static inline u64 first_sector(const struct trace_request *request)
{
	return ((u64)request->volume << TRACE_SECTOR_BITS) + request->sector;
}

static inline u64 rebalance_interval_ns(const struct model *model)
{
	return (u64)model->params->rebalance_interval * NSEC_PER_MSEC;
}

static inline u64 sectors_to_bytes(u64 sectors)
{
	return sectors << ACLB_SECTOR_SHIFT;
}

static inline u32 model_seconds(const struct model *model)
{
	return model->now_ns / NSEC_PER_SEC + 1;
}

/* index.c.  A block's copies are found oldest first. */
struct slot *index_find(const struct model *model, u64 block);

static inline struct slot *index_next(const struct model *model, const struct slot *slot)
{
	return slot->next_is_copy ? slot_at(model, slot->next) : NULL;
}

/* @sibling is any other copy of the block, or NULL if there is none. */
void index_link(struct model *model, struct slot *slot, struct slot *sibling);
void index_unlink(struct model *model, struct slot *slot);
void sectors_change(u64 *bits, unsigned int first, unsigned int end, bool set);
bool sectors_all(const u64 *bits, unsigned int first, unsigned int end);
unsigned int sectors_count(const u64 *bits, unsigned int first, unsigned int end);

/* space.c */
/* NULL if the block is not to be cached.  With a @sibling, this is its mirror. */
struct slot *space_allocate(struct model *model, const struct io *io, u64 block,
			    enum aclb_purpose purpose, struct slot *sibling);
void space_free(struct model *model, struct slot *slot);

/* Another slot just like @slot, on @member.  NULL if that has no room. */
struct slot *space_duplicate(struct model *model, struct slot *slot, unsigned int member);

/* Put a slot in the queue that its usage and its dirty bits call for. */
void space_settle(struct model *model, struct slot *slot);

/* The piece of @io has used @slot. */
void space_advise(struct model *model, const struct io *io, struct slot *slot);

/* copies.c.  A @slot that stands for all of its block's copies is the first, or NULL. */
/* The copy that is to serve the piece of @io; NULL if none has it all. */
struct slot *copies_choose(struct model *model, const struct io *io, struct slot *slot);

/* Whether the origin is to serve a hit on this copy. */
bool copies_spill(struct model *model, struct slot *slot);

/* Read the piece from this copy.  Returns when it is complete. */
u64 copies_read(struct model *model, const struct io *io, const struct slot *slot);

/* Returns the fullest copy.  The rest are freed, and counted in @dropped unless it is NULL. */
struct slot *copies_keep_one(struct model *model, struct slot *slot, u64 *dropped);

/* Make @move, unless it is out of date.  Returns how long it takes. */
u64 copies_move(struct model *model, const struct aclb_move *move);

/* readahead.c.  Dropping a block moves the others. */
struct readahead *readahead_find(struct model *model, u64 block);

/* NULL unless @io is a scan's, and there is room. */
struct readahead *readahead_add(struct model *model, const struct io *io, u64 block);

/* @ahead may be NULL. */
void readahead_drop(struct model *model, struct readahead *ahead);
void readahead_expire(struct model *model);

/* Read the piece from @ahead, which is dropped if that was its end. */
void readahead_serve(struct model *model, struct io *io, struct readahead *ahead);

/* rebalance.c */
bool rebalance_init(struct model *model);
void rebalance_destroy(struct model *model);

/* The piece of @io has hit @slot. */
void rebalance_note(struct model *model, const struct io *io, const struct slot *slot);

/* Bring the time to @until_ns, with the rebalancing and the cleaning that are due. */
void rebalance_run(struct model *model, u64 until_ns);

/* moves.c */
/* Replace the plan.  Returns false if none was wanted. */
bool moves_plan(struct model *model, const struct aclb_params *params);

/* oracle.c */
/* For free(); NULL if there is no memory. */
struct oracle *oracle_create(u32 slots);

/* After each oracle_hold(), serve all that is released: what @foresight_ns of trace follows. */
void oracle_hold(struct oracle *oracle, const struct trace_request *request);
const struct trace_request *oracle_release(struct oracle *oracle, u64 foresight_ns);

/* At the start of an interval. */
void oracle_rebalance(struct model *model);

/* monitor.c */
void monitor_request(struct model *model, struct stream *stream,
		     const struct aclb_request *request);
void monitor_finish_stream(struct model *model, struct stream *stream);

/* Bring the plan up to date, if an epoch has passed. */
void monitor_epoch(struct model *model);
void monitor_replan(struct model *model);

/* io.c.  @stream is NULL for the pool's own work.  Returns when it is complete. */
u64 member_io(struct model *model, const struct slot *slot, struct stream *stream, bool write,
	      unsigned int sectors);

/* Submit the pieces that have gone to the origin since the last call. */
void origin_unplug(struct model *model, struct io *io);

/* read.c and write.c serve one piece, and return whether it hit. */
bool read_piece(struct model *model, struct io *io);
bool write_piece(struct model *model, struct io *io);

/* cleaner.c: the cleaning that is due before a request at @until_ns. */
void cleaner_run(struct model *model, u64 until_ns);

#endif /* SIM_POOL_H */
