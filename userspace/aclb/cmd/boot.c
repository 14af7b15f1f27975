// SPDX-License-Identifier: GPL-2.0-only
/* aclb boot: the steps that hooks and units take for the volumes of 'aclb root'. */

#include <errno.h>
#include <sys/mman.h>
#include <sys/statvfs.h>

#include "aclb/host/stack.h"
#include "aclb/host/witness.h"
#include "aclb/lifecycle/root_start.h"
#include "commands.h"

#define EXIT_LACKING	3

static bool was_started(const struct root_entry *entry)
{
	struct root_entry started;

	return root_load(&started, ROOT_STARTED, entry->name);
}

static struct root_list entries_to_start(void)
{
	if (!in_initramfs())
		die("that step is for the initramfs");
	return root_entries(ROOT_WANTED);
}

static int start_all(bool last_try)
{
	struct root_list list __cleanup(root_list_free) = entries_to_start();
	bool lacking = false;

	for (size_t i = 0; i < list.count; i++) {
		const struct root_entry *entry = &list.entries[i];
		enum start_outcome outcome;

		if (was_started(entry))
			continue;
		outcome = root_start(entry, last_try);
		if (outcome == START_LACKING)
			lacking = true;
		else if (outcome == START_FAILED || !root_save(entry, ROOT_STARTED))
			return EXIT_FAILURE;
	}
	if (list.damaged)
		return EXIT_FAILURE;
	return lacking ? EXIT_LACKING : EXIT_SUCCESS;
}

static int try_to_start(void)
{
	return start_all(false);
}

static int start(void)
{
	return start_all(true);
}

static int give_up(void)
{
	struct root_list list __cleanup(root_list_free) = entries_to_start();

	for (size_t i = 0; i < list.count; i++) {
		const struct root_entry *entry = &list.entries[i];

		if (!mapping_device(entry->name) &&
		    !(root_give_up(entry) && root_save(entry, ROOT_STARTED)))
			return EXIT_FAILURE;
	}
	puts("Once the system is up, run 'aclb root --off'. Erase the SSDs if they turn up.");
	return EXIT_SUCCESS;
}

/* The volume's record is on the origin too, since it was written before any dirty data. */
static int check(void)
{
	struct root_list list __cleanup(root_list_free) = root_entries(ROOT_WANTED);

	for (size_t i = 0; i < list.count; i++) {
		const struct root_entry *entry = &list.entries[i];
		dev_t origin = was_started(entry) ? 0 : root_find_origin(entry);
		char *path __autofree = NULL;
		struct known_pool known;

		if (!origin || !device_has_other_use(origin) || !known_by_origin(&known, origin))
			continue;
		path = device_path(origin);
		complain("%s is in use without its cache, which this initramfs does not know of",
			 path);
		die("write nothing to it; restart, and choose another kernel");
	}
	return EXIT_SUCCESS;
}

static bool take_over(const struct root_entry *started)
{
	struct running pool __cleanup(running_close) = {};
	struct known_pool known;
	struct root_entry entry;

	if (!root_pool(&pool, started) || !root_volume_runs(&pool, started))
		return complain(MAPPER "%s has no cache in this boot", started->name);
	if (!root_wants(started->pool_uuid, started->name))
		return detach_named(started->name);
	witness_review(&pool);
	known_remember(&pool);
	if (!root_load(&entry, ROOT_WANTED, started->name) || !*entry.mode)
		return true;
	/* See check(). */
	if (!known_by_origin(&known, root_find_origin(&entry)) ||
	    !mapping_message(entry.name, "set mode %s", entry.mode))
		return complain("%s stays in writethrough", entry.name);
	printf("%s is cached now, in %s.\n", entry.name, entry.mode);
	*entry.mode = '\0';
	return root_save(&entry, ROOT_WANTED);
}

static int finish(void)
{
	struct root_list list __cleanup(root_list_free) = root_entries(ROOT_STARTED);
	bool done = true;

	for (size_t i = 0; i < list.count; i++)
		done &= take_over(&list.entries[i]);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void add_devices(struct text_list *names, const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);

	for (size_t i = 0; i < list.count; i++) {
		const struct volume *volume = &list.volumes[i];
		char *name = volume_is_first(volume) ? NULL :
			     device_attribute(volume->device, "dm/name");

		if (name)
			text_list_take(names, name);
	}
	text_list_add(names, "%s", pool->name);
}

/* Those pools and their running volumes, each before its pool. */
static struct text_list under_system(void)
{
	struct text_list names __cleanup(text_list_clear) = running_names(), found = {};

	for (size_t i = 0; i < names.count; i++) {
		struct running pool __cleanup(running_close) = {};

		if (running_find(&pool, names.texts[i]) && stack_carries_system(&pool))
			add_devices(&found, &pool);
	}
	return found;
}

/* A device that is mounted cannot be removed, but a suspend stops it just as cleanly. */
static int halt(void)
{
	struct text_list names __cleanup(text_list_clear) = under_system();
	struct statvfs root;
	bool done = true;

	if (!names.count)
		return EXIT_SUCCESS;
	if (statvfs("/", &root) || !(root.f_flag & ST_RDONLY))
		die("/ can still be written, so its pool goes on running");
	/* This program is on one of them. */
	if (mlockall(MCL_CURRENT | MCL_FUTURE))
		die("cannot stay in memory: %s", strerror(errno));
	for (size_t i = 0; i < names.count; i++)
		done &= mapping_suspend(names.texts[i]);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int boot(int argc, char **argv)
{
	static const struct {
		const char *name;
		int (*take)(void);
	} steps[] = {
		{ "try", try_to_start }, { "start", start }, { "give-up", give_up },
		{ "check", check }, { "finish", finish }, { "halt", halt },
	};

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, 1);
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
		if (!strcmp(argv[optind], steps[i].name))
			return steps[i].take();
	usage_error("unknown step '%s'", argv[optind]);
}

const struct command boot_command = {
	.name = "boot",
	.arguments = "STEP",
	.summary = "start or stop the cache under /, for the initramfs and systemd",
	.help = "Take one step for the volumes of 'aclb root'. The first three are for the\n"
		"initramfs. Only give-up is ever needed by hand.\n\n"
		"  try       start them; exit with 3 if a device is still missing\n"
		"  start     start them, without missing SSDs if that is safe\n"
		"  give-up   map the origins directly, and lose what only the SSDs have\n"
		"  check     fail if the system has come up on an origin, past its cache\n"
		"  finish    record them, and give new ones their mode\n"
		"  halt      stop the pool under a read-only /, which then cannot be read\n\n"
		"Example:\n"
		"  aclb boot give-up\n",
	.run = boot,
};
