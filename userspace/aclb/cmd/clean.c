// SPDX-License-Identifier: GPL-2.0-only
/* aclb clean */

#include "aclb/members/membership.h"
#include "commands.h"

static int clean(int argc, char **argv)
{
	static struct running pool;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, 1);
	membership_open(&pool, argv[optind]);
	if (!await_clean(&pool))
		return EXIT_FAILURE;
	printf("The origin of %s has all that was written before now.\n", pool.name);
	return EXIT_SUCCESS;
}

const struct command clean_command = {
	.name = "clean",
	.arguments = "NAME",
	.summary = "write all dirty data to the origin",
	.help = "New writes go through meanwhile, so it finishes under any load. The mode stays\n"
		"as it is. If interrupted, the cleaning goes on.\n\n"
		"Example:\n"
		"  aclb clean fast\n",
	.run = clean,
};
