/* SPDX-License-Identifier: GPL-2.0-only */
/* What each volume has to itself.  The members, the index and eviction are the pool's. */
#ifndef SIM_VOLUME_H
#define SIM_VOLUME_H

#include <sys/queue.h>

#include "bare.h"
#include "format/layout.h"
#include "policy/cleaning.h"
#include "policy/prefetch.h"
#include "policy/route.h"

#define MAX_BLOCK_WORDS		(ACLB_MAX_BLOCK_SECTORS / 64)

struct queued_request {
	struct trace_request request;
	struct queued_request *next;
};

/* The volume's part of the trace: what has been read, and not yet issued. */
struct queue {
	struct job job;		/* issues the first */
	struct queued_request *first;
	struct queued_request *last;
	u64 delay_ns;		/* that it has been held up for */
	u64 last_request_ns;
	u32 in_flight;
	bool stalled;		/* the first is due, and waits for one of those to end */
};

struct origin {
	struct device device;
	struct aclb_load load;
	struct aclb_pace pace;
	struct aclb_write_run run;
	struct aclb_arm arm;
	u64 streaming_until_ns;
};

struct stream {
	struct aclb_dispersion dispersion;
	struct aclb_stream_sample sample;	/* since @fed_ns */
	struct aclb_prefetch prefetch;
	struct aclb_worth worth;
	struct stream_record *record;
	u64 fed_ns;
	u64 next_sector;
	u64 members;		/* used in the epoch that began at @members_ns */
	u64 members_ns;
	u32 next_slot[ACLB_MAX_MEMBERS];
	int fills;
};

struct cleaner_item {
	u64 block;
	u64 dirty[MAX_BLOCK_WORDS];	/* when it was taken */
	u64 spoiled[MAX_BLOCK_WORDS];	/* by writes since */
};

struct cleaner {
	struct job job;		/* pending while it works or rests */
	struct aclb_cleaning cleaning;
	u64 start_ns;		/* of the batch */
	u32 hands[ACLB_NR_CLAIMS][ACLB_MAX_MEMBERS];
	unsigned int pace;
	unsigned int count;
	struct cleaner_item items[ACLB_BATCH_BLOCKS];
};

struct volume {
	TAILQ_HEAD(, fill) readaheads;	/* that have been fetched, oldest first */
	u32 nr_readaheads;
	unsigned int number;
	struct volume_record *record;
	u64 used_slots;
	u64 dirty_slots;
	u64 used_cells;
	u64 dirty_cells;
	struct queue queue;
	struct origin origin;
	struct bare bare;
	struct stream stream;	/* just one, since a trace names no cgroups */
	struct cleaner cleaner;
};

#endif /* SIM_VOLUME_H */
