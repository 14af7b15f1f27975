/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The model's state.  Its files have the names, and the jobs, of the module's.
 * Every decision is made by policy/; these only keep the books and the time.
 *
 * Time passes from one event to the next: the end of a device's request, or of a rest.
 * A write changes the cache at the moment when it is issued, and a fill when it ends.
 *
 * The number of a sector or of a block has its volume in the high bits.
 */
#ifndef SIM_POOL_H
#define SIM_POOL_H

#include "log.h"
#include "policy/allocation.h"
#include "policy/evening.h"
#include "policy/moves.h"
#include "policy/slack.h"
#include "volume.h"

/* Each step along a chain is likely to miss the CPU's cache. */
#define BUCKETS_PER_SLOT	4
#define FILL_BUCKETS		1021

/* Links are numbers counted from 1, so that untouched memory has none. */
struct slot {
	union {
		u64 block;
		struct segment *segment;	/* if it is lent; NULL for a ledger */
	};
	u32 next;		/* in the hash chain, where a block's copies are together */
	u32 older;		/* for the baseline */
	u32 newer;
	u32 pins;		/* keep it with its block, even if it is empty */
	struct aclb_usage usage;
	u8 member;
	bool next_is_copy;	/* saves a look at the next slot */
	bool dirty;		/* as of the last space_settle() */
	bool lent;		/* to the page log */
	u64 bits[];		/* valid sectors, then dirty sectors */
};

struct member {
	struct device device;
	struct aclb_load load;
	struct aclb_pace pace;
	struct aclb_clock clock;
	struct log log;
	void *clock_memory;
	u32 first_slot;
	u32 streams;
};

struct move_batch {
	struct job job;		/* pending while it works or rests */
	u64 start_ns;
	u32 next;		/* of the plan's moves */
	unsigned int count;
	struct slot *targets[ACLB_BATCH_MOVES];	/* pinned, and not yet written */
};

/* How far the trace has got. */
struct feed {
	struct events due;	/* the volumes' queues that are neither empty nor stalled */
	u64 last_request_ns;
	u32 nr_queued;		/* requests */
	u32 nr_stalled;		/* queues */
	bool ended;		/* so no background work begins, but for clean_at_end */
};

struct space {
	struct aclb_allocator allocator;
	struct aclb_ghosts ghosts;
	u64 random;
	u64 dirty_slots;	/* of whole blocks */
	u64 dirty_segments;
	u64 dirty_cells;
	u32 newest;		/* for the baseline */
	u32 oldest;
};

struct fills {
	struct fill *buckets[FILL_BUCKETS];
	int count;
};

struct monitor {
	u64 epoch_ns;
	u64 spike_end_ns;
	struct aclb_placement_plan plan;
	struct aclb_budget budget;
	struct aclb_evening evening;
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

	struct member *members;
	u64 all_members;	/* as a mask */
	struct volume *volumes[TRACE_MAX_VOLUMES];
	unsigned int nr_volumes;

	void *slots;
	size_t slot_bytes;
	u32 nr_slots;
	u32 *buckets;
	struct cell **cell_chains;	/* one for each slot */
	u32 nr_ledgers;
	struct aclb_extents extents;
	struct aclb_market market;
	struct aclb_leads leads;

	struct space space;
	struct fills fills;
	struct monitor monitor;
	struct rebalancer rebalancer;
	u32 *foreseen;		/* for the oracle: each slot's segment, if that has its block */
};

/* The sectors that some of a block's slots and cells have. */
struct view {
	u64 valid[MAX_BLOCK_WORDS];
	u64 dirty[MAX_BLOCK_WORDS];
};

/* Whom I/O is for, and what waits to go to an origin, where the block layer would merge it. */
struct errand {
	struct job *job;
	struct stream *stream;	/* NULL for the pool's own work */
	bool write;
	bool is_users;		/* it is a request of the trace's */

	u64 sector;
	u32 sectors;
	u32 pieces;
};

/* A request, and the piece of it that is being issued. */
struct io {
	struct job job;
	struct volume *volume;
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

static inline u64 volume_number(const struct model *model, u64 block)
{
	return block >> (TRACE_SECTOR_BITS - model->block_shift);
}

static inline struct volume *volume_of(const struct model *model, u64 block)
{
	return model->volumes[volume_number(model, block)];
}

static inline struct aclb_dirty_level dirty_level(const struct model *model)
{
	struct aclb_dirty_level level = {
		.claimed = model->space.dirty_slots + model->space.dirty_segments,
	};

	for (unsigned int i = 0; i < model->spec->nr_members; i++)
		level.slots += aclb_clock_usable(&model->members[i].clock);
	return level;
}

/* In slots. */
static inline u64 packed_room(const struct model *model, u64 slots, u64 cells)
{
	return slots +
	       ((cells * ACLB_CELL_SECTORS + model->block_sectors - 1) >> model->block_shift);
}

/* Its part of the dirty level. */
static inline u64 own_claimed(const struct model *model, const struct volume *volume)
{
	const struct space *space = &model->space;

	return aclb_paging_own_claimed(dirty_level(model).claimed,
				       packed_room(model, volume->dirty_slots, volume->dirty_cells),
				       packed_room(model, space->dirty_slots, space->dirty_cells));
}

/* Whether it has its share of the room for dirty data. */
static inline bool is_crowded(const struct model *model, const struct volume *volume)
{
	return !aclb_cleaning_allows_dirty(dirty_level(model), own_claimed(model, volume),
					   model->nr_volumes);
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

/* feed.c */
/* Queue the trace's next request, and issue those that nothing still unread can precede. */
void feed_add(struct model *model, const struct trace_request *request);
void feed_request_ended(struct model *model, struct queue *queue);

/* request.c */
void request_issue(struct model *model, const struct trace_request *request);

/* index.c.  A block's copies are found oldest first. */
struct slot *index_find(const struct model *model, u64 block);

static inline struct slot *index_next(const struct model *model, const struct slot *slot)
{
	return slot->next_is_copy ? slot_at(model, slot->next) : NULL;
}

static inline bool is_cached(const struct model *model, u64 block)
{
	return index_find(model, block) || cells_find(model, block);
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

/* Its three steps.  The first may return ACLB_BYPASS, and the second NULL or a pinned slot. */
int space_choose(struct model *model, const struct io *io, struct aclb_new_copy *copy);
struct slot *space_take(struct model *model, struct stream *stream, unsigned int member,
			struct aclb_usage usage);
void space_count_copy(struct model *model, const struct io *io, unsigned int member, bool is_first);

/* Put a slot in the queue that it now belongs in.  Both free one that is empty and unpinned. */
void space_settle(struct model *model, struct slot *slot);
void space_unpin(struct model *model, struct slot *slot);

/* The piece of @io has written, or read, @slot. */
void space_advise(struct model *model, const struct io *io, struct slot *slot);
void space_note_read(struct model *model, const struct io *io, struct slot *slot);

/* discarder.c: once an epoch, for a member. */
void discarder_run(struct model *model, unsigned int member);

/* market.c */
void market_init(struct model *model);
bool market_is_waived(struct model *model);

/* For the piece of @io, or for all of another @block.  Only a small read has @paged_sectors. */
enum aclb_keep market_judge(struct model *model, const struct io *io, u64 block,
			    enum aclb_kind kind, unsigned int paged_sectors);

/* As aclb_worth_hit(), for the piece of @io. */
bool market_hit(struct model *model, const struct io *io, bool in_slot);

static inline u64 market_takers(const struct model *model)
{
	return model->all_members & ~model->market.price.spent;
}

/* copies.c */
u64 copies_cost(const struct model *model, const struct slot *slot);
struct view copies_view(const struct model *model, u64 block);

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

/* oracle.c: at the start of an interval. */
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

/* Read each run from a slot or a cell that has it, or else from the origin. */
void gather_io(struct model *model, struct errand *errand, u64 block, unsigned int first,
	       unsigned int end);

/* read.c and write.c issue one piece, and return whether it hit. */
bool read_piece(struct model *model, struct io *io);
bool write_piece(struct model *model, struct io *io);

/* For a piece that had to wait for the end of a fill. */
void read_again(struct model *model, struct io *io, u64 block, unsigned int first,
		unsigned int end);

/* cleaner.c */
/* Before a write changes the piece of @io. */
void cleaner_spoil(const struct io *io);

/* After each request: start the cleaners that are wanted. */
void cleaner_kick(struct model *model);

#endif /* SIM_POOL_H */
