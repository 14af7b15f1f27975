// SPDX-License-Identifier: GPL-2.0-only
/* aclb stop */

#include "aclb/host/known.h"
#include "aclb/host/stack.h"
#include "commands.h"

/* Unlike a program that has it open, a device on top of it will not go away shortly. */
static bool nothing_above(const struct running *pool)
{
	char *upper __autofree = stack_pool_above(pool->mapping.device);
	dev_t above = holders_first(pool->mapping.device);
	char *holder __autofree = above ? device_path(above) : NULL;

	if (upper)
		complain("cannot stop %s: it is the origin of the pool %s; stop that first",
			 pool->name, upper);
	else if (holder)
		complain("cannot stop %s: it is in use by %s; remove that first",
			 pool->name, holder);
	return !upper && !holder;
}

static bool stop_pool(const struct running *pool)
{
	u64 dirty_bytes = running_number(pool, "dirty_bytes");

	if (!nothing_above(pool))
		return false;
	if (!mapping_remove(pool->name)) {
		if (pool->mapping.open_count)
			complain("it is in use; unmount it first");
		return false;
	}
	printf("Stopped %s.\n", pool->name);
	if (dirty_bytes)
		printf("Its SSDs hold %s that the origin lacks: do not use the origin alone.\n",
		       in_bytes(dirty_bytes).text);
	return true;
}

/* Returns how many devices went, and in @left how many pools did not. */
static unsigned int stop_each(bool holders, bool even_if_open, unsigned int *left)
{
	struct text_list names __cleanup(text_list_clear) = stack_from_top();
	unsigned int stopped = 0;

	*left = 0;
	for (size_t i = 0; i < names.count; i++) {
		struct known_pool known;
		struct running pool __cleanup(running_close) = {};

		if (!running_find(&pool, names.texts[i]))
			continue;
		if (holders) {
			stopped += holders_remove(pool.mapping.device, even_if_open);
			running_close(&pool);
			if (!running_find(&pool, names.texts[i]))
				continue;
		}
		/* A pool that someone's own script starts must not begin to start by itself. */
		if (known_load(&known, running_field(&pool, "uuid").text))
			known_remember(&pool);
		if ((even_if_open || !pool.mapping.open_count) && stop_pool(&pool))
			stopped++;
		else
			++*left;
	}
	return stopped;
}

static bool stop_all(bool holders)
{
	unsigned int left;

	/* One pool may hold another open in a way that sysfs does not show, as by a loop. */
	do {
		while (stop_each(holders, false, &left))
			continue;
	} while (left && stop_each(holders, true, &left) && left);
	return !left;
}

static int stop(int argc, char **argv)
{
	static const struct option options[] = {
		{ "all", no_argument, NULL, 'a' },
		{ "holders", no_argument, NULL, 'H' },
		{}
	};
	bool all = false, holders = false;
	struct running pool __cleanup(running_close) = {};
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		all |= option == 'a';
		holders |= option == 'H';
	}
	if (holders && !all)
		usage_error("--holders goes with --all");
	expect_arguments(argc, !all, !all);
	if (all)
		return stop_all(holders) ? EXIT_SUCCESS : EXIT_FAILURE;

	running_open(&pool, argv[optind]);
	known_remember(&pool);
	return stop_pool(&pool) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command stop_command = {
	.name = "stop",
	.arguments = "NAME|--all [--holders]",
	.summary = "stop a pool, keeping its cache for the next start",
	.help = "Stop a pool that is not in use. Dirty data stays on the SSDs, and\n"
		"'aclb assemble' or the next boot starts the pool again, warm.\n\n"
		"  --all       every pool, upper tiers first\n"
		"  --holders   also remove the dm devices, arrays and loop devices on the pools,\n"
		"              unless they are in use; as at shutdown\n\n"
		"Example:\n"
		"  umount /srv && aclb stop fast\n",
	.run = stop,
};
