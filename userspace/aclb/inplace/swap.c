// SPDX-License-Identifier: GPL-2.0-only
/* A resume with a table loaded pauses, swaps and goes on in one request, which needs no I/O. */

#include <sys/sysmacros.h>

#include "lib/device/device.h"
#include "lib/device/segments.h"
#include "lib/pool/volumes.h"
#include "lvm.h"
#include "swap.h"
#include "wish.h"

#define HIDDEN_PREFIX	"aclb-origin-"
#define HIDDEN_SUFFIX	"-aclb"		/* of its UUID */
#define CHANGING	"it is suspended, or has another table loaded"

/* Quietly false if it is no dm device. */
static bool read_table(struct segments *table, dev_t device)
{
	char *name __autofree = device_attribute(device, "dm/name");

	return name && segments_read(table, name);
}

/* Any other target has state, which its owner asks it for, or which two of it must not share. */
static char *target_obstacle(const char *type)
{
	if (!strcmp(type, "linear") || !strcmp(type, "striped"))
		return NULL;
	if (!strcmp(type, "snapshot-origin") || !strcmp(type, "snapshot-merge"))
		return text_of("it has a snapshot");
	if (starts_with(type, FIRST_TARGET))
		return text_of("it is a pool or a volume already");
	return text_of("its target is %s, and not linear or striped", type);
}

char *swap_obstacle(dev_t device)
{
	struct segments table __cleanup(segments_free) = {};
	char *dax __autofree = device_attribute(device, "queue/dax"), *cause = NULL;

	if (!read_table(&table, device))
		return text_of("it is not a dm device, such as a logical volume");
	if (table.changing)
		return text_of(CHANGING);
	if (!table.count)
		return text_of("it has no table");
	for (size_t i = 0; i < table.count && !cause; i++)
		cause = target_obstacle(table.lines[i].type);
	if (cause)
		return cause;
	if (table.read_only)
		return text_of("it is read-only");
	if (dax && *dax == '1')
		return text_of("it has DAX, whose writes would pass the cache by");
	if (lvm_is_layer(device))
		return text_of("it is an inner layer of a logical volume");
	/* A hidden device that is left over would keep LVM from removing them. */
	return lvm_has_layers(device) ? text_of("LVM is moving or converting it") : NULL;
}

/*
 * LVM takes a device with a volume's UUID and a suffix for a layer of that volume.
 * It then deactivates the two together, and does not search the layer for a PV.
 */
static char *hidden_uuid(dev_t device)
{
	char *uuid __autofree = device_attribute(device, "dm/uuid");

	return lvm_owns(device) ? text_of("%s" HIDDEN_SUFFIX, uuid) :
				  text_of("ACLB-%u" HIDDEN_SUFFIX, minor(device));
}

static bool is_hidden(dev_t device)
{
	char *name __autofree = device_attribute(device, "dm/name");
	char *uuid __autofree = device_attribute(device, "dm/uuid");
	const char *suffix = uuid ? strrchr(uuid, '-') : NULL;

	return name && starts_with(name, HIDDEN_PREFIX) && suffix && !strcmp(suffix, HIDDEN_SUFFIX);
}

static void choose_name(struct volume_table *volume, const struct running *pool, dev_t device,
			const char *name)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);

	if (aclb_volume_name_valid(name) && !volume_called(&list, name))
		snprintf(volume->name, sizeof(volume->name), "%s", name);
	else
		snprintf(volume->name, sizeof(volume->name), "dm-%u", minor(device));
}

/* Whoever has the device open relies on the size of its sectors. */
static bool load_volume(const struct running *pool, dev_t device, const char *name,
			dev_t hidden, const char *mode)
{
	char *sector_bytes __autofree = device_attribute(device, "queue/logical_block_size");
	char *options __autofree = text_of("mode %s sector_size %s", mode, sector_bytes ?: "0");
	struct table_line line __cleanup(table_line_free) = {};
	struct volume_table volume = {
		.sectors = device_sectors(hidden),
		.pool = pool->mapping.device,
		.origin = hidden,
		.in_place = true,
		.options = options,
	};

	choose_name(&volume, pool, device, name);
	line = volume_table_line(&volume);
	return mapping_reload(name, &line);
}

bool swap_in(const struct running *pool, dev_t device, const char *mode)
{
	struct segments table __cleanup(segments_free) = {}, after __cleanup(segments_free) = {};
	char *name __autofree = device_attribute(device, "dm/name");
	char *hidden __autofree = text_of(HIDDEN_PREFIX "%u", minor(device));
	char *uuid __autofree = hidden_uuid(device);

	if (!name || !segments_read(&table, name))
		return complain("dm-%u has gone", minor(device));
	if (!segments_create_hidden(&table, hidden, uuid))
		return false;
	if (load_volume(pool, device, name, mapping_device(hidden), mode))
		return true;
	/* Each resume wakes udev, which would try again without end. */
	if (segments_read(&after, name) && after.changing) {
		wish_forget(device);
		if (segments_reload(&table, name))
			complain("%s has its own table again, and stays uncached", name);
	}
	mapping_remove(hidden);
	return false;
}

static dev_t hidden_below(dev_t device)
{
	struct running volume __cleanup(running_close) = {};

	return running_at(&volume, device) && volume.volume.in_place &&
	       is_hidden(volume.volume.origin) ? volume.volume.origin : 0;
}

bool swap_is_in(dev_t device)
{
	return hidden_below(device);
}

bool swap_out(dev_t device)
{
	struct segments upper __cleanup(segments_free) = {}, lower __cleanup(segments_free) = {};
	char *name __autofree = device_attribute(device, "dm/name");
	dev_t hidden = hidden_below(device);

	if (!hidden || !name || !segments_read(&upper, name) || !read_table(&lower, hidden))
		return true;
	if (upper.changing)
		return complain("cannot take the cache from under %s: " CHANGING, name);
	return segments_reload(&lower, name) && swap_clear_leftovers();
}

bool swap_clear_leftovers(void)
{
	struct device_list all __cleanup(device_list_free) = devices_at(text_of("/sys/block/dm-*"));
	bool done = true;

	for (size_t i = 0; i < all.count; i++) {
		char *name __autofree = device_attribute(all.numbers[i], "dm/name");

		/* LVM may be removing it too. */
		if (name && is_hidden(all.numbers[i]) && !device_is_used(all.numbers[i]))
			done &= mapping_remove(name) || !mapping_device(name);
	}
	return done;
}
