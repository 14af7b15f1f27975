// SPDX-License-Identifier: GPL-2.0-only
/* The pool answers the message "volumes" with a line for each. */

#include "lib/device/device.h"
#include "volumes.h"

static struct volume parse_volume(const char *line)
{
	struct volume volume = {
		.number = number_in(line, "number"),
		.state = field_in(line, "state"),
		.mode = field_in(line, "mode"),
		.uuid = field_in(line, "uuid"),
		.in_place = number_in(line, "in_place"),
		.device = parse_device(field_in(line, "device").text),
		.origin = parse_device(field_in(line, "origin").text),
		.sectors = number_in(line, "sectors"),
		.sector_bytes = number_in(line, "sector_size"),
		.used_bytes = number_in(line, "used_bytes"),
		.dirty_bytes = number_in(line, "dirty_bytes"),
		.lone_bytes = number_in(line, "lone_bytes"),
		.lost_bytes = number_in(line, "lost_bytes"),
		.pinned_bytes = number_in(line, "pinned_bytes"),
		.read_hits = number_in(line, "read_hits"),
		.read_misses = number_in(line, "read_misses"),
		.write_hits = number_in(line, "write_hits"),
		.write_misses = number_in(line, "write_misses"),
	};

	snprintf(volume.name, sizeof(volume.name), "%.*s", ACLB_VOLUME_NAME_BYTES - 1,
		 field_in(line, "name").text);
	return volume;
}

/* A module from before volumes, which stays loaded until a reboot, has only the status. */
static struct volume only_volume(const struct running *pool)
{
	struct volume volume = parse_volume(pool->mapping.words);

	strcpy(volume.name, ACLB_FIRST_NAME);
	snprintf(volume.state.text, sizeof(volume.state.text), "%s",
		 pool->mapping.suspended ? "suspended" : "running");
	volume.device = pool->mapping.device;
	volume.origin = pool->table.origin;
	volume.sectors = pool->table.sectors;
	volume.sector_bytes = running_setting_number(pool, "sector_size");
	return volume;
}

static void add_volume(struct volume_list *list, struct volume volume)
{
	list->volumes = grown(list->volumes, list->count, sizeof(*list->volumes));
	list->volumes[list->count++] = volume;
}

static bool has_volumes(const char *name)
{
	struct running pool __cleanup(running_close) = {};

	return running_find(&pool, name) && running_number(&pool, "volumes");
}

struct volume_list volumes_of(const struct running *pool)
{
	struct volume_list list = {};
	char *answer __autofree = NULL, *rest, *line;

	if (!*running_field(pool, "volumes").text) {
		add_volume(&list, only_volume(pool));
		return list;
	}
	answer = mapping_answer(pool->name, "volumes");
	if (!answer && has_volumes(pool->name))
		die("cannot ask %s for its volumes", pool->name);
	for (rest = answer; (line = strsep(&rest, "\n"));)
		if (*line)
			add_volume(&list, parse_volume(line));
	return list;
}

void volume_list_free(struct volume_list *list)
{
	free(list->volumes);
	*list = (struct volume_list){};
}

const struct volume *volume_called(const struct volume_list *list, const char *name)
{
	for (size_t i = 0; i < list->count; i++)
		if (!strcmp(list->volumes[i].name, name))
			return &list->volumes[i];
	return NULL;
}

static bool find_in(const struct running *pool, struct volume *volume, const char *name)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	const struct volume *found = volume_called(&list, name);

	if (found)
		*volume = *found;
	return found;
}

bool volume_at(struct running *pool, struct volume *volume, dev_t number)
{
	struct running device __cleanup(running_close) = {};

	*pool = (struct running){};
	if (!running_at(&device, number))
		return false;
	if (device.volume.pool)
		return running_pool_of(pool, &device) && find_in(pool, volume, device.volume.name);
	return running_find(pool, device.name) && find_in(pool, volume, ACLB_FIRST_NAME);
}

static bool find_in_any(struct running *pool, struct volume *volume, const char *name)
{
	struct text_list names __cleanup(text_list_clear) = running_names();
	const char *owner = NULL;

	for (size_t i = 0; i < names.count; i++) {
		struct running other __cleanup(running_close) = {};

		if (!running_find(&other, names.texts[i]) || !find_in(&other, volume, name))
			continue;
		if (owner)
			die("two pools have a volume of that name; say %s/%s or %s/%s", owner, name,
			    other.name, name);
		owner = names.texts[i];
	}
	return owner && running_find(pool, owner);
}

bool volume_find(struct running *pool, struct volume *volume, const char *name)
{
	struct running device __cleanup(running_close) = {};
	const char *plain = without_mapper(name), *slash = strchr(plain, '/');
	char *owner __autofree = slash ? text_of("%.*s", (int)(slash - plain), plain) : NULL;
	bool found;

	*pool = (struct running){};
	if (owner)
		found = running_find(pool, owner) && find_in(pool, volume, slash + 1);
	else if (running_find(pool, plain))
		found = find_in(pool, volume, ACLB_FIRST_NAME);
	else if (running_find_volume(&device, plain))
		found = running_pool_of(pool, &device) && find_in(pool, volume, device.volume.name);
	else
		found = aclb_volume_name_valid(plain) && find_in_any(pool, volume, plain);
	if (!found)
		running_close(pool);
	return found;
}
