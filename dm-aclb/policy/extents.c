// SPDX-License-Identifier: GPL-2.0-only
/*
 * An extent is an aligned MiB.  The array is a two-way cache of them, each pair
 * in one cache line; a newcomer replaces the less frequent of its pair.
 *
 * Shares and sizes are the means of an extent's requests, and after the first few
 * are moving averages.  Frequencies halve each time that a cacheful of blocks has
 * missed, so they mean the same for a busy pool as for a quiet one.
 *
 * Each extent knows where its last request ended.  So any number of interleaved
 * scans are followed, on whichever CPUs they run.
 *
 * A hot extent is on every CPU at once, so it is not written for a request that tells
 * nothing new.  A scan that begins in one is noticed where it enters the next.
 */
#include "extents.h"

#define MIN_EXTENTS	4096ULL
#define AMPLE_EXTENTS	65536ULL
#define SLOTS_PER_EXTENT 64	/* in a pool too large for that to be ample */

#define AVERAGED_SHIFT	3
#define SETTLED_SHARE	(ACLB_SHARE_ONE / 4)
#define MAX_SECTORS	4095U	/* larger requests count as this */

static_assert(sizeof(struct aclb_extent) == 32, "a pair fills a cache line");

u32 aclb_extents_size(u64 slots)
{
	return max(clamp(slots, MIN_EXTENTS, AMPLE_EXTENTS), slots / SLOTS_PER_EXTENT) & ~1ULL;
}

void aclb_extents_init(struct aclb_extents *extents, struct aclb_extent *entries, u64 slots,
		       u32 block_sectors)
{
	extents->entries = entries;
	extents->size = aclb_extents_size(slots);
	aclb_extents_set_slots(extents, slots, block_sectors);
	extents->passed_blocks = 0;
	extents->age = 0;
}

static struct aclb_extent *pair_of(const struct aclb_extents *extents, u64 number, u32 *tag)
{
	u64 hash = (number + 1) * 0x9e3779b97f4a7c15ULL;

	*tag = (u32)(hash >> 8) | 1;
	return &extents->entries[(((hash >> 32) * extents->size) >> 32) & ~1ULL];
}

/* The one of @pair that has @tag, if either has. */
static struct aclb_extent *likelier(struct aclb_extent *pair, u32 tag)
{
	return &pair[READ_ONCE(pair[0].tag) != tag];
}

static u8 frequency_at(const struct aclb_extent *extent, u8 age)
{
	u8 ages = age - extent->age;

	return ages < 8 ? extent->frequency >> ages : 0;
}

static struct aclb_extent *find_or_make(struct aclb_extents *extents, u64 number, u8 age)
{
	u32 tag;
	struct aclb_extent *pair = pair_of(extents, number, &tag), *extent = likelier(pair, tag);

	if (READ_ONCE(extent->tag) == tag)
		return extent;
	extent = &pair[frequency_at(&pair[1], age) < frequency_at(&pair[0], age)];
	*extent = (struct aclb_extent){ .tag = tag };
	return extent;
}

/* The length of the run of requests that ends at @sector, where an extent begins; or 0. */
static u32 run_into(const struct aclb_extents *extents, u64 sector)
{
	u32 tag;
	struct aclb_extent *pair = pair_of(extents, (sector - 1) >> ACLB_EXTENT_SHIFT, &tag);
	const struct aclb_extent *extent = likelier(pair, tag);

	return READ_ONCE(extent->tag) == tag && extent->next == ACLB_EXTENT_SECTORS ?
	       extent->run_sectors : 0;
}

/* A step of 1 / 2^@shift of the way, rounded so that a steady @seen is reached. */
static inline u32 towards(u32 mean, u32 seen, unsigned int shift)
{
	if (seen < mean)
		return mean - ((mean - seen + (1U << shift) - 1) >> shift);
	return mean + ((seen - mean + (1U << shift) - 1) >> shift);
}

static void average(struct aclb_extent *extent, const struct aclb_request *request)
{
	unsigned int shift = min(fls64(extent->frequency), AVERAGED_SHIFT);
	s32 size_16ths = (s32)min(request->sectors, MAX_SECTORS) * 16;
	s64 before = size_16ths - extent->mean_16ths;

	extent->mean_16ths = towards(extent->mean_16ths, size_16ths, shift);
	extent->variance = towards(extent->variance,
				   before * (size_16ths - extent->mean_16ths) / 256, shift);
	extent->write_share = towards(extent->write_share,
				      request->write ? ACLB_SHARE_ONE : 0, shift);
	extent->sequential_share = towards(extent->sequential_share,
					   request->run_sectors ? ACLB_SHARE_ONE : 0, shift);
}

/* Whether a share is so near to where @seen would take it that no verdict could change. */
static bool is_settled(u8 share, bool seen)
{
	return seen ? share > ACLB_SHARE_ONE - SETTLED_SHARE : share < SETTLED_SHARE;
}

static bool tells_nothing(const struct aclb_extent *extent, const struct aclb_request *request,
			  u8 age)
{
	return extent->frequency == U8_MAX && extent->age == age && !request->run_sectors &&
	       extent->run_sectors <= request->sectors &&
	       extent->mean_16ths == request->sectors * 16 && !extent->variance &&
	       is_settled(extent->sequential_share, false) &&
	       is_settled(extent->write_share, request->write);
}

static void update(struct aclb_extent *entry, const struct aclb_request *request,
		   u64 sector, u8 age)
{
	u64 start = sector - sector % ACLB_EXTENT_SECTORS;
	u64 end = min(request->sector + request->sectors, start + ACLB_EXTENT_SECTORS);
	/* Work on a copy, so that a race cannot upset the arithmetic. */
	struct aclb_extent extent = *entry;

	barrier();
	extent.frequency = frequency_at(&extent, age);
	extent.age = age;
	average(&extent, request);
	/* Going on through the extent is all one visit. */
	if (!request->run_sectors || sector == start || !extent.frequency)
		extent.frequency += extent.frequency < U8_MAX;
	extent.next = end - start;
	extent.run_sectors = min_t(u64, request->run_sectors + end - request->sector, U32_MAX);
	*entry = extent;
}

struct aclb_extent *aclb_extents_note(struct aclb_extents *extents,
				      struct aclb_request *request, u64 sector)
{
	u32 offset = sector % ACLB_EXTENT_SECTORS;
	u8 age = READ_ONCE(extents->age);
	struct aclb_extent *extent;

	if (sector == request->sector && !offset)
		request->run_sectors = run_into(extents, sector);
	extent = find_or_make(extents, sector >> ACLB_EXTENT_SHIFT, age);
	if (sector == request->sector && offset)
		request->run_sectors = extent->next == offset ? extent->run_sectors : 0;
	if (!tells_nothing(extent, request, age) ||
	    request->sector + request->sectors >= sector - offset + ACLB_EXTENT_SECTORS)
		update(extent, request, sector, age);
	return extent;
}
