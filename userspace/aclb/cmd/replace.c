// SPDX-License-Identifier: GPL-2.0-only
/* aclb replace */

#include "aclb/members/join.h"
#include "aclb/members/leave.h"
#include "aclb/members/membership.h"
#include "aclb/view/hazards.h"
#include "commands.h"

/*
 * After a replacement that ended, the same index is another SSD's.  So a second
 * run goes on only with one that is on its way out.
 */
static bool may_go_on(const struct running *pool, u64 old, u64 new, const char *path)
{
	if (members_in(pool, new, "F"))
		return complain("%s is a failed member of %s; 'aclb remove' it first", path,
				pool->name);
	return (members_in(pool, new, "A") && !members_in(pool, old, "A")) ||
	       complain("%s is a member of %s already", path, pool->name);
}

static int replace(int argc, char **argv)
{
	static const struct option options[] = {
		{ "force", no_argument, NULL, 'f' },
		{ "erase", no_argument, NULL, 'e' },
		{}
	};
	static struct running pool;
	static struct join join;
	bool force = false, erase = false, done;
	int option, position;
	char *path;
	u64 old;

	while ((option = next_option(argc, argv, options)) != -1) {
		force |= option == 'f';
		erase |= option == 'e';
	}
	expect_arguments(argc, 3, 3);
	membership_open(&pool, argv[optind]);
	old = BIT_ULL(membership_parse(&pool, argv[optind + 1]));
	path = argv[optind + 2];
	position = membership_position(&pool, path);

	if (position >= 0)
		done = may_go_on(&pool, old, BIT_ULL(position), path) &&
		       leave_pool(&pool, old, erase);
	else if (!join_prepare(&join, &pool, &path, 1, force))
		done = false;
	else if (pool.table.nr_members < ACLB_MAX_MEMBERS)
		done = join_finish(&join, &pool, 0) && leave_pool(&pool, old, erase);
	else
		done = leave_pool(&pool, old, erase) && join_finish(&join, &pool, 0);
	if (done)
		hazards_warn(pool.name);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command replace_command = {
	.name = "replace",
	.arguments = "POOL [--force] [--erase] SSD|INDEX NEW_SSD",
	.summary = "put a new SSD in the place of another, in a running pool",
	.help = "Add NEW_SSD, move the data off the old one, take that out and erase its\n"
		"superblocks. The old one may have failed, or be missing. If interrupted, the\n"
		"drain goes on: run the command again to finish.\n\n"
		"  --force   erase whatever is on NEW_SSD\n"
		"  --erase   overwrite the old SSD with zeroes, cached data and all\n\n"
		"Examples:\n"
		"  aclb replace fast /dev/nvme1n1 /dev/nvme2n1\n"
		"  aclb replace fast 1 /dev/nvme2n1\n",
	.run = replace,
};
