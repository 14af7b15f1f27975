// SPDX-License-Identifier: GPL-2.0-only
/* A path's value is an array of sectors: each range's first, and then its end. */

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "lib/util/state.h"
#include "pin_list.h"

#define KIND	"pins"
#define LOCK	RUN_FOLDER "/pins.lock"

void pin_lists_lock(void)
{
	int fd;

	mkdir(RUN_FOLDER, 0755);
	fd = open(LOCK, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (fd >= 0 && !flock(fd, LOCK_EX | LOCK_NB))
		return;
	if (errno == EWOULDBLOCK)
		complain("waiting for another change of the pins to end");
	if (fd < 0 || flock(fd, LOCK_EX))
		die("cannot lock %s: %s", LOCK, strerror(errno));
}

json_object *pin_list_read(const struct part *part)
{
	char *path __autofree = state_path(part->volume.uuid.text, KIND);

	return state_read(path);
}

bool pin_list_write(const struct part *part, json_object *list)
{
	char *path __autofree = state_path(part->volume.uuid.text, KIND);

	return state_write(path, list) || complain("cannot save %s: %s", path, strerror(errno));
}

void pin_list_set(json_object *list, const char *name, const struct ranges *ranges)
{
	json_object *array = put_array(list, name);
	const struct range *range;

	for_each_range(range, ranges)
		if (json_object_array_add(array, made(json_object_new_uint64(range->first))) ||
		    json_object_array_add(array, made(json_object_new_uint64(range->end))))
			die("out of memory");
}

static u64 sector_at(json_object *array, size_t index)
{
	u64 sector = json_object_get_uint64(json_object_array_get_idx(array, index));

	return min(sector, ACLB_MAX_ORIGIN_SECTORS);
}

struct ranges pin_list_ranges(const struct part *part, json_object *list, const char *name)
{
	struct ranges ranges = {};

	json_object_object_foreach(list, key, array) {
		if ((name && strcmp(name, key) != 0) ||
		    !json_object_is_type(array, json_type_array))
			continue;
		for (size_t i = 0; i + 1 < json_object_array_length(array); i += 2)
			ranges_add(&ranges, sector_at(array, i), sector_at(array, i + 1));
	}
	part_tidy(part, &ranges);
	return ranges;
}
