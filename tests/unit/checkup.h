/* SPDX-License-Identifier: GPL-2.0-only */
/* A made-up pool and its I/O, for the doctor to judge. */
#ifndef ACLB_TESTS_CHECKUP_H
#define ACLB_TESTS_CHECKUP_H

#include "aclb/doctor/assessment.h"
#include "aclb/doctor/findings.h"
#include "harness.h"

#define KIB	1024ULL
#define MIB	(1024 * KIB)
#define GIB	(1024 * MIB)
#define SECONDS	30

/* All counters were 0 at first. */
static struct world {
	struct pool_snapshot before, pool;
	struct volume_snapshot were[2], volumes[2];
	struct stream_snapshot streams[2];
	struct miss_curve curves[2];
	struct verdict verdict;
	struct checkup checkup;
} world, saved;

static struct pool_snapshot *const pool = &world.pool;
static struct volume_snapshot *const data = &world.volumes[0], *const logs = &world.volumes[1];
static struct stream_snapshot *const db = &world.streams[0];

static char last_words[2048];

static void set_mode(struct volume_snapshot *volume, const char *mode)
{
	snprintf(volume->mode.text, sizeof(volume->mode.text), "%s", mode);
}

/* A full pool of two SSDs, with two volumes that write through and have had no I/O. */
static void begin(void)
{
	world = (struct world){
		.pool = {
			.name = "fast", .dirty_copies = 2, .block_sectors = 128, .nr_members = 2,
			.figures = {
				[POOL_SIZE_BYTES] = 100 * GIB, [POOL_USED_BYTES] = 90 * GIB,
				[POOL_DRIVES] = 2, [POOL_WRITE_BACK] = 1,
			},
			.volumes = { 2, world.volumes }, .nr_streams = 2, .streams = world.streams,
		},
		.volumes = {
			{ .name = "data", .mode = { "writethrough" }, .device = 1 },
			{ .name = "logs", .mode = { "writethrough" }, .device = 2 },
		},
		.streams = { { .name = "db" }, { .name = "other" } },
		.checkup = { { pool, &world.before, SECONDS }, 0, 50, world.curves },
	};
	for (unsigned int i = 0; i < pool->nr_members; i++)
		pool->members[i] = (struct member_snapshot){
			.measured = true, .figures[MEMBER_LATENCY_US] = 200,
		};
	world.before = *pool;
	memcpy(world.were, world.volumes, sizeof(world.were));
	world.before.volumes.list = world.were;
	world.before.streams = &world.streams[1];
	world.before.nr_streams = 1;
}

static struct traffic traffic_of(u64 requests, u64 kib, double ms)
{
	return (struct traffic){ requests, requests * kib * KIB, (u64)((double)requests * ms) };
}

/* Random reads of 4 KiB.  A miss takes 8 ms, and fetches a block. */
static void reads(struct volume_snapshot *volume, u64 hits, u64 misses)
{
	volume->figures[VOLUME_READ_HITS] = hits;
	volume->figures[VOLUME_READ_MISSES] = misses;
	volume->activity.reads = traffic_of(hits + misses, 4, 0);
	volume->activity.reads.ms = hits / 5 + misses * 8;
	volume->origin_activity.reads = traffic_of(misses, 64, 8);
	volume->origin_activity.busy_ms = misses * 8;
	pool->figures[POOL_RANDOM_HITS] = hits;
	pool->figures[POOL_READ_HITS] = hits;
}

/* Writes of 4 KiB that take @ms.  The disk gets them all, and is busy for 9 ms with each. */
static void writes(struct volume_snapshot *volume, u64 count, double ms)
{
	volume->activity.writes = traffic_of(count, 4, ms);
	volume->origin_activity.writes = traffic_of(count, 4, 9);
	volume->origin_activity.busy_ms = count * 9;
}

static void ration(void)
{
	world.before.figures[POOL_RATIONING] = 1;
	pool->figures[POOL_RATIONING] = 1;
}

/* Whether the findings are these, with a space after each. */
static bool finds(const char *ids)
{
	struct findings findings __cleanup(findings_free) = find_limits(&world.checkup);
	char found[256] = "";

	for (unsigned int i = 0; i < findings.words.count; i++) {
		size_t used = strlen(found);

		snprintf(found + used, sizeof(found) - used, "%s ", findings.evidence[i].id);
		snprintf(last_words, sizeof(last_words), "%s\n%s\n", findings.words.list[i].what,
			 findings.words.list[i].advice);
		EXPECT(findings.evidence[i].measures[0].key);
	}
	if (strcmp(found, ids) != 0)
		printf("# found: %s\n", found);
	return !strcmp(found, ids);
}

#define SAYS(text)	EXPECT(strstr(last_words, text))
#define HELP		assess(&world.checkup.interval).help

/* After the change, which is then undone, this holds. */
#define WITH(change, holds)	\
	do {			\
		saved = world;	\
		(change);	\
		EXPECT(holds);	\
		world = saved;	\
	} while (0)

#endif /* ACLB_TESTS_CHECKUP_H */
