/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The model's state.  Its files have the names, and the jobs, of the module's.
 * Every decision is made by policy/; these only keep the books and the time.
 *
 * Time passes from one event to the next: the end of a device's request, or of a rest.
 * A write changes the cache at the moment when it is issued, and a fill when it ends.
 */
#ifndef SIM_POOL_H
#define SIM_POOL_H

#include "device.h"
#include "format/layout.h"
#include "policy/allocation.h"
#include "policy/cleaning.h"
#include "policy/moves.h"
#include "policy/prefetch.h"

/* Each step along a chain is likely to miss the CPU's cache. */
#define BUCKETS_PER_SLOT	4
#define FILL_BUCKETS		1021
#define MAX_BLOCK_WORDS		(ACLB_MAX_BLOCK_SECTORS / 64)

/* Links are numbers counted from 1, so that untouched memory has none. */
struct slot {
	u64 block;
	u32 next;		/* in the hash chain, where a block's copies are together */
	u32 older;		/* for the baseline */
	u32 newer;
	u32 pins;		/* keep it with its block, even if it is empty */
	struct aclb_usage usage;
	u16 owner;
	u8 member;
	bool next_is_copy;	/* saves a look at the next slot */
	bool dirty;		/* as of the last space_settle() */
	u64 bits[];		/* valid sectors, then dirty sectors */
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
	u32 next_slot[ACLB_MAX_MEMBERS];
	u16 index;
};

struct cleaner_item {
	u64 block;
	u64 dirty[MAX_BLOCK_WORDS];	/* when it was taken */
	u64 spoiled[MAX_BLOCK_WORDS];	/* by writes since */
};

/* The job of each of these two is pending while it works or rests. */
struct cleaner {
	struct job job;
	struct aclb_cleaning cleaning;
	u64 start_ns;		/* of the batch */
	unsigned int pace;
	unsigned int count;
	struct cleaner_item items[ACLB_BATCH_BLOCKS];
};

struct move_batch {
	struct job job;
	u64 start_ns;
	u32 next;		/* of the plan's moves */
	unsigned int count;
	struct slot *targets[ACLB_BATCH_MOVES];	/* pinned, and not yet written */
};

/* How far the trace has got. */
struct feed {
	u64 delay_ns;		/* that it has been held up for */
	u64 last_request_ns;
	u32 in_flight;		/* of its requests */
	bool ended;		/* so no background work begins */
};

struct origin {
	struct device device;
	struct stroke stroke;
	struct aclb_load load;
	struct aclb_pace pace;
};

struct space {
	struct aclb_allocator allocator;
	struct aclb_ghosts ghosts;
	u64 random;
	u64 dirty_slots;
	u32 newest;		/* for the baseline */
	u32 oldest;
};

struct fills {
	struct fill *buckets[FILL_BUCKETS];
	int count;
	u32 readaheads;		/* of those, with no slot */
};

struct monitor {
	u64 epoch_ns;
	u64 spike_end_ns;
	struct aclb_placement_plan plan;
};

struct rebalancer {
	struct aclb_heat heat;
	struct aclb_rebalance_plan plan;
	struct move_batch batch;
	u64 interval_start_ns;
	bool planning;		/* the last interval ended with a plan */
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
	struct events events;
	struct feed feed;

	struct origin origin;
	struct member *members;
	u64 all_members;	/* as a mask */
	struct stream *streams;
	unsigned int nr_streams;

	void *slots;
	size_t slot_bytes;
	u32 nr_slots;
	u32 *buckets;
	struct aclb_extents extents;

	struct space space;
	struct fills fills;
	struct monitor monitor;
	struct cleaner cleaner;
	struct rebalancer rebalancer;
	struct oracle *oracle;	/* NULL for the module's own methods */
};

/* Whom I/O is for, and what waits to go to the origin, where the block layer would merge it. */
struct errand {
	struct job *job;
	struct stream *stream;	/* NULL for the pool's own work */
	bool write;

	u64 sector;
	u32 sectors;
	u32 pieces;
};

/* A request, and the piece of it that is being issued. */
struct io {
	struct job job;
	struct errand errand;
	struct aclb_request request;
	struct aclb_advice advice;
	u64 block;
	unsigned int first;	/* sectors of the block */
	unsigned int end;

	u64 fetched_until;	/* blocks before this one were fetched for it */
	u64 start_ns;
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

static inline struct slot *slot_on(const struct model *model, unsigned int member, u32 slot_nr)
{
	return model->slots + (model->members[member].first_slot + slot_nr) * model->slot_bytes;
}

static inline u32 slot_nr(const struct model *model, const struct slot *slot)
{
	return slot_number(model, slot) - 1 - model->members[slot->member].first_slot;
}

static inline u64 first_sector(const struct trace_request *request)
{
	return ((u64)request->volume << TRACE_SECTOR_BITS) + request->sector;
}

static inline u64 rebalance_interval_ns(const struct model *model)
{
	return (u64)model->params->move.rebalance_interval * NSEC_PER_MSEC;
}

static inline u32 model_seconds(const struct model *model)
{
	return model->now_ns / NSEC_PER_SEC + 1;
}

/* model.c: go to the next event, of which there must be one. */
void model_step(struct model *model);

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
unsigned int sectors_count(const u64 *bits, unsigned int first, unsigned int end);

/* Find the run of set sectors that comes next after @end.  False if none is before @limit. */
bool sectors_next_run(const u64 *bits, unsigned int *first, unsigned int *end, unsigned int limit);

static inline unsigned int valid_sectors(const struct model *model, const struct slot *slot)
{
	return sectors_count(slot->bits, 0, model->block_sectors);
}

/* space.c */
/*
 * A new, empty and pinned copy, or NULL.  @io is NULL for the pool's own work.  Of
 * @newcomer, give the purpose, the sectors and the members.
 */
struct slot *space_allocate(struct model *model, const struct io *io, u64 block,
			    struct aclb_new_copy newcomer);

/* Put a slot in the queue that it now belongs in.  Both free one that is empty and unpinned. */
void space_settle(struct model *model, struct slot *slot);
void space_unpin(struct model *model, struct slot *slot);

/* The piece of @io has written, or read, @slot. */
void space_advise(struct model *model, const struct io *io, struct slot *slot);
void space_note_read(struct model *model, const struct io *io, struct slot *slot);

/* copies.c */
/* The copy that is to serve a read; NULL if none has it all. */
struct slot *copies_choose(struct model *model, u64 block, unsigned int first, unsigned int end);

/* Whether the origin is to serve a hit on this copy. */
bool copies_spill(struct model *model, const struct io *io, struct slot *slot);

/* Of the copies from @slot on that are on @members, the one with most sectors; or NULL. */
struct slot *copies_fullest(const struct model *model, struct slot *slot, u64 members);

/* Leave the copy only its dirty sectors, and settle it. */
void copies_drop_clean(struct model *model, struct slot *slot);

/* fill.c.  Each is for the piece of @io.  The first two return whether a fill has taken it. */
bool fill_join(struct model *model, struct io *io);
bool fill_start(struct model *model, struct io *io);
void fill_spoil(struct model *model, const struct io *io);

/* rebalance.c */
bool rebalance_init(struct model *model);
void rebalance_destroy(struct model *model);

/* The piece of @io has hit @slot. */
void rebalance_note(struct model *model, const struct io *io, const struct slot *slot);

/* Bring the time to @until_ns, through the events and the plans that are due. */
void rebalance_run(struct model *model, u64 until_ns);

/* moves.c */
/* Replace the plan, and begin its moves.  Returns false if none was wanted. */
bool moves_plan(struct model *model, const struct aclb_params *params);

/* oracle.c */
/* For free(); NULL if there is no memory. */
struct oracle *oracle_create(u32 slots);

/* After each oracle_delay(), serve all that is released: what @foresight_ns of trace follows. */
void oracle_delay(struct oracle *oracle, const struct trace_request *request);
const struct trace_request *oracle_release(struct oracle *oracle, u64 foresight_ns);

/* At the start of an interval. */
void oracle_rebalance(struct model *model);

/* monitor.c */
void monitor_request(struct model *model, struct stream *stream,
		     const struct aclb_request *request);
void monitor_finish_stream(struct model *model, struct stream *stream);
bool monitor_spiking(struct model *model);

/* Bring the plan up to date, if an epoch has passed. */
void monitor_epoch(struct model *model);
void monitor_replan(struct model *model);

/* io.c.  The errand's job waits for each of these. */
void member_io(struct model *model, const struct errand *errand, struct slot *slot,
	       unsigned int first, unsigned int end);
void member_io_runs(struct model *model, const struct errand *errand, struct slot *slot,
		    const u64 *sectors);

/* The origin gets nothing until a piece does not follow the last, or it is unplugged. */
void origin_io(struct model *model, struct errand *errand, u64 block, unsigned int first,
	       unsigned int end);
void origin_unplug(struct model *model, struct errand *errand);

/* read.c and write.c issue one piece, and return whether it hit. */
bool read_piece(struct model *model, struct io *io);
bool write_piece(struct model *model, struct io *io);

/* For a piece that had to wait for the end of a fill. */
void read_again(struct model *model, struct io *io, u64 block, unsigned int first,
		unsigned int end);

/* cleaner.c, for a write: before it changes the piece, and after it has made dirty data. */
void cleaner_spoil(struct model *model, const struct io *io);
void cleaner_kick(struct model *model);

#endif /* SIM_POOL_H */
