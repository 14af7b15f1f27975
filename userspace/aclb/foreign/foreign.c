// SPDX-License-Identifier: GPL-2.0-only
/* Where to look for another cache, and what --force may do about one. */

#include <blkid.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "aclb/host/errands.h"
#include "bcache.h"
#include "foreign.h"
#include "format/layout.h"
#include "lib/device/layers.h"
#include "lvmcache.h"
#include "targets.h"

static void look_at_area(struct warnings *warnings, const struct area *area)
{
	bcache_find_header(warnings, area);
	lvmcache_find(warnings, area);
	targets_find_header(warnings, area);
}

/* From the table itself, since the kernel makes no partitions of a dm device. */
static void look_at_partitions(struct warnings *warnings, const struct device *device)
{
	blkid_probe probe = blkid_new_probe_from_filename(device->path);
	blkid_partlist list;

	posix_fadvise(device->fd, 0, 0, POSIX_FADV_DONTNEED);
	list = probe ? blkid_probe_get_partitions(probe) : NULL;
	for (int i = 0; list && i < blkid_partlist_numof_partitions(list); i++) {
		blkid_partition partition = blkid_partlist_get_partition(list, i);
		int number = blkid_partition_get_partno(partition);
		char *name __autofree = text_of("partition %d of %s", number, device->path);
		struct area area = {
			.device = device,
			.name = name,
			.start_bytes = blkid_partition_get_start(partition) * ACLB_SECTOR_BYTES,
			.bytes = blkid_partition_get_size(partition) * ACLB_SECTOR_BYTES,
		};

		look_at_area(warnings, &area);
	}
	blkid_free_probe(probe);
}

/* An offset skips bcache's header, and then shows a filesystem that lacks the dirty data. */
static void look_below(struct warnings *warnings, const struct device *device)
{
	struct device_list below __cleanup(device_list_free) = {};
	struct device lower __cleanup(device_close) = { .fd = -1 };
	char *path __autofree = NULL;
	struct warnings found __cleanup(warnings_free) = {};
	struct area area;

	if (device_has(device->number, "loop") || device_has(device->number, "dm"))
		below = layer_below(device->number, true);
	if (below.count != 1)
		return;
	path = device_path(below.numbers[0]);
	if (!device_open(&lower, path, DEVICE_PEEK))
		return;
	area = area_of(&lower);
	bcache_find_header(&found, &area);
	if (found.worst == RISK_DIRTY)
		bcache_find_header(warnings, &area);
}

static struct warnings look_at(const struct device *device)
{
	struct area whole = area_of(device);
	struct warnings warnings = {};

	targets_find_running(&warnings, device);
	bcache_find_running(&warnings, device);
	if (warnings.worst == RISK_DIRTY)
		return warnings;
	look_at_area(&warnings, &whole);
	look_at_partitions(&warnings, device);
	look_below(&warnings, device);
	return warnings;
}

static void report(const struct warnings *warnings)
{
	for (size_t i = 0; i < warnings->lines.count; i++)
		complain("%s", warnings->lines.texts[i]);
	if (warnings->worst != RISK_NONE)
		complain("migrating.rst, in the documentation, has the whole recipe");
}

bool foreign_allows_origin(const struct device *origin, bool force)
{
	struct warnings warnings __cleanup(warnings_free) = look_at(origin);

	if (warnings.worst == RISK_NONE)
		targets_find_elsewhere(&warnings, origin);
	report(&warnings);
	if (warnings.worst == RISK_DIRTY)
		return complain("even --force does not cache %s before that", origin->path);
	if (warnings.worst == RISK_FORCEABLE)
		complain("--force caches %s as it is", origin->path);
	return warnings.worst == RISK_NONE || force;
}

bool foreign_allows_ssd(const struct device *ssd, bool force)
{
	struct warnings warnings __cleanup(warnings_free) = look_at(ssd);

	report(&warnings);
	if (warnings.worst == RISK_DIRTY)
		return complain("even --force does not erase %s; %s", ssd->path,
				"to lose all that is on it, zero its first MiB");
	return warnings.worst == RISK_NONE || force || complain("--force erases %s", ssd->path);
}

static void explain(const void *path, size_t index, void *result)
{
	struct device device __cleanup(device_close) = { .fd = -1 };
	struct warnings warnings __cleanup(warnings_free) = {};

	(void)index;
	(void)result;
	if (device_open(&device, path, DEVICE_PEEK))
		warnings = look_at(&device);
	report(&warnings);
}

/* As an errand, so that a device which hangs does not hold up its own refusal for ever. */
void foreign_explain(const char *path)
{
	struct stat status;
	struct errands errands = {
		.devices = { 1, &status.st_rdev },
		.patience_seconds = READ_PATIENCE_SECONDS,
		.result_bytes = 1,
		.run = explain,
		.context = path,
	};

	if (!stat(path, &status) && S_ISBLK(status.st_mode))
		free(errands_run(&errands));
}
