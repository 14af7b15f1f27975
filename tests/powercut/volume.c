// SPDX-License-Identifier: GPL-2.0-only
/*
 * One volume's table, and what the pool's directory must say of it.
 */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "content.h"
#include "disks.h"
#include "model.h"
#include "volume.h"

const char * const mode_names[NR_MODES] = {
	[WRITETHROUGH] = "writethrough",
	[WRITEBACK] = "writeback",
	[WRITEAROUND] = "writearound",
	[PASSTHROUGH] = "passthrough",
};

void volume_prefill(struct volume *volume)
{
	struct span origin = *volume->span;

	origin.fd = disks_open(volume->disk, O_RDWR);
	workload_prefill(&origin);
	close(origin.fd);
	if (disks_powered())
		volume->given_up = false;
}

bool volume_activate(struct volume *volume, const struct device *pool)
{
	bool outside = volume->place == OUTSIDE, in_place = volume->place == IN_PLACE;
	char arguments[DM_TEXT_BYTES];

	if (volume->given_up)
		volume_prefill(volume);
	if (outside)
		snprintf(arguments, sizeof(arguments), DISK_PATH " 0", volume->disk);
	else
		snprintf(arguments, sizeof(arguments), "%s " DISK_PATH " %s 2 %s %s", pool->path,
			 volume->disk, volume->name, in_place ? "in_place" : "mode",
			 in_place ? "1" : mode_names[volume->mode]);
	if (!device_activate(volume->device, outside ? "linear" : "aclb-volume",
			     volume->span->sectors, arguments))
		return false;
	volume_open(volume);
	return true;
}

void volume_open(struct volume *volume)
{
	if (volume->span->fd >= 0)
		return;
	volume->span->fd = open(volume->device->path, O_RDWR | O_DIRECT);
	if (volume->span->fd < 0)
		fail("%s: %m", volume->device->path);
}

void volume_close(struct volume *volume)
{
	if (volume->span->fd >= 0)
		close(volume->span->fd);
	volume->span->fd = -1;
}

/* A clean stop promises all that a flush does, but only of a volume that the pool keeps. */
void volume_stop(struct volume *volume)
{
	unsigned int flush;

	if (volume->span->fd < 0)
		return;
	if (volume->place == OUTSIDE || volume->place == IN_PLACE)
		workload_flush(volume->span);
	journal_note("stop %s", volume->device->name);
	flush = model_begin(OP_FLUSH, volume->span->first, volume->span->sectors);
	volume_close(volume);
	device_remove(volume->device);
	if (disks_powered())
		model_end(flush);
}

const char *volume_line(const struct volume *volume, const char *listing)
{
	char start[32];

	snprintf(start, sizeof(start), "name=%s ", volume->name);
	return strstr(listing, start);
}

unsigned long long volume_dirty_sectors(const struct volume *volume, const struct device *pool)
{
	char listing[DM_TEXT_BYTES];
	const char *line;

	if (!pool->live || !device_ask(pool, "volumes", listing))
		return 0;
	line = volume_line(volume, listing);
	return line ? status_number(line, "dirty_bytes") / SECTOR_BYTES : 0;
}

void volume_reconcile(struct volume *volume, const char *listing)
{
	bool listed = volume_line(volume, listing);

	if (volume->in_doubt) {
		journal_note("volume %s is %s", volume->name, listed ? "listed" : "not listed");
		volume->place = listed ? ATTACHED : OUTSIDE;
		volume->in_doubt = false;
	} else if (listed != (volume->place == ATTACHED || volume->place == FIRST)) {
		fail("volume %s %s the directory: %s", volume->name,
		     listed ? "should not be in" : "has gone from", listing);
	}
}

void volume_verify(const struct volume *volume, bool origin_too, unsigned int hot_first,
		   struct rng *rng)
{
	struct span origin = *volume->span;

	if (volume->span->fd < 0)
		return;
	journal_note("verify %s%s", volume->device->name,
		     origin_too ? ", and compare with the origin" : "");
	if (origin_too)
		origin.fd = disks_open(volume->disk, O_RDONLY);
	workload_verify(volume->span, origin_too ? &origin : NULL, hot_first, rng);
	if (origin_too)
		close(origin.fd);
}
