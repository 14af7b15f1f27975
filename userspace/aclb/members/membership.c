// SPDX-License-Identifier: GPL-2.0-only
/* The steps that add, remove and detach share. */

#include "aclb/host/known.h"
#include "lib/device/device.h"
#include "membership.h"

void membership_open(struct running *pool, const char *name)
{
	running_open(pool, name);
	if (pool->mapping.suspended)
		die("%s is suspended; 'dmsetup resume %s' first", pool->name, pool->name);
}

bool membership_change(struct running *pool, const struct pool_table *table)
{
	char *arguments = pool_table_arguments(table);
	bool done = mapping_reload(pool->name, table->sectors, "aclb", arguments);

	free(arguments);
	running_refresh(pool);
	known_remember(pool);
	return done;
}

int membership_position(const struct running *pool, const char *path)
{
	struct device device;
	int position = -1;

	if (!device_open(&device, path, DEVICE_PEEK))
		return -1;
	for (unsigned int i = 0; i < pool->table.nr_members; i++)
		if (device.number && pool->table.members[i] == device.number)
			position = (int)i;
	device_close(&device);
	return position;
}
