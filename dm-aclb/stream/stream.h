/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The streams, and which one an I/O belongs to.
 *
 * A stream's memory lasts as long as the pool, so I/O needs no reference to it.
 * If a stream expires with I/O in flight, its successor is miscounted slightly.
 */
#ifndef ACLB_STREAM_STREAM_H
#define ACLB_STREAM_STREAM_H

#include <linux/bio.h>
#include <linux/cgroup.h>
#include <linux/spinlock.h>

#include "base/counters.h"
#include "config/config.h"
#include "policy/dispersion.h"
#include "policy/prefetch.h"
#include "stream/partition.h"

/* Stream 0 is "other". */
#define ACLB_NR_STREAMS		(ACLB_MAX_TENANTS + 1)

/* A tag is a stream's index, below a count of the times it has been reused. */
#define ACLB_TAG_INDEX_BITS	9
#define ACLB_TAG_INDEX(tag)	((tag) & (BIT(ACLB_TAG_INDEX_BITS) - 1))

enum aclb_stream_kind {
	ACLB_STREAM_UNUSED,
	ACLB_STREAM_OTHER,
	ACLB_STREAM_CGROUP,	/* made when a cgroup first did I/O to a volume */
	ACLB_STREAM_TENANT,	/* named by the operator */
};

/* Pieces of requests, each within one block, by data direction. */
struct aclb_outcomes {
	u64 hits[2];
	u64 misses[2];
};

struct aclb_stream_totals {
	u64 bytes;
	u64 requests;
	u64 writes;
	u64 sequential;
	struct aclb_outcomes outcomes;
	u64 read_ns[2];		/* of misses and of hits, while it has a partition */
};

/* One CPU's totals when the monitor last sampled them. */
struct aclb_stream_fed {
	u64 bytes;
	u64 requests;
	u64 writes;
	u64 sequential;
};

/* But for the counts, changed in process context only.  The monitor resets the last three. */
struct aclb_stream_counters {
	struct aclb_stream_totals totals;
	sector_t next_sector;		/* after the last piece */
	struct aclb_stream_fed fed;
	unsigned long members;		/* used since then */
	struct aclb_sketch blocks;	/* likewise */
};

/* Written under the streams' lock, except where noted. */
struct aclb_stream {
	struct aclb_stream_counters __percpu *counters;
	struct aclb_verdict verdict;	/* the copy that I/O reads */
	u16 tag;
	bool needs_sample;		/* set by anyone, to have the monitor sample it */
	struct aclb_partition partition;

	atomic_long_t used_slots ____cacheline_aligned_in_smp;
	u32 next_slot[ACLB_MAX_MEMBERS];	/* under the lock of that member's slots */
	struct aclb_prefetch prefetch;		/* under no lock */
	struct aclb_worth worth;		/* likewise */

	enum aclb_stream_kind kind;
	struct aclb_tenant identity;
	u64 key;			/* of a cgroup's stream: its id, and the volume */
	struct aclb_stream_totals inherited;	/* from before it began counting */
	unsigned long last_active;	/* jiffies */
	u64 regime_ns[ACLB_NR_REGIMES];
	struct aclb_dispersion dispersion;
};

struct aclb_ranges;

struct aclb_streams {
	const struct aclb_config *config;	/* of the table that is bound */
	struct aclb_stream *entries;
	struct aclb_outcomes __percpu *outcomes;	/* of the whole pool */
	struct aclb_ranges __rcu *ranges;
	u64 *bindings;		/* a cache from key to stream index */
	u64 partitioned_slots;	/* the sum over the streams; written under @lock */

	spinlock_t lock ____cacheline_aligned_in_smp;	/* process context only */
	char path[ACLB_PATH_BYTES + 1];		/* under @lock */
	struct work_struct *watcher;	/* likewise; is queued when a stream comes or goes */
};

#define aclb_for_each_stream(stream, streams) \
	for (stream = (streams)->entries; stream < (streams)->entries + ACLB_NR_STREAMS; stream++)

/* These may block. */
int aclb_streams_create(struct aclb_streams *streams);
void aclb_streams_destroy(struct aclb_streams *streams);

/* For a new table: the counts start again.  Unless it can @keep_slots, the index is empty. */
void aclb_streams_restart(struct aclb_streams *streams, bool keep_slots);

/*
 * Make the named streams match the settings, which must not change meanwhile.
 * @number_of gives the number of the volume with that name, or -1.
 */
void aclb_streams_configure(struct aclb_streams *streams, unsigned int block_shift, u32 pool_slots,
			    int (*number_of)(struct aclb_streams *streams, const char *name));

/* End the streams that cgroups have on a volume that is gone. */
void aclb_streams_forget_volume(struct aclb_streams *streams, u32 number);

/*
 * Fill in @sample with what has been submitted since the last call, and its blocks too if
 * @sketched.  Returns the members that were used for it.  Needs the streams' lock.
 */
unsigned long aclb_stream_sample(struct aclb_stream *stream, bool sketched,
				 struct aclb_stream_sample *sample);

/* With the streams' lock. */
void aclb_stream_retire(struct aclb_streams *streams, struct aclb_stream *stream);

/* The stream whose range or volume has @address, or NULL. */
struct aclb_stream *aclb_stream_of_address(struct aclb_streams *streams, sector_t address);

/*
 * Find the stream of a bio that has just been mapped, and count its first
 * @sectors, which lie at @address in @block.  @fresh is for the start of a request.
 * Process context, with the RCU read lock.
 */
struct aclb_stream *aclb_stream_account(struct aclb_streams *streams, struct bio *bio,
					struct cgroup *cgroup, sector_t address,
					aclb_block_t block, unsigned int sectors, bool fresh);

const char *aclb_regime_name(enum aclb_regime regime);

/* The rest are safe in any context. */

static inline u32 aclb_stream_volume(const struct aclb_stream *stream)
{
	return stream->key % ACLB_MAX_VOLUMES;
}

/* @own is the volume's. */
static inline void aclb_stream_count(struct aclb_streams *streams,
				     struct aclb_outcomes __percpu *own,
				     struct aclb_stream *stream, int direction, bool hit)
{
	if (hit) {
		this_cpu_inc(stream->counters->totals.outcomes.hits[direction]);
		this_cpu_inc(streams->outcomes->hits[direction]);
		this_cpu_inc(own->hits[direction]);
	} else {
		this_cpu_inc(stream->counters->totals.outcomes.misses[direction]);
		this_cpu_inc(streams->outcomes->misses[direction]);
		this_cpu_inc(own->misses[direction]);
	}
}

static inline void aclb_stream_uses(struct aclb_stream *stream, unsigned int member)
{
	this_cpu_or(stream->counters->members, BIT(member));
}

/* What this CPU has submitted since the monitor last sampled the stream. */
static inline u64 aclb_stream_unfed_bytes(const struct aclb_stream *stream)
{
	const struct aclb_stream_counters *own = raw_cpu_ptr(stream->counters);

	return own->totals.bytes - READ_ONCE(own->fed.bytes);
}

static inline u32 aclb_stream_random_share(const struct aclb_stream *stream)
{
	return READ_ONCE(stream->verdict.random_share);
}

/* NULL stands for "other". */
static inline u16 aclb_stream_tag(const struct aclb_stream *stream)
{
	return stream ? READ_ONCE(stream->tag) : 0;
}

/* NULL if it has ended. */
static inline struct aclb_stream *aclb_stream_of_tag(struct aclb_streams *streams, u16 tag)
{
	struct aclb_stream *stream = &streams->entries[ACLB_TAG_INDEX(tag)];

	return aclb_stream_tag(stream) == tag ? stream : NULL;
}

static inline void aclb_stream_add_slots(struct aclb_streams *streams, u16 tag,
					 long slots)
{
	struct aclb_stream *stream = aclb_stream_of_tag(streams, tag);

	if (stream)
		atomic_long_add(slots, &stream->used_slots);
}

/* The slots by which it falls short of its partition; negative if over, or it has none. */
static inline long aclb_stream_shortfall(const struct aclb_stream *stream)
{
	u32 slots = stream ? aclb_partition_slots(&stream->partition) : 0;

	return slots ? slots - atomic_long_read(&stream->used_slots) : -1;
}

#endif /* ACLB_STREAM_STREAM_H */
