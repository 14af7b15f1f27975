/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The SSDs: who they are, which of them work, and the count of their I/O.  Except
 * where noted, the functions are safe in any context.
 */
#ifndef ACLB_DEVICE_MEMBER_H
#define ACLB_DEVICE_MEMBER_H

#include <linux/blkdev.h>
#include <linux/sizes.h>

#include "base/counters.h"
#include "base/log.h"
#include "base/refusal.h"
#include "device/blockdev.h"
#include "device/errors.h"
#include "device/silence.h"
#include "format/super.h"
#include "policy/lifetime.h"
#include "policy/sampling.h"

/* A set of members is one word, with a bit for each id. */
static_assert(BITS_PER_LONG >= ACLB_MAX_MEMBERS, "needs a 64-bit kernel");

#define ACLB_SCRATCH_BYTES	SZ_256K

/* Latencies are counted in four classes to an octave, from 1024 ns. */
#define ACLB_LATENCY_CLASSES	96

/* Carried by a request from aclb_member_begin() to aclb_member_end(). */
struct aclb_timing {
	u64 start_ns;		/* 0 if the request is not timed */
	u32 depth;
	u32 weight;		/* the requests that it stands for */
};

/*
 * One that leaves a running pool keeps this struct and its id, for the next to join.  So a
 * set of members that is out of date never leads to freed memory.
 */
struct aclb_member {
	/* From the table line. */
	struct aclb_blockdev *dev;	/* NULL for "-" */
	unsigned int position;		/* in that line: the number that users know */
	unsigned int drive;		/* the position of the first member on its drive */
	const struct aclb_member_params *params;

	/* From the superblocks, until the table has started. */
	u8 uuid[ACLB_UUID_BYTES];
	u32 serial;
	enum aclb_member_role role;
	bool joining;			/* it was blank, and is formatted at the start */
	unsigned int first_copy;	/* of the superblock, to write first */
	struct aclb_geometry geometry;	/* no slots if it had failed already */

	/* Set when its table is bound to the pool. */
	struct aclb_members *set;
	unsigned int id;		/* lasts as long as its slots, whatever its position */
	unsigned long same_drive;	/* the members on its drive, itself included */

	struct aclb_slots *slots;	/* see cache/slots.h */
	struct aclb_commit *commit;	/* see metadata/commit.c */
	struct aclb_member_counters __percpu *counters;	/* this_cpu operations only */
	void *test_page;		/* is read into, and never looked at */
	struct bio_set *sync_bios;
	struct aclb_silence silence ____cacheline_aligned_in_smp;

	/* Written under the member sampler's lock. */
	u32 timing_mask;		/* time one request in so many, plus one */
	u64 latency_ns;
	struct aclb_pace pace;
	struct aclb_load load ____cacheline_aligned_in_smp;
	struct aclb_member_counters sampled;
	u64 earlier_wear_bytes;		/* what the counters lack; it may have wrapped */
	struct aclb_foreign foreign;
	u64 foreign_until_ns;

	struct aclb_errors errors ____cacheline_aligned_in_smp;
};

/* The members of a pool. */
struct aclb_members {
	struct mapped_device *md;
	/* Called in any context, when a bit has been set in @failed or @suspect. */
	void (*changed)(struct aclb_members *members);
	/* Likewise, now and then while any has I/O. */
	void (*watch)(struct aclb_members *members);

	/* Written under pool->lock and pool->config_lock, read anywhere. */
	unsigned long listed;
	bool stable_writes;	/* one checksums pages, which must then not change in flight */
	struct aclb_member *by_id[ACLB_MAX_MEMBERS];

	/* Any context may set a bit in these.  @failed loses one on a removal or a rejoin. */
	unsigned long failed;
	unsigned long suspect;	/* gave an error, and is to be diagnosed */

	/* See health/watchdog.c.  Atomic bits. */
	unsigned long silent;
	unsigned long expelled;	/* of the failed, those that are to rejoin */

	/* Written under pool->lock, read anywhere. */
	unsigned long draining;	/* includes @drained */
	unsigned long drained;

	atomic_long_t latencies[ACLB_LATENCY_CLASSES] ____cacheline_aligned_in_smp;
};

/* The first member in @mask whose id is at least @id, or NULL. */
static inline struct aclb_member *aclb_member_from(const struct aclb_members *members,
						   unsigned long mask, unsigned int id)
{
	/* Pairs with the release when a member joins. */
	mask &= smp_load_acquire(&members->listed);
	id = find_next_bit(&mask, ACLB_MAX_MEMBERS, id);
	return id < ACLB_MAX_MEMBERS ? members->by_id[id] : NULL;
}

/* @mask is evaluated at each step. */
#define aclb_for_each_member(member, members, mask) \
	for (member = aclb_member_from(members, mask, 0); member; \
	     member = aclb_member_from(members, mask, (member)->id + 1))

static inline unsigned long aclb_working(const struct aclb_members *members)
{
	/* Likewise. */
	return smp_load_acquire(&members->listed) & ~READ_ONCE(members->failed);
}

/* The members that take new blocks. */
static inline unsigned long aclb_active(const struct aclb_members *members)
{
	return aclb_working(members) & ~READ_ONCE(members->draining);
}

/* And that can be given some now. */
static inline unsigned long aclb_takers(const struct aclb_members *members)
{
	return aclb_active(members) & ~READ_ONCE(members->silent);
}

/* Whether the pool no longer waits for it.  A member is read before it is in a set. */
static inline bool aclb_member_is_abandoned(const struct aclb_member *member)
{
	return member->set &&
	       (READ_ONCE(member->set->silent) & READ_ONCE(member->set->failed) & BIT(member->id));
}

static inline bool aclb_member_works(const struct aclb_member *member)
{
	return aclb_working(member->set) & BIT(member->id);
}

/* Whether the block layer makes each FUA write to it a write and a flush. */
static inline bool aclb_member_lacks_fua(const struct aclb_member *member)
{
	return bdev_write_cache(member->dev->bdev) && !bdev_fua(member->dev->bdev);
}

/* Whether its SSD takes discards of as little as @sectors. */
static inline bool aclb_member_discards(const struct aclb_member *member, unsigned int sectors)
{
	return member->dev && bdev_max_discard_sectors(member->dev->bdev) &&
	       bdev_discard_granularity(member->dev->bdev) <= to_bytes(sectors);
}

/* Whether its slot table is part of the pool that the superblocks describe. */
static inline bool aclb_member_has_records(const struct aclb_member *member)
{
	return member->role != ACLB_FAILED && !member->joining;
}

/* These two may block.  A new member has no device yet; destroying it closes that. */
struct aclb_member *aclb_member_create(void);
void aclb_member_destroy(struct aclb_member *member);

/* Forget what was counted and measured of the member that had this struct before. */
void aclb_member_reset(struct aclb_member *member);

/* Have sysfs show its device under @md, if that is in sysfs yet.  It may block. */
void aclb_member_link(struct aclb_member *member, struct mapped_device *md);

const char *aclb_member_name(const struct aclb_member *member);

/* Like aclb_refuse(), with the member's name in front.  Returns -EINVAL. */
__printf(3, 4)
int aclb_member_refuse(const struct aclb_member *member, struct aclb_refusal *refusal,
		       const char *format, ...);

/* Over its whole life in the pool. */
u64 aclb_member_wear_bytes(const struct aclb_member *member);

/* Zeroes once it has expired. */
struct aclb_foreign aclb_member_foreign(const struct aclb_member *member);

void aclb_member_start_timing(struct aclb_member *member, struct aclb_timing *timing);
void aclb_member_end_timing(struct aclb_member *member, const struct aclb_timing *timing);

/* These two bracket each read and write. */
static inline void aclb_member_begin(struct aclb_member *member, struct aclb_timing *timing,
				     int direction)
{
	u64 number = this_cpu_inc_return(member->counters->submitted[direction]);

	timing->start_ns = 0;
	if (!(number & READ_ONCE(member->timing_mask)))
		aclb_member_start_timing(member, timing);
}

static inline void aclb_member_end(struct aclb_member *member, const struct aclb_timing *timing,
				   int direction, unsigned int bytes, blk_status_t status)
{
	struct aclb_member_counters __percpu *counters = member->counters;

	this_cpu_inc(counters->completed[direction]);
	if (unlikely(status))
		return;
	this_cpu_add(counters->bytes[direction], bytes);
	if (timing->start_ns)
		aclb_member_end_timing(member, timing);
}

/* @random_share is the writing stream's, in thousandths. */
void aclb_member_wear(struct aclb_member *member, unsigned int bytes,
		      u32 random_share);

/* For a write to a member, whose device is set.  A hint that the bio has already is kept. */
void aclb_member_label_write(struct bio *bio, enum aclb_lifetime lifetime);

/* Stop writing to the member, at once.  health.c does the rest. */
void aclb_member_fail(struct aclb_member *member, const char *cause);

#endif /* ACLB_DEVICE_MEMBER_H */
