// SPDX-License-Identifier: GPL-2.0-only
/* aclb stop */

#include "commands.h"
#include "known.h"

static bool stop_pool(const struct running *pool)
{
	u64 dirty_bytes = running_number(pool, "dirty_bytes");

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

/* Returns how many were stopped, and in @left how many were not. */
static unsigned int stop_each(bool even_if_open, unsigned int *left)
{
	char **names = running_names();
	unsigned int stopped = 0;

	*left = 0;
	for (char **name = names; *name; name++) {
		struct known_pool known;
		struct running pool;

		if (!running_find(&pool, *name))
			continue;
		/* A pool that someone's own script starts must not begin to start by itself. */
		if (known_load(&known, running_field(&pool, "uuid").text))
			known_remember(&pool);
		if ((even_if_open || !pool.mapping.open_count) && stop_pool(&pool))
			stopped++;
		else
			++*left;
		running_close(&pool);
	}
	mapping_names_free(names);
	return stopped;
}

static bool stop_all(void)
{
	unsigned int left;

	/* One pool may be what holds another open. */
	while (stop_each(false, &left))
		continue;
	if (left)
		stop_each(true, &left);
	return !left;
}

static int stop(int argc, char **argv)
{
	static const struct option options[] = { { "all", no_argument, NULL, 'a' }, {} };
	struct running pool;
	bool all = false, done;

	while (next_option(argc, argv, options) != -1)
		all = true;
	expect_arguments(argc, !all, !all);
	if (all)
		return stop_all() ? EXIT_SUCCESS : EXIT_FAILURE;

	running_open(&pool, argv[optind]);
	known_remember(&pool);
	done = stop_pool(&pool);
	running_close(&pool);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command stop_command = {
	.name = "stop",
	.arguments = "NAME|--all",
	.summary = "stop a pool, keeping its cache for the next start",
	.help = "Stop a pool that is not in use. Dirty data stays on the SSDs, and\n"
		"'aclb assemble' or the next boot starts the pool again, warm.\n\n"
		"  --all   every pool, as at shutdown\n\n"
		"Example:\n"
		"  umount /srv && aclb stop fast\n",
	.run = stop,
};
