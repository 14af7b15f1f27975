// SPDX-License-Identifier: GPL-2.0-only
/*
 * aclb get, aclb set
 *
 * The module has the one list of settings: they are the writable files in sysfs,
 * and it checks the values.
 */

#include <dirent.h>

#include "aclb/inplace/in_place.h"
#include "aclb/view/hazards.h"
#include "aclb/view/main_settings.h"
#include "commands.h"
#include "lib/pool/volumes.h"

static void print_settings(const char *folder, const char *prefix)
{
	struct text_list names __cleanup(text_list_clear) = list_folder(versionsort, "%s", folder);

	for (size_t i = 0; i < names.count; i++) {
		char *path __autofree = text_of("%s/%s", folder, names.texts[i]);
		char *value __autofree = read_setting(path);

		if (value && *value)
			printf("%s%s = %s\n", prefix, names.texts[i], value);
	}
}

/* Those of each "member", or of each "stream". */
static void print_scope(const struct running *pool, const char *scope)
{
	struct text_list names __cleanup(text_list_clear) =
		list_folder(versionsort, "%s/%ss", pool->folder.text, scope);

	for (size_t i = 0; i < names.count; i++) {
		char *folder __autofree = text_of("%s/%ss/%s", pool->folder.text, scope,
						  names.texts[i]);
		char *prefix __autofree = text_of("%s.%s.", scope, names.texts[i]);

		/* The others have the files, but nobody can set them. */
		if (is_operators_name(names.texts[i]))
			print_settings(folder, prefix);
	}
}

static void print_all(const struct running *pool)
{
	print_settings(pool->folder.text, "");
	print_scope(pool, "member");
	print_scope(pool, "stream");
}

static void print_one(const struct running *pool, const char *text)
{
	char *value __autofree = key_read(pool, text);

	if (!value)
		die("%s has no setting '%s'; 'aclb get %s' lists them", pool->name, text,
		    pool->name);
	puts(value);
}

static int get(int argc, char **argv)
{
	static const struct option options[] = {
		{ "short", no_argument, NULL, 's' },
		{}
	};
	struct running pool __cleanup(running_close) = {};
	bool brief = false;

	while (next_option(argc, argv, options) != -1)
		brief = true;
	expect_arguments(argc, 1, brief ? 1 : 2);
	running_open_any(&pool, argv[optind]);
	if (pool.mapping.suspended)
		die("%s is suspended, and shows its settings only while it runs", pool.name);
	if (argv[optind + 1])
		print_one(&pool, argv[optind + 1]);
	else if (brief)
		print_main_settings(&pool);
	else
		print_all(&pool);
	return EXIT_SUCCESS;
}

/* It does, or one of its volumes. */
static bool writes_back(const struct running *device)
{
	struct volume_list list __cleanup(volume_list_free) = {};
	bool any = !strcmp(running_field(device, "mode").text, "writeback");

	if (!device->volume.pool)
		list = volumes_of(device);
	for (size_t i = 0; i < list.count; i++)
		any |= !strcmp(list.volumes[i].mode.text, "writeback");
	return any;
}

static void warn_of_risk(struct running *device)
{
	struct running owner __cleanup(running_close) = {};
	const struct running *pool = device;

	running_refresh(device);
	if (device->volume.pool && running_pool_of(&owner, device))
		pool = &owner;
	if (running_setting_number(pool, "dirty_copies") == 1 && writes_back(device))
		complain("note: with dirty_copies 1, an SSD that fails loses its dirty data");
	hazards_warn(pool->name);
}

/* A volume has its mode.  All else is its pool's. */
static void expect_own_key(const struct running *device, const char *key)
{
	struct running pool __cleanup(running_close) = {};

	if (device->volume.pool && strcmp(key, "mode") != 0 && running_pool_of(&pool, device))
		die("%s is a volume, and has only a mode; other settings are its pool's, %s",
		    device->name, pool.name);
}

static int set(int argc, char **argv)
{
	struct running pool __cleanup(running_close) = {};
	char *key, *value;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 2, 3);
	key = argv[optind + 1];
	value = argv[optind + 2];
	if (!value) {
		value = strchr(key, '=');
		if (!value)
			usage_error("give a value for %s", key);
		*value++ = '\0';
	}

	running_open_any(&pool, argv[optind]);
	expect_own_key(&pool, key);
	if (!key_assign(&pool, key, value))
		return EXIT_FAILURE;
	if (!strcmp(key, "mode"))
		in_place_keep_mode(pool.mapping.device, value);
	if (!strcmp(key, "mode") || !strcmp(key, "dirty_copies"))
		warn_of_risk(&pool);
	return EXIT_SUCCESS;
}

const struct command get_command = {
	.name = "get",
	.arguments = "NAME [KEY | --short]",
	.summary = "print one setting, the main ones, or all",
	.help = "KEY is a setting of the pool, member.INDEX.SETTING or stream.NAME.SETTING.\n"
		"A volume has one setting, mode. A pool's mode is that of the origin that it was\n"
		"created with, and the default for new volumes.\n\n"
		"  --short   only the dozen settings that an operator needs, each explained\n\n"
		"Examples:\n"
		"  aclb get fast --short\n"
		"  aclb get fast\n"
		"  aclb get fast member.0.endurance_gb\n",
	.run = get,
};

const struct command set_command = {
	.name = "set",
	.arguments = "NAME KEY VALUE",
	.summary = "change a setting, now and for later starts",
	.help = "KEY is as for 'aclb get'; KEY=VALUE works too. It is saved on the SSDs.\n\n"
		"Examples:\n"
		"  aclb set fast mode writeback\n"
		"  aclb set fast stream.db.cgroup /system.slice/postgresql.service\n",
	.run = set,
};
