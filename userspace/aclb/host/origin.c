// SPDX-License-Identifier: GPL-2.0-only
/* The module compares device numbers.  Partitions and stacked devices show only in sysfs. */

#include "lib/device/layers.h"
#include "origin.h"

/* @role says what @other, which may be 0, is to the pool. */
static bool is_apart(dev_t device, const char *path, dev_t other, const char *role)
{
	char *other_path __autofree = NULL;
	const char *relation;

	if (!other)
		return true;
	if (device == other)
		return complain("%s is %s", path, role);
	if (devices_overlap(device, other))
		relation = "overlaps";
	else if (rests_on(device, other))
		relation = "rests on";
	else if (rests_on(other, device))
		relation = "lies under";
	else
		return true;
	other_path = device_path(other);
	return complain("%s %s %s, which is %s", path, relation, other_path, role);
}

static bool is_apart_from_volume(const struct running *pool, const struct volume *volume,
				 dev_t device, const char *path)
{
	const char *name = volume_title(pool, volume);
	char *itself __autofree = text_of("a volume of %s; a pool cannot cache its own volumes",
					  pool->name);
	char *origin __autofree = text_of("the origin of %s already", name);

	if (device == volume->device)
		return is_apart(device, path, volume->device, itself);
	if (volume->device && rests_on(device, volume->device))
		return is_apart(device, path, volume->device, itself);
	return is_apart(device, path, volume->origin, origin);
}

bool origin_may_join(const struct running *pool, dev_t device, const char *path)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	char *member __autofree = text_of("a member of the pool %s", pool->name);

	for (size_t i = 0; i < list.count; i++)
		if (!is_apart_from_volume(pool, &list.volumes[i], device, path))
			return false;
	if (device == pool->mapping.device)
		return complain("%s is the pool itself", path);
	for (unsigned int i = 0; i < pool->table.nr_members; i++)
		if (!is_apart(device, path, pool->table.members[i], member))
			return false;
	return true;
}
