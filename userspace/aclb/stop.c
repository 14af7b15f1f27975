// SPDX-License-Identifier: GPL-2.0-only
/* aclb stop */

#include "commands.h"
#include "known.h"

static int stop(int argc, char **argv)
{
	struct running pool;
	u64 dirty_bytes;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, 1);
	running_open(&pool, argv[optind]);
	dirty_bytes = running_number(&pool, "dirty_bytes");

	known_remember(&pool);
	if (!mapping_remove(pool.name)) {
		if (pool.mapping.open_count)
			complain("it is in use; unmount it first");
		return EXIT_FAILURE;
	}
	printf("Stopped %s.\n", pool.name);
	if (dirty_bytes)
		printf("Its SSDs hold %s that the origin lacks: do not use the origin on its own.\n",
		       in_bytes(dirty_bytes).text);
	running_close(&pool);
	return EXIT_SUCCESS;
}

const struct command stop_command = {
	.name = "stop",
	.arguments = "NAME",
	.summary = "stop a pool, keeping its cache for the next start",
	.help = "Stop a pool that is not in use. Dirty data stays on the SSDs, and\n"
		"'aclb assemble' starts the pool again, warm.\n\n"
		"Example:\n"
		"  umount /srv && aclb stop fast\n",
	.run = stop,
};
