// SPDX-License-Identifier: GPL-2.0-only
/*
 * aclb get, aclb set
 *
 * The module has the one list of settings: they are the writable files in sysfs,
 * and it checks the values.
 */

#include <dirent.h>

#include "aclb/view/hazards.h"
#include "commands.h"
#include "lib/pool/keys.h"

static int is_entry(const struct dirent *entry)
{
	return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

/* Call @visit with the path and the key of each entry of @folder, in order. */
static void visit_entries(const char *folder, const char *prefix,
			  void (*visit)(const char *path, const char *key))
{
	struct dirent **entries = NULL;
	int count = scandir(folder, &entries, is_entry, versionsort);

	for (int i = 0; i < count; i++) {
		char *path = text_of("%s/%s", folder, entries[i]->d_name);
		char *key = text_of("%s%s", prefix, entries[i]->d_name);

		visit(path, key);
		free(key);
		free(path);
		free(entries[i]);
	}
	free(entries);
}

static void print_setting(const char *path, const char *key)
{
	char *value = read_setting(path);

	if (value && *value)
		printf("%s = %s\n", key, value);
	free(value);
}

static void print_section(const char *path, const char *key)
{
	char *prefix = text_of("%s.", key);

	/* Those streams have the files, but nobody can set them. */
	if (strncmp(key, "stream.cgroup-", strlen("stream.cgroup-")) != 0 &&
	    strcmp(key, "stream.other") != 0)
		visit_entries(path, prefix, print_setting);
	free(prefix);
}

static void print_all(const struct running *pool)
{
	char *root = running_path(pool, "."), *members = running_path(pool, "members");
	char *streams = running_path(pool, "streams");

	visit_entries(root, "", print_setting);
	visit_entries(members, "member.", print_section);
	visit_entries(streams, "stream.", print_section);
	free(streams);
	free(members);
	free(root);
}

static void print_one(const struct running *pool, const char *text)
{
	char *value = key_read(pool, text);

	if (!value)
		die("%s has no setting '%s'; 'aclb get %s' lists them", pool->name, text,
		    pool->name);
	puts(value);
	free(value);
}

static int get(int argc, char **argv)
{
	struct running pool;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, 2);
	running_open(&pool, argv[optind]);
	if (pool.mapping.suspended)
		die("%s is suspended, and shows its settings only while it runs", pool.name);
	if (argv[optind + 1])
		print_one(&pool, argv[optind + 1]);
	else
		print_all(&pool);
	running_close(&pool);
	return EXIT_SUCCESS;
}

static void warn_of_risk(struct running *pool)
{
	char *path = running_path(pool, "dirty_copies"), *copies = read_value(path);

	running_refresh(pool);
	if (copies && !strcmp(copies, "1") &&
	    !strcmp(running_field(pool, "mode").text, "writeback"))
		complain("note: with dirty_copies 1, an SSD that fails loses its dirty data");
	hazards_warn(pool->name);
	free(copies);
	free(path);
}

static int set(int argc, char **argv)
{
	struct running pool;
	char *key, *value;
	bool done;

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

	running_open(&pool, argv[optind]);
	done = key_assign(&pool, key, value);
	if (done && (!strcmp(key, "mode") || !strcmp(key, "dirty_copies")))
		warn_of_risk(&pool);
	running_close(&pool);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command get_command = {
	.name = "get",
	.arguments = "NAME [KEY]",
	.summary = "print one setting, or all of them",
	.help = "KEY is a setting of the pool, member.INDEX.SETTING or stream.NAME.SETTING.\n\n"
		"Examples:\n"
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
