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
 */
#include "extents.h"

#define MIN_EXTENTS	4096ULL
#define AMPLE_EXTENTS	65536ULL
#define SLOTS_PER_EXTENT 64	/* in a pool too large for that to be ample */

#define AVERAGED_SHIFT	3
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

/* The length of the run of requests that ends just before @sector, or 0. */
static u32 run_before(const struct aclb_extents *extents, u64 sector)
{
	const struct aclb_extent *extent;
	struct aclb_extent *pair;
	u32 tag;

	pair = pair_of(extents, --sector >> ACLB_EXTENT_SHIFT, &tag);
	extent = likelier(pair, tag);
	if (READ_ONCE(extent->tag) != tag || extent->next != sector % ACLB_EXTENT_SECTORS + 1)
		return 0;
	return extent->run_sectors;
}

/* A step of 1 / 2^@shift of the way, rounded so that a steady @seen is reached. */
static u32 towards(u32 mean, u32 seen, unsigned int shift)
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

struct aclb_extent *aclb_extents_note(struct aclb_extents *extents,
				      struct aclb_request *request, u64 sector)
{
	u64 number = sector >> ACLB_EXTENT_SHIFT, start = number << ACLB_EXTENT_SHIFT;
	u64 end = min(request->sector + request->sectors, start + ACLB_EXTENT_SECTORS);
	u8 age = READ_ONCE(extents->age);
	struct aclb_extent *entry, extent;

	if (sector == request->sector)
		request->run_sectors = run_before(extents, sector);

	/* Work on a copy, so that a race cannot upset the arithmetic. */
	entry = find_or_make(extents, number, age);
	extent = *entry;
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
	return entry;
}
