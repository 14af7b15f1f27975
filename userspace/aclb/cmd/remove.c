// SPDX-License-Identifier: GPL-2.0-only
/* aclb remove */

#include "aclb/members/leave.h"
#include "aclb/members/membership.h"
#include "commands.h"

static int remove_members(int argc, char **argv)
{
	static const struct option options[] = { { "erase", no_argument, NULL, 'e' }, {} };
	static struct running pool;
	bool erase = false;
	u64 leaving = 0;

	while (next_option(argc, argv, options) != -1)
		erase = true;
	expect_arguments(argc, 2, argc);
	membership_open(&pool, argv[optind]);
	for (int i = optind + 1; i < argc; i++)
		leaving |= BIT_ULL(membership_parse(&pool, argv[i]));
	return leave_pool(&pool, leaving, erase) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command remove_command = {
	.name = "remove",
	.arguments = "POOL [--erase] SSD|INDEX...",
	.summary = "move the data off SSDs, and take them out of a running pool",
	.help = "Drain the SSDs, take them out, erase their superblocks and discard the rest.\n"
		"If interrupted, the drain goes on: run the command again to finish, or\n"
		"'aclb add' to call it off.\n\n"
		"  --erase   then overwrite the SSDs with zeroes, cached data and all\n\n"
		"Examples:\n"
		"  aclb remove fast /dev/nvme2n1\n"
		"  aclb remove fast 2\n",
	.run = remove_members,
};
