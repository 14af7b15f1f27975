// SPDX-License-Identifier: GPL-2.0-only
/* A word that is both a file and a volume's name means the file. */

#include <errno.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

#include "footprint.h"
#include "lib/device/device.h"
#include "selection.h"

/* NULL if @device is no volume. */
static struct part *part_on(struct selection *selection, dev_t device)
{
	struct part fresh = {}, *part;

	for_each_part(part, selection)
		if (part->volume.device == device)
			return part;
	if (!volume_at(&fresh.pool, &fresh.volume, device)) {
		running_close(&fresh.pool);
		return NULL;
	}
	fresh.device = device_attribute(device, "dm/name");
	selection->parts = grown(selection->parts, selection->count, sizeof(*selection->parts));
	selection->parts[selection->count] = fresh;
	return &selection->parts[selection->count++];
}

void part_tidy(const struct part *part, struct ranges *ranges)
{
	u64 block_kib = running_setting_number(&part->pool, "block_kib");

	if (!block_kib)
		die("%s is suspended; 'dmsetup resume %s' first", part->pool.name, part->pool.name);
	ranges_tidy(ranges, block_kib * 2, part->volume.sectors);
}

static bool add_place(struct selection *selection, struct place *place, const char *name)
{
	struct part *part = part_on(selection, place->device);

	if (!part)
		return complain("%s is a pool; name one of its volumes", name);
	if (!*running_field(&part->pool, "pinned_bytes").text)
		return complain("the loaded module is older than this command; "
				"stop the pools and reload it");
	part_tidy(part, &place->ranges);
	ranges_add_all(&part->ranges, &place->ranges);
	part_tidy(part, &part->ranges);
	part->paths = grown(part->paths, part->nr_paths, sizeof(*part->paths));
	part->paths[part->nr_paths].name = text_of("%s", name);
	part->paths[part->nr_paths++].ranges = place->ranges;
	place->ranges = (struct ranges){};
	return true;
}

/* 0 unless @path is a block device, or names a volume that has one. */
static dev_t device_named(const char *path)
{
	struct running pool __cleanup(running_close) = {};
	struct volume volume;
	struct stat status;

	if (!stat(path, &status))
		return S_ISBLK(status.st_mode) ? status.st_rdev : 0;
	return volume_find(&pool, &volume, path) ? volume.device : 0;
}

/* NOLINTNEXTLINE(misc-no-recursion): each call has a shorter path */
static char *absolute(const char *path)
{
	char *folder __autofree = text_of("%s", path), *file __autofree = text_of("%s", path);
	char *real = realpath(path, NULL), *parent __autofree = NULL;
	const char *above = dirname(folder);

	if (real || !strcmp(above, path))
		return real ?: text_of("%s", path);
	parent = absolute(above);
	return text_of("%s/%s", strcmp(parent, "/") ? parent : "", basename(file));
}

char *selection_name(const char *path)
{
	dev_t device = device_named(path);

	return device ? device_path(device) : absolute(path);
}

bool selection_add(struct selection *selection, const char *path)
{
	struct footprint above __cleanup(footprint_free) = {};
	struct footprint volumes __cleanup(footprint_free) = {};
	char *name __autofree = selection_name(path);
	dev_t device = device_named(path);

	if (device)
		ranges_add(footprint_on(&above, device), 0, device_sectors(device));
	else if (access(path, F_OK) && errno == ENOENT)
		return complain("there is no file or running volume called '%s'", path);
	else if (!footprint_of_files(&above, path))
		return false;
	if (!footprint_lower(&above, &volumes, name))
		return false;
	for (size_t i = 0; i < volumes.count; i++)
		if (!add_place(selection, &volumes.places[i], name))
			return false;
	return true;
}

struct selection selection_of_volumes(void)
{
	struct text_list names __cleanup(text_list_clear) = running_names();
	struct selection selection = {};

	for (size_t i = 0; i < names.count; i++) {
		struct running pool __cleanup(running_close) = {};
		struct volume_list list __cleanup(volume_list_free) = {};

		if (running_find(&pool, names.texts[i]))
			list = volumes_of(&pool);
		for (size_t j = 0; j < list.count; j++)
			if (!strcmp(list.volumes[j].state.text, "running"))
				part_on(&selection, list.volumes[j].device);
	}
	return selection;
}

void selection_free(struct selection *selection)
{
	struct part *part;

	for_each_part(part, selection) {
		for (size_t i = 0; i < part->nr_paths; i++) {
			free(part->paths[i].name);
			ranges_free(&part->paths[i].ranges);
		}
		free(part->paths);
		ranges_free(&part->ranges);
		free(part->device);
		running_close(&part->pool);
	}
	free(selection->parts);
	*selection = (struct selection){};
}
