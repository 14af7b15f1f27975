// SPDX-License-Identifier: GPL-2.0-only
/* sysfs links each device to its holders. */

#include <glob.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "lib/device/device.h"
#include "stack.h"

static char *sysfs_path(dev_t number, const char *file)
{
	return text_of("/sys/dev/block/%u:%u/%s", major(number), minor(number), file);
}

bool stack_pool_at(struct running *pool, dev_t number)
{
	char *folder = sysfs_path(number, "aclb"), *name = device_attribute(number, "dm/name");
	char *suspended = device_attribute(number, "dm/suspended");
	/* Only root may ask dm, so it is not asked about what cannot be a pool. */
	bool found = name && (!access(folder, F_OK) || (suspended && *suspended == '1')) &&
		     running_find(pool, name);

	free(suspended);
	free(name);
	free(folder);
	return found;
}

static struct text_list holders_of(dev_t number)
{
	char *pattern = sysfs_path(number, "holders/*/dm/name");
	struct text_list holders = {};
	glob_t found;

	if (!glob(pattern, 0, NULL, &found)) {
		for (size_t i = 0; i < found.gl_pathc; i++) {
			char *name = read_value(found.gl_pathv[i]);

			if (name)
				text_list_add(&holders, "%s", name);
			free(name);
		}
		globfree(&found);
	}
	free(pattern);
	return holders;
}

char *stack_pool_above(dev_t number)
{
	struct text_list holders = holders_of(number);
	char *name = NULL;

	for (size_t i = 0; i < holders.count && !name; i++) {
		struct running pool;

		if (running_find(&pool, holders.texts[i]) && pool.table.origin == number)
			name = text_of("%s", pool.name);
		running_close(&pool);
	}
	text_list_clear(&holders);
	return name;
}

/* NOLINTNEXTLINE(misc-no-recursion): it is only as deep as the stack of devices */
static void add_from_top(struct text_list *list, struct text_list *seen, const char *name)
{
	struct text_list holders;
	struct mapping mapping;

	if (text_list_has(seen, name) || !mapping_table(name, &mapping))
		return;
	free(mapping.words);
	text_list_add(seen, "%s", name);

	holders = holders_of(mapping.device);
	for (size_t i = 0; i < holders.count; i++)
		add_from_top(list, seen, holders.texts[i]);
	text_list_clear(&holders);
	text_list_add(list, "%s", name);
}

struct text_list stack_from_top(void)
{
	struct text_list list = {}, seen = {};
	char **pools = running_names();

	for (char **name = pools; *name; name++)
		add_from_top(&list, &seen, *name);
	mapping_names_free(pools);
	text_list_clear(&seen);
	return list;
}
