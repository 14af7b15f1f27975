// SPDX-License-Identifier: GPL-2.0-only
/* sysfs links each device to its holders. */

#include <sys/sysmacros.h>

#include "lib/device/device.h"
#include "stack.h"

bool stack_pool_at(struct running *pool, dev_t number)
{
	char *name = device_attribute(number, "dm/name");
	char *suspended = device_attribute(number, "dm/suspended");
	/* Only root may ask dm, so it is not asked about what cannot be a pool. */
	bool found = name && (device_has(number, "aclb") || (suspended && *suspended == '1')) &&
		     running_find(pool, name);

	free(suspended);
	free(name);
	return found;
}

char *stack_pool_above(dev_t number)
{
	struct device_list holders = devices_linked(number, "holders/*");
	char *name = NULL;

	for (size_t i = 0; i < holders.count && !name; i++) {
		struct running pool = {};

		if (stack_pool_at(&pool, holders.numbers[i]) && pool.table.origin == number)
			name = text_of("%s", pool.name);
		running_close(&pool);
	}
	free(holders.numbers);
	return name;
}

/* NOLINTNEXTLINE(misc-no-recursion): it is only as deep as the stack of devices */
static void add_from_top(struct text_list *list, struct text_list *seen, const char *name)
{
	dev_t number = text_list_has(seen, name) ? 0 : mapping_device(name);
	struct text_list files;

	if (!number)
		return;
	text_list_add(seen, "%s", name);
	files = glob_paths(SYSFS_BLOCK "holders/*/dm/name", major(number), minor(number));
	for (size_t i = 0; i < files.count; i++) {
		char *holder = read_value("%s", files.texts[i]);

		if (holder)
			add_from_top(list, seen, holder);
		free(holder);
	}
	text_list_clear(&files);
	text_list_add(list, "%s", name);
}

struct text_list stack_from_top(void)
{
	struct text_list list = {}, seen = {}, pools = running_names();

	for (size_t i = 0; i < pools.count; i++)
		add_from_top(&list, &seen, pools.texts[i]);
	text_list_clear(&pools);
	text_list_clear(&seen);
	return list;
}
