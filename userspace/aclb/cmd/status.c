// SPDX-License-Identifier: GPL-2.0-only
/* aclb status */

#include <locale.h>

#include "aclb/host/witness.h"
#include "aclb/view/benefit.h"
#include "aclb/view/columns.h"
#include "aclb/view/diagnosis.h"
#include "aclb/view/hazards.h"
#include "aclb/view/status_json.h"
#include "aclb/view/tenant_list.h"
#include "aclb/view/volume_list.h"
#include "commands.h"
#include "format/super.h"

/* More members than this would push the pool's state off a screen of 24 lines. */
#define MAX_LISTED_MEMBERS	8

static void print_dirty(u64 dirty, u64 lone, bool cleaning, const struct hazards *hazards)
{
	printf("  Dirty   %s", dirty ? in_bytes(dirty).text : "none");
	if (lone)
		printf(", %s on one drive only", lone == dirty ? "all" : in_bytes(lone).text);
	else if (dirty)
		fputs(hazards->false_mirrors ? ", mirrored, perhaps on one drive" : ", mirrored",
		      stdout);
	puts(dirty && cleaning ? "; being cleaned" : "");
}

static void print_share(u64 hits, u64 misses, const char *of)
{
	if (hits + misses)
		printf("%s of %s %s%s", in_percent(hits, hits + misses).text,
		       in_count(hits + misses).text, of, hits + misses > 1 ? "s" : "");
	else
		printf("no %ss yet", of);
}

static void print_hits(u64 read_hits, u64 read_misses, u64 write_hits, u64 write_misses)
{
	fputs("  Hits    ", stdout);
	print_share(read_hits, read_misses, "read");
	fputs(", ", stdout);
	print_share(write_hits, write_misses, "write");
	putchar('\n');
}

static void print_benefit(const struct pool_snapshot *pool)
{
	const struct benefit benefit = benefit_so_far(pool);

	if (benefit.latency < 0)
		return;
	printf("  Latency %s; on the origin %s, %s busy", in_time(benefit.latency).text,
	       in_time(benefit.origin_latency).text, in_percent(benefit.origin_load, 1).text);
	if (benefit.saved > 0)
		printf("; hits have saved it %s", in_time(benefit.saved).text);
	putchar('\n');
}

static void print_spending(const struct pool_snapshot *pool)
{
	double bytes = pool_daily_write_bytes(pool);

	if (bytes > 0)
		printf("  Writes  %s a day to the SSDs%s\n", in_bytes((u64)bytes).text,
		       pool->figures[POOL_RATIONING] ? "; the budget holds caching back" : "");
}

static void print_volume(const struct pool_snapshot *pool, const struct hazards *hazards)
{
	const struct volume_snapshot *volume = pool->volumes.list;
	const u64 *figures = volume->figures;

	printf("%s: %s\n", fitted(volume_label(pool, volume), 34).text,
	       volume_condition(pool, volume).text);
	printf("  Pool    %s, %s\n", fitted(pool->name, 56).text, pool->state.text);
	printf("  Origin  %s, %s\n", fitted(volume->origin_path ?: "absent", 56).text,
	       in_bytes(figures[VOLUME_ORIGIN_BYTES]).text);
	printf("  Cache   %s of the pool's %s\n", in_bytes(figures[VOLUME_USED_BYTES]).text,
	       in_bytes(pool->figures[POOL_SIZE_BYTES]).text);
	print_dirty(figures[VOLUME_DIRTY_BYTES], figures[VOLUME_LONE_BYTES], false, hazards);
	if (figures[VOLUME_LOST_BYTES])
		printf("  Lost    %s\n", in_bytes(figures[VOLUME_LOST_BYTES]).text);
	print_hits(figures[VOLUME_READ_HITS], figures[VOLUME_READ_MISSES],
		   figures[VOLUME_WRITE_HITS], figures[VOLUME_WRITE_MISSES]);
	print_benefit(pool);
}

static void print_no_witness(const struct pool_snapshot *pool)
{
	struct device_list own __cleanup(device_list_free) = {};
	dev_t members[ACLB_MAX_MEMBERS];

	for_each_volume(volume, pool)
		device_list_add(&own, volume->device);
	for (unsigned int i = 0; i < pool->nr_members; i++)
		members[i] = pool->members[i].state == FAILED ? 0 : pool->members[i].device;
	printf("  Witness none: %s\n",
	       witness_obstacle(pool->uuid.text, members, pool->nr_members, &own) ?:
	       "'aclb assemble' makes one at the next start");
	puts("          so a crash leaves it cold, and a pair then needs both SSDs to boot");
}

static void print_summary(const struct pool_snapshot *pool, const struct hazards *hazards)
{
	const u64 *figures = pool->figures;

	printf("%s: %s\n", fitted(pool->name, 44).text, pool_condition(pool).text);
	if (pool_is_one_volume(pool))
		printf("  Origin  %s, %s\n", fitted(pool->origin, 56).text,
		       in_bytes(pool->origin_bytes).text);
	if (figures[POOL_SIZE_BYTES])
		printf("  Cache   %s of %s used (%s)", in_bytes(figures[POOL_USED_BYTES]).text,
		       in_bytes(figures[POOL_SIZE_BYTES]).text,
		       in_percent(figures[POOL_USED_BYTES], figures[POOL_SIZE_BYTES]).text);
	else
		fputs("  Cache   none", stdout);
	if (figures[POOL_PINNED_BYTES])
		printf("; %s pinned", in_bytes(figures[POOL_PINNED_BYTES]).text);
	if (figures[POOL_WARMING_BYTES])
		printf("; %s still to warm up", in_bytes(figures[POOL_WARMING_BYTES]).text);
	putchar('\n');
	print_dirty(figures[POOL_DIRTY_BYTES], figures[POOL_LONE_BYTES], figures[POOL_CLEANING],
		    hazards);
	if (figures[POOL_RESCUE_BYTES])
		printf("  Rescue  %s still to copy off a failed SSD\n",
		       in_bytes(figures[POOL_RESCUE_BYTES]).text);
	if (figures[POOL_LOST_BYTES])
		printf("  Lost    %s\n", in_bytes(figures[POOL_LOST_BYTES]).text);
	if (figures[POOL_CORRUPT_BYTES])
		printf("  Corrupt %s\n", in_bytes(figures[POOL_CORRUPT_BYTES]).text);
	if (figures[POOL_SCRUB_BYTES])
		printf("  Scrub   %s still to go through\n",
		       in_bytes(figures[POOL_SCRUB_BYTES]).text);
	print_hits(figures[POOL_READ_HITS], figures[POOL_READ_MISSES], figures[POOL_WRITE_HITS],
		   figures[POOL_WRITE_MISSES]);
	print_benefit(pool);
	print_spending(pool);
	if (pool_knows(pool, POOL_FORMAT) && figures[POOL_FORMAT] < ACLB_FORMAT)
		printf("  Format  %llu; 'aclb upgrade' lets it %s\n", figures[POOL_FORMAT],
		       "have more volumes, and change SSDs live");
	else if (pool_knows(pool, POOL_WITNESS) && !figures[POOL_WITNESS])
		print_no_witness(pool);
}

static double share(const struct member_snapshot *member, enum member_figure part,
		    enum member_figure whole)
{
	return (double)member->figures[part] / (double)max(member->figures[whole], 1ULL);
}

/* Of a large pool's active members, the most worn and the slowest stand for all. */
static u64 members_to_list(const struct pool_snapshot *pool)
{
	u64 listed = 0, most_worn = 0, slowest = 0, worst_latency = 0;
	double worst_wear = 0;

	for (unsigned int i = 0; i < pool->nr_members; i++) {
		const struct member_snapshot *member = &pool->members[i];
		double wear = share(member, MEMBER_WEAR_BYTES, MEMBER_ENDURANCE_BYTES);

		if (pool->nr_members <= MAX_LISTED_MEMBERS || member->state != ACTIVE) {
			listed |= BIT_ULL(i);
			continue;
		}
		if (!most_worn || wear > worst_wear) {
			worst_wear = wear;
			most_worn = BIT_ULL(i);
		}
		if (member->figures[MEMBER_LATENCY_US] > worst_latency) {
			worst_latency = member->figures[MEMBER_LATENCY_US];
			slowest = BIT_ULL(i);
		}
	}
	return listed | most_worn | slowest;
}

static void print_members(const struct pool_snapshot *pool)
{
	static const char format[] = "  %3s  %s  %-8s %9s %5s %5s %8s %5s\n";
	const unsigned int name_columns = 24;
	u64 listed = members_to_list(pool);
	unsigned int others = pool->nr_members - __builtin_popcountll(listed);
	unsigned int active = members_in_state(pool, ACTIVE);
	u64 drives = pool->figures[POOL_DRIVES];

	printf(format, "SSD", padded("DEVICE", name_columns).text, "STATE", "SIZE", "FILL", "WEAR",
	       "LATENCY", "LIFE");
	for (unsigned int i = 0; i < pool->nr_members; i++) {
		const struct member_snapshot *member = &pool->members[i];

		if (!(listed & BIT_ULL(i)))
			continue;
		printf(format, in_count(i).text, member_label(member, name_columns).text,
		       member_state_names[member->state],
		       member->measured ? in_bytes(member->figures[MEMBER_SIZE_BYTES]).text : "-",
		       member_fill(member).text, member_wear(member).text,
		       member_latency(member).text, in_time(member_life(member)).text);
	}
	if (others)
		printf("       and %u more: active, no slower, no more worn; see 'aclb top'\n",
		       others);
	if (drives && drives < active)
		printf("       the %u active SSDs are on %llu independent drive%s\n", active,
		       drives, drives > 1 ? "s" : "");
}

/* The others come and go by the hundred, and are for top. */
static void print_named_streams(const struct pool_snapshot *pool)
{
	static const char format[] = "  %s  %-8s %9s %11s %8s\n";
	const unsigned int name_columns = 29;
	unsigned int printed = 0;

	for (unsigned int i = 0; i < pool->nr_streams; i++) {
		const struct stream_snapshot *stream = &pool->streams[i];
		u64 hits = stream->figures[STREAM_READ_HITS];
		u64 reads = hits + stream->figures[STREAM_READ_MISSES];

		if (!stream->named)
			continue;
		if (!printed++) {
			putchar('\n');
			printf(format, padded("STREAM", name_columns).text, "REGIME", "CACHED",
			       "READ HITS", "READS");
		}
		printf(format, stream_label(stream, name_columns).text, stream->regime,
		       in_bytes(stream->figures[STREAM_USED_BYTES]).text,
		       in_percent(hits, reads).text, in_count(reads).text);
	}
}

static void print_tenants(const struct pool_snapshot *pool)
{
	struct tenant_list list = tenant_list_of(pool, PAGE_COLUMNS - 2);

	if (list.count)
		printf("\n  %s\n", list.heading.text);
	for (unsigned int i = 0; i < list.count; i++)
		printf("  %s\n", list.rows[i].line.text);
	free(list.rows);
}

/* They come last, so that long lists cannot push them off the screen. */
static void print_problems(const struct pool_snapshot *pool, const struct hazards *hazards)
{
	struct problems problems __cleanup(problems_free) = diagnose(pool);

	hazards_describe(hazards, pool->name, &problems);
	problems_print(&problems, stdout);
}

static void print_status(const struct snapshot *snapshot)
{
	if (!snapshot->nr_pools)
		puts("No pool is running. 'aclb assemble' starts one; 'aclb create' makes one.");
	for (unsigned int i = 0; i < snapshot->nr_pools; i++) {
		const struct pool_snapshot *pool = &snapshot->pools[i];
		struct hazards hazards = hazards_of_pool(pool);

		if (i)
			putchar('\n');
		if (pool->narrowed) {
			print_volume(pool, &hazards);
		} else {
			print_summary(pool, &hazards);
			putchar('\n');
			print_members(pool);
			if (!pool_is_one_volume(pool))
				print_volume_list(pool);
		}
		print_in_place_note(pool);
		print_named_streams(pool);
		print_tenants(pool);
		print_problems(pool, &hazards);
	}
}

static bool is_well(const struct pool_snapshot *pool)
{
	const struct volume_snapshot *volume = pool->volumes.list;

	return pool->narrowed ? !strcmp(volume->health.text, "ok") : pool_is_healthy(pool);
}

static int status(int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{}
	};
	bool json = false, healthy = true;
	struct snapshot snapshot __cleanup(snapshot_free) = {};
	struct subject subject __cleanup(subject_free) = {};

	while (next_option(argc, argv, options) != -1)
		json = true;
	expect_arguments(argc, 0, 1);
	setlocale(LC_CTYPE, "");
	if (optind < argc)
		subject = subject_called(argv[optind]);
	snapshot_take_of(&snapshot, &subject);
	if (subject.pool && !snapshot.nr_pools)
		die("%s has just gone", argv[optind]);
	snapshot_inspect(&snapshot);

	if (json)
		print_status_json(&snapshot);
	else
		print_status(&snapshot);
	for (unsigned int i = 0; i < snapshot.nr_pools; i++)
		healthy &= is_well(&snapshot.pools[i]);
	return healthy ? EXIT_SUCCESS : EXIT_UNHEALTHY;
}

const struct command status_command = {
	.name = "status",
	.arguments = "[NAME] [--json]",
	.summary = "show the pools' health, and what to do if something is wrong",
	.help = "Show one pool or all: their SSDs, volumes, named streams, tenants and problems.\n"
		"NAME may also be a volume, or POOL/VOLUME. The exit status is 3 if what is shown\n"
		"is degraded or failed or is an absent volume, and 1 if there is no such NAME.\n\n"
		"  --json   print every figure, for scripts\n\n"
		"Examples:\n"
		"  aclb status\n"
		"  aclb status images\n"
		"  aclb status fast --json | jq '.pools[0].dirty_bytes'\n",
	.run = status,
};
