// SPDX-License-Identifier: GPL-2.0-only
/* aclb stop */

#include "aclb/host/known.h"
#include "aclb/host/stack.h"
#include "aclb/lifecycle/halt.h"
#include "commands.h"

static void report(const char *name, u64 dirty_bytes, bool several)
{
	printf("Stopped %s.\n", name);
	if (dirty_bytes)
		printf("Its SSDs hold %s that the %s: do not use %s alone.\n",
		       in_bytes(dirty_bytes).text, several ? "origins lack" : "origin lacks",
		       several ? "them" : "the origin");
}

static bool has_further_volumes(const struct running *pool)
{
	return running_number(pool, "volumes") > (pool->table.origin ? 1 : 0);
}

static bool stop_pool(struct running *pool)
{
	if (!halt_pool(pool))
		return false;
	report(pool->name, running_number(pool, "dirty_bytes"), has_further_volumes(pool));
	return true;
}

static unsigned int remove_holders(const struct running *pool, bool patient)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	unsigned int removed = 0;

	for (size_t i = 0; i < list.count; i++)
		if (list.volumes[i].device && !list.volumes[i].in_place)
			removed += holders_remove(list.volumes[i].device, patient);
	return removed;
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
		if (holders)
			stopped += remove_holders(&pool, even_if_open);
		/* A pool that someone's own script starts must not begin to start by itself. */
		if (known_load(&known, running_field(&pool, "uuid").text))
			known_remember(&pool);
		stopped += halt_volumes(&pool, false);
		/* 'aclb boot halt' stops that one. */
		if (holders && stack_carries_system(&pool))
			continue;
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

static bool stop_volume(struct running *pool, const struct volume *volume)
{
	if (!volume->device)
		return complain("%s is not running", volume_title(pool, volume));
	known_remember(pool);
	if (!halt_volume(pool, volume))
		return false;
	report(volume_title(pool, volume), volume->dirty_bytes, false);
	return true;
}

static bool stop_one(const char *name)
{
	struct running pool __cleanup(running_close) = {};
	struct volume volume;

	if (!running_find(&pool, without_mapper(name))) {
		if (volume_find(&pool, &volume, name))
			return stop_volume(&pool, &volume);
		running_open(&pool, name);
	}
	known_remember(&pool);
	/* All of them or none. */
	return (!has_further_volumes(&pool) || pool_is_idle(&pool)) && stop_pool(&pool);
}

static int stop(int argc, char **argv)
{
	static const struct option options[] = {
		{ "all", no_argument, NULL, 'a' },
		{ "holders", no_argument, NULL, 'H' },
		{}
	};
	bool all = false, holders = false;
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
	return stop_one(argv[optind]) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command stop_command = {
	.name = "stop",
	.arguments = "NAME|--all [--holders]",
	.summary = "stop a pool or a volume, keeping its cache for the next start",
	.help = "Stop a pool with its volumes, or one volume. None may be in use. Dirty data\n"
		"stays on the SSDs, and 'aclb assemble' or the next boot starts them again,\n"
		"warm.\n\n"
		"  --all       every pool, upper tiers first\n"
		"  --holders   also remove the dm devices, arrays and loop devices on them,\n"
		"              unless they are in use, and leave the pool under / running;\n"
		"              as at shutdown\n\n"
		"Example:\n"
		"  umount /srv && aclb stop fast\n",
	.run = stop,
};
