// SPDX-License-Identifier: GPL-2.0-only
/* aclb scrub.  The module does it; this begins the pass, and says what came of it. */

#include <limits.h>
#include <locale.h>
#include <unistd.h>

#include "commands.h"
#include "lib/pool/snapshot.h"
#include "lib/util/progress.h"
#include "lib/util/user_text.h"

#define POLL_US		100000

/* Why it cannot be scrubbed, to follow its name; or NULL. */
static const char *obstacle(const struct running *pool)
{
	if (!*running_field(pool, "scrub_bytes").text)
		return "runs on a module that is too old to scrub; stop the pools and reload it";
	if (running_number(pool, "format") < 2)
		return "has format 1, and so no checksums; 'aclb upgrade' changes that";
	return NULL;
}

static bool await_end(struct running *pool)
{
	char *name __autofree = text_of("%s", pool->name);
	struct progress progress = { .what = "Scrubbing" };
	bool running;

	for (;;) {
		running_close(pool);
		running = running_find(pool, name);
		if (!running || !running_number(pool, "scrub_bytes"))
			break;
		progress_update(&progress, running_number(pool, "scrub_bytes"));
		usleep(POLL_US);
	}
	progress_end(&progress);
	return running || complain("%s was stopped before its scrub had ended", name);
}

/* Members may have come and gone in between. */
static u64 new_errors(const struct member_snapshot *member, const struct snapshot *before)
{
	u64 errors = member->figures[MEMBER_CHECKSUM_ERRORS];

	for_each_pool(pool, before)
		for (unsigned int i = 0; i < pool->nr_members; i++)
			if (pool->members[i].device == member->device &&
			    pool->members[i].figures[MEMBER_CHECKSUM_ERRORS] <= errors)
				return errors - pool->members[i].figures[MEMBER_CHECKSUM_ERRORS];
	return errors;
}

/* Returns how many sectors did not match. */
static u64 report_members(const struct pool_snapshot *pool, const struct snapshot *before)
{
	u64 total = 0;

	for (unsigned int i = 0; i < pool->nr_members; i++) {
		const struct member_snapshot *member = &pool->members[i];
		u64 errors = new_errors(member, before);

		if (errors)
			printf("SSD %u, %s, had %llu damaged sector%s.\n", i, member->path, errors,
			       errors > 1 ? "s" : "");
		if (member_lacks_checksums(member))
			printf("SSD %u, %s, has no checksums yet; see 'aclb status'.\n", i,
			       member->path);
		total += errors;
	}
	return total;
}

static void list_corrupt(const struct running *pool)
{
	char *answer __autofree = mapping_answer(pool->name, "corrupt");
	char *rest = answer, *line;

	while ((line = strsep(&rest, "\n"))) {
		struct field name = field_in(line, "name");
		u64 first = number_in(line, "sector");
		u64 count = number_in(line, "sectors");
		bool is_first = !strcmp(name.text, ACLB_FIRST_NAME);

		if (count)
			printf("  sectors %llu-%llu of %s\n", first, first + count - 1,
			       clipped(is_first ? pool->name : name.text, UINT_MAX).text);
	}
}

static int report(const struct running *pool, const struct snapshot *before)
{
	struct snapshot after __cleanup(snapshot_free) = {};
	u64 corrupt = running_number(pool, "corrupt_bytes"), errors;

	snapshot_take(&after, pool->name);
	errors = after.nr_pools ? report_members(after.pools, before) : 0;
	if (!corrupt) {
		printf("Scrubbed %s: %s.\n", pool->name,
		       errors ? "all is repaired, from the mirrors or the origin" :
				"no damage was found");
		return EXIT_SUCCESS;
	}
	printf("Scrubbed %s: %s of dirty data has no intact copy.\n", pool->name,
	       in_bytes(corrupt).text);
	list_corrupt(pool);
	puts("Those give errors until they are overwritten. Any other damage is repaired.");
	return EXIT_UNHEALTHY;
}

/* Returns the exit status. */
static int scrub_pool(struct running *pool, bool stop)
{
	struct snapshot before __cleanup(snapshot_free) = {};

	if (pool->mapping.suspended) {
		complain("%s is suspended; 'dmsetup resume %s' first", pool->name, pool->name);
		return EXIT_FAILURE;
	}
	if (stop && !running_number(pool, "scrub_bytes")) {
		printf("%s is not being scrubbed.\n", pool->name);
		return EXIT_SUCCESS;
	}
	if (stop) {
		if (!mapping_message(pool->name, "scrub stop"))
			return EXIT_FAILURE;
		printf("Stopped the scrub of %s.\n", pool->name);
		return EXIT_SUCCESS;
	}
	snapshot_take(&before, pool->name);
	if (!mapping_message(pool->name, "scrub") || !await_end(pool))
		return EXIT_FAILURE;
	return report(pool, &before);
}

/* One after another, since pools may share SSDs. */
static int scrub_all(bool stop)
{
	struct text_list names __cleanup(text_list_clear) = running_names();
	int worst = EXIT_SUCCESS, status;

	if (!names.count)
		puts("No pool is running.");
	for (size_t i = 0; i < names.count; i++) {
		struct running pool __cleanup(running_close) = {};

		if (!running_find(&pool, names.texts[i]))
			continue;
		if (obstacle(&pool)) {
			printf("%s %s.\n", pool.name, obstacle(&pool));
			continue;
		}
		status = scrub_pool(&pool, stop);
		worst = max(worst, status);
		fflush(stdout);
	}
	return worst;
}

static int scrub(int argc, char **argv)
{
	static const struct option options[] = {
		{ "all", no_argument, NULL, 'a' },
		{ "stop", no_argument, NULL, 's' },
		{}
	};
	struct running pool __cleanup(running_close) = {};
	bool all = false, stop = false;
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		all |= option == 'a';
		stop |= option == 's';
	}
	expect_arguments(argc, !all, !all);
	setlocale(LC_CTYPE, "");
	if (all)
		return scrub_all(stop);
	running_open(&pool, argv[optind]);
	if (obstacle(&pool))
		die("%s %s", pool.name, obstacle(&pool));
	return scrub_pool(&pool, stop);
}

const struct command scrub_command = {
	.name = "scrub",
	.arguments = "POOL|--all [--stop]",
	.summary = "verify all cached data, and repair what is damaged",
	.help = "Read all that the pool has cached, and compare it with its checksums. Damaged\n"
		"data is repaired from its mirror, or dropped if the origin has it. The pool may be\n"
		"in use, and its other I/O comes first. If interrupted, the scrub goes on; one that\n"
		"is under way begins again. Dirty sectors with no intact copy are listed, and the\n"
		"exit status is then 3.\n\n"
		"  --all    every running pool that has checksums, one after another\n"
		"  --stop   end the scrub, unless it is the one that follows a crash\n\n"
		"Examples:\n"
		"  aclb scrub fast\n"
		"  aclb scrub fast --stop\n",
	.run = scrub,
};
