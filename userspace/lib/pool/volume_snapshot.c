// SPDX-License-Identifier: GPL-2.0-only
/* The pool's list has most figures.  The rest are in the status of each volume's device. */

#include <sys/sysmacros.h>

#include "lib/device/device.h"
#include "volume_snapshot.h"

const char *const volume_state_names[NR_VOLUME_STATES] = { "running", "suspended", "absent" };

static void take_activity(struct volume_snapshot *volume)
{
	struct activity *own = &volume->activity, *origin = &volume->origin_activity;

	if (volume->device && device_activity(volume->device, own)) {
		volume->figures[VOLUME_REQUESTS] = activity_requests(own);
		volume->figures[VOLUME_REQUEST_MS] = own->reads.ms + own->writes.ms;
	} else {
		volume->lacking |= BIT_ULL(VOLUME_REQUESTS) | BIT_ULL(VOLUME_REQUEST_MS);
	}
	if (volume->device && device_activity(volume->origin, origin)) {
		volume->figures[VOLUME_ORIGIN_REQUESTS] = activity_requests(origin);
		volume->figures[VOLUME_ORIGIN_REQUEST_MS] = origin->reads.ms + origin->writes.ms;
		volume->figures[VOLUME_ORIGIN_BUSY_MS] = origin->busy_ms;
	} else {
		volume->lacking |= BIT_ULL(NR_VOLUME_FIGURES) - BIT_ULL(VOLUME_ORIGIN_REQUESTS);
	}
}

static struct volume_snapshot snapshot_of(const struct volume *listed)
{
	int state = match_string(volume_state_names, NR_VOLUME_STATES, listed->state.text);
	struct volume_snapshot volume = {
		.uuid = listed->uuid,
		.mode = listed->mode,
		.state = state < 0 ? VOLUME_ABSENT : state,
		.first = volume_is_first(listed),
		.in_place = listed->in_place,
		.sector_bytes = listed->sector_bytes,
		.device = listed->device,
		.origin = listed->origin,
		.figures = {
			[VOLUME_READ_HITS] = listed->read_hits,
			[VOLUME_READ_MISSES] = listed->read_misses,
			[VOLUME_WRITE_HITS] = listed->write_hits,
			[VOLUME_WRITE_MISSES] = listed->write_misses,
			[VOLUME_ORIGIN_BYTES] = listed->sectors * ACLB_SECTOR_BYTES,
			[VOLUME_USED_BYTES] = listed->used_bytes,
			[VOLUME_DIRTY_BYTES] = listed->dirty_bytes,
			[VOLUME_LONE_BYTES] = listed->lone_bytes,
			[VOLUME_LOST_BYTES] = listed->lost_bytes,
		},
		.lacking = BIT_ULL(VOLUME_GROWN_BYTES) | BIT_ULL(VOLUME_CLEAN_ERRORS),
	};

	memcpy(volume.name, listed->name, sizeof(volume.name));
	take_activity(&volume);
	return volume;
}

static int by_name(const void *name, const void *volume)
{
	const char *other = ((const struct volume_snapshot *)volume)->name;

	return ORDER(!strcmp(other, ACLB_FIRST_NAME), !strcmp(name, ACLB_FIRST_NAME)) ?:
	       strverscmp(name, other);
}

static int in_order(const void *one, const void *other)
{
	return by_name(((const struct volume_snapshot *)one)->name, other);
}

struct volume_snapshots volume_snapshots_take(const struct running *pool)
{
	struct volume_list listed __cleanup(volume_list_free) = volumes_of(pool);
	struct volume_snapshots volumes = {
		.count = listed.count,
		.list = allocate(listed.count * sizeof(*volumes.list)),
	};

	for (size_t i = 0; i < listed.count; i++)
		volumes.list[i] = snapshot_of(&listed.volumes[i]);
	qsort(volumes.list, volumes.count, sizeof(*volumes.list), in_order);
	return volumes;
}

void volume_snapshots_free(struct volume_snapshots *volumes)
{
	for (unsigned int i = 0; i < volumes->count; i++) {
		free(volumes->list[i].device_name);
		free(volumes->list[i].origin_path);
	}
	free(volumes->list);
}

const struct volume_snapshot *volume_snapshot_called(const struct volume_snapshots *volumes,
						     const char *name)
{
	return bsearch(name, volumes->list, volumes->count, sizeof(*volumes->list), by_name);
}

bool volume_snapshots_narrow(struct volume_snapshots *volumes, const char *name)
{
	const struct volume_snapshot *kept = volume_snapshot_called(volumes, name);

	if (kept)
		volumes->list[0] = *kept;
	volumes->count = !!kept;
	return kept;
}

static void take_figure(struct volume_snapshot *volume, const char *status, enum volume_figure id)
{
	struct field value = field_in(status, volume_figures[id].key);

	volume->figures[id] = strtoull(value.text, NULL, 10);
	if (*value.text)
		volume->lacking &= ~BIT_ULL(id);
}

void volume_inspect(struct volume_snapshot *volume)
{
	struct mapping mapping;

	if (!volume->device)
		return;
	volume->origin_path = device_path(volume->origin);
	volume->device_name = read_value(SYSFS_BLOCK "dm/name", major(volume->device),
					 minor(volume->device));
	if (!volume->device_name || !mapping_status(volume->device_name, &mapping))
		return;
	volume->health = field_in(mapping.words, "state");
	take_figure(volume, mapping.words, VOLUME_GROWN_BYTES);
	/* The first volume's device is the pool's, and counts the errors of all. */
	if (!volume->first)
		take_figure(volume, mapping.words, VOLUME_CLEAN_ERRORS);
	free(mapping.words);
}
