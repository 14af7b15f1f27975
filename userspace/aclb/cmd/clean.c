// SPDX-License-Identifier: GPL-2.0-only
/* aclb clean */

#include "aclb/members/membership.h"
#include "commands.h"
#include "lib/pool/volumes.h"

static bool absent_are_clean(const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	bool clean = true;

	for (size_t i = 0; i < list.count; i++) {
		const struct volume *volume = &list.volumes[i];

		if (!volume->device && volume->dirty_bytes)
			clean = complain("%s is absent, so its %s of dirty data still waits",
					 volume_title(pool, volume),
					 in_bytes(volume->dirty_bytes).text);
	}
	return clean;
}

static int clean(int argc, char **argv)
{
	static struct running pool;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, 1);
	running_open_any(&pool, argv[optind]);
	membership_check(&pool);
	if (!await_clean(&pool))
		return EXIT_FAILURE;
	if (!pool.volume.pool && !absent_are_clean(&pool))
		return EXIT_FAILURE;
	if (!pool.volume.pool && running_number(&pool, "volumes") > 1)
		printf("The origins of %s have all that was written before now.\n", pool.name);
	else
		printf("The origin of %s has all that was written before now.\n", pool.name);
	return EXIT_SUCCESS;
}

const struct command clean_command = {
	.name = "clean",
	.arguments = "NAME",
	.summary = "write a volume's dirty data to its origin, or all of a pool's",
	.help = "New writes go through meanwhile, so it finishes under any load. The mode stays\n"
		"as it is. If interrupted, the cleaning goes on. For a pool, it fails in the end\n"
		"if an absent volume has dirty data.\n\n"
		"Example:\n"
		"  aclb clean fast\n",
	.run = clean,
};
