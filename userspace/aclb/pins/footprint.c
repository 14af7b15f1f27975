// SPDX-License-Identifier: GPL-2.0-only
/* Only layers that shift their sectors are followed: partitions, dm-linear and dm-crypt. */

#include "footprint.h"
#include "lib/device/device.h"
#include "lib/device/segments.h"
#include "lib/pool/running.h"

struct ranges *footprint_on(struct footprint *footprint, dev_t device)
{
	for (size_t i = 0; i < footprint->count; i++)
		if (footprint->places[i].device == device)
			return &footprint->places[i].ranges;
	footprint->places = grown(footprint->places, footprint->count, sizeof(*footprint->places));
	footprint->places[footprint->count].device = device;
	return &footprint->places[footprint->count++].ranges;
}

void footprint_free(struct footprint *footprint)
{
	for (size_t i = 0; i < footprint->count; i++)
		ranges_free(&footprint->places[i].ranges);
	free(footprint->places);
	*footprint = (struct footprint){};
}

/* What @place has within @window is on @device, from sector @offset on. */
static void shift(const struct place *place, struct range window, dev_t device, u64 offset,
		  struct footprint *below)
{
	const struct range *range;

	for_each_range(range, &place->ranges) {
		u64 first = max(range->first, window.first), end = min(range->end, window.end);

		if (first < end)
			ranges_add(footprint_on(below, device), first - window.first + offset,
				   end - window.first + offset);
	}
}

/* The device and the offset in its arguments, or NULL if it does more than shift. */
static const char *destination(const struct segment *line)
{
	const char *words = line->arguments;

	if (!strcmp(line->type, "linear"))
		return words;
	if (strcmp(line->type, "crypt") != 0)
		return NULL;
	/* After the cipher, the key and the offset of the IVs. */
	for (int i = 0; i < 3 && words; i++)
		words = strchr(words + 1, ' ');
	return words ? words + 1 : NULL;
}

static bool shift_by_table(const struct place *place, struct footprint *below)
{
	char *name __autofree = device_attribute(place->device, "dm/name");
	struct segments table __cleanup(segments_free) = {};
	struct range window = {};

	if (!name || !segments_read(&table, name))
		return false;
	for (size_t i = 0; i < table.count; i++) {
		const char *words = destination(&table.lines[i]);

		if (!words)
			return false;
		window = (struct range){ window.end, window.end + table.lines[i].sectors };
		shift(place, window, parse_device(words),
		      strtoull(words + strcspn(words, " "), NULL, 10), below);
	}
	return true;
}

static bool step_down(const struct place *place, struct footprint *below)
{
	char *start __autofree = device_attribute(place->device, "start");

	if (!start)
		return shift_by_table(place, below);
	shift(place, (struct range){ 0, U64_MAX }, device_disk(place->device),
	      strtoull(start, NULL, 10), below);
	return true;
}

static bool refuse(const char *path, dev_t device)
{
	char *name __autofree = device_path(device);

	complain("%s is on %s, which is no cached volume", path, name);
	return complain("only partitions, linear logical volumes and LUKS may lie between");
}

/* NOLINTNEXTLINE(misc-no-recursion): it is only as deep as the stack of devices */
bool footprint_lower(const struct footprint *footprint, struct footprint *volumes,
		     const char *path)
{
	for (size_t i = 0; i < footprint->count; i++) {
		const struct place *place = &footprint->places[i];
		struct footprint below __cleanup(footprint_free) = {};
		struct running device __cleanup(running_close) = {};

		if (running_at(&device, place->device))
			ranges_add_all(footprint_on(volumes, place->device), &place->ranges);
		else if (!step_down(place, &below))
			return refuse(path, place->device);
		else if (!footprint_lower(&below, volumes, path))
			return false;
	}
	return true;
}
