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

/* Links are numbers counted from 1, so that untouched memory has none. */
struct slot {
	u64 block;
	u64 ready_ns;		/* when its fill arrives */
	u32 next;		/* in the hash chain */
	u32 mirror;		/* the other copy of a dirty block, which is in no chain */
	u32 older;		/* for the baseline */
	u32 newer;
	struct aclb_usage usage;
	u16 owner;
	u8 member;
	bool is_mirror;
	u64 bits[];		/* valid sectors, then dirty sectors */
};

struct member {
	struct device device;
	struct aclb_load load;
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
	struct member *members;
	struct stream *streams;
	unsigned int nr_streams;

	void *slots;
	size_t slot_bytes;
	u32 nr_slots;
	u32 *buckets;
	u32 newest;		/* for the baseline */
	u32 oldest;
	struct aclb_ghosts ghosts;
	struct aclb_extents extents;

	u64 epoch_ns;
	u64 random;
	struct aclb_plan plan;
	struct aclb_tally tally;
	struct aclb_turnover turnover;

	u64 dirty_slots;
	bool above_high;
	u64 cleaner_free_ns;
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

static inline u64 sectors_to_bytes(u64 sectors)
{
	return sectors << ACLB_SECTOR_SHIFT;
}

static inline u32 model_seconds(const struct model *model)
{
	return model->now_ns / NSEC_PER_SEC + 1;
}

/* index.c */
struct slot *index_find(const struct model *model, u64 block);
void index_link(struct model *model, struct slot *slot);
void index_unlink(struct model *model, struct slot *slot);
void sectors_change(u64 *bits, unsigned int first, unsigned int end, bool set);
unsigned int sectors_count(const u64 *bits, unsigned int first, unsigned int end);

/* space.c */
/* NULL if the block is not to be cached.  With a @sibling, this is its mirror. */
struct slot *space_allocate(struct model *model, const struct io *io, u64 block,
			    enum aclb_purpose purpose, const struct slot *sibling);
void space_free(struct model *model, struct slot *slot);

/* Put a slot in the queue that its usage and its dirty bits call for. */
void space_settle(struct model *model, struct slot *slot);

/* The piece of @io has used @slot. */
void space_advise(struct model *model, const struct io *io, struct slot *slot);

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
