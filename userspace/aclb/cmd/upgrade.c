// SPDX-License-Identifier: GPL-2.0-only
/* aclb upgrade.  The module does it, so a stopped pool runs for a moment. */

#include "aclb/host/witness.h"
#include "aclb/lifecycle/halt.h"
#include "aclb/lifecycle/stopped.h"
#include "aclb/members/membership.h"
#include "commands.h"

static bool has_nothing_to_do(const char *name, u64 format)
{
	if (format >= ACLB_FORMAT)
		printf("%s has format %llu already.\n", name, format);
	return format >= ACLB_FORMAT;
}

static bool upgrade_running(struct running *pool)
{
	if (has_nothing_to_do(pool->name, running_format(pool)))
		return true;
	if (!mapping_message(pool->name, "upgrade"))
		return false;
	running_refresh(pool);
	witness_review(pool);
	known_remember(pool);
	printf("Upgraded %s to format %u, which older releases refuse.\n", pool->name, ACLB_FORMAT);
	return true;
}

static bool upgrade_stopped(struct stopped *stopped)
{
	struct running pool __cleanup(running_close) = {};
	bool done;

	if (has_nothing_to_do(stopped->pool.newest.name, stopped->pool.newest.format))
		return true;
	if (!stopped_borrow(stopped, &pool))
		return false;
	done = upgrade_running(&pool);
	return halt_pool(&pool) && done;
}

static int upgrade(int argc, char **argv)
{
	struct stopped stopped __cleanup(stopped_free) = {};
	struct running pool __cleanup(running_close) = {};

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, 1);
	if (stopped_find_instead(&stopped, argv[optind]))
		return upgrade_stopped(&stopped) ? EXIT_SUCCESS : EXIT_FAILURE;
	membership_open(&pool, argv[optind]);
	return upgrade_running(&pool) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command upgrade_command = {
	.name = "upgrade",
	.arguments = "POOL",
	.summary = "give a pool of an earlier release the current format",
	.help = "Change the pool from format 1 to 2, which has checksums, a witness, and room for\n"
		"more volumes. It keeps its dirty and clean data, and may be in use. A stopped\n"
		"pool needs its origin and all of its SSDs. There is no way back: older releases\n"
		"refuse the pool from then on.\n\n"
		"Example:\n"
		"  aclb upgrade fast\n",
	.run = upgrade,
};
