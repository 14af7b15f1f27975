// SPDX-License-Identifier: GPL-2.0-only
/*
 * The steps that change the directory. Each leaves its volume in doubt until the pool
 * has acknowledged it, and from then on no cut may undo it.
 */
#include <unistd.h>

#include "attachment.h"
#include "disks.h"

void attachment_upgrade(struct pool *pool)
{
	pool->upgrading = !device_message(&pool->device, "upgrade");
	if (pool->upgrading)
		return;
	pool->format = 2;
	if (pool->plan.witness)
		pool->witnessed = device_message(&pool->device, "witness " DISK_PATH,
						 pool->witness);
}

static void enter_directory(struct pool *pool, struct volume *volume)
{
	volume->place = ATTACHED;
	volume->away = false;
	volume->in_doubt = !volume_activate(volume, &pool->device);
	pool_set_mode(pool, volume, volume->mode);
}

void attachment_gather(struct pool *pool)
{
	if (!pool->running || pool->plan.kind == LINEAR || pool->format == 1)
		return;
	for_each_volume(volume, pool)
		if (volume->place == OUTSIDE && disks_powered())
			enter_directory(pool, volume);
}

struct volume *attachment_draw_named(struct pool *pool)
{
	unsigned int lowest = pool->volumes[0].place == FIRST;

	return &pool->volumes[rng_between(&pool->rng, lowest, NR_VOLUMES - 1)];
}

void attachment_attach(struct pool *pool, struct volume *volume)
{
	if (rng_percent(&pool->rng, 80)) {
		enter_directory(pool, volume);
		return;
	}
	volume->place = IN_PLACE;
	volume_activate(volume, &pool->device);
}

/* The journal's watchdog ends a wait that is too long. */
void attachment_clean(const struct volume *volume)
{
	char text[DM_TEXT_BYTES];

	if (volume->place == IN_PLACE)
		return;
	if (volume->mode == WRITEBACK)
		device_message(volume->device, "set mode %s", mode_names[WRITETHROUGH]);
	device_message(volume->device, "clean");
	/* A write that is still being written back is not among the dirty bytes. */
	while (device_status(volume->device, text) &&
	       (status_number(text, "dirty_bytes") || status_number(text, "cleaning")))
		usleep(3000);
}

void attachment_detach(struct pool *pool, struct volume *volume)
{
	if (!disks_powered())
		return;
	if (volume->place == ATTACHED && !device_message(volume->device, "detach")) {
		volume->in_doubt = true;
		return;
	}
	volume->place = OUTSIDE;
	volume_activate(volume, &pool->device);
}

void attachment_forget(struct pool *pool, struct volume *volume)
{
	char listing[DM_TEXT_BYTES];
	const char *line;

	if (!device_ask(&pool->device, "volumes", listing))
		return;
	line = volume_line(volume, listing);
	if (!line)
		fail("absent volume %s is not listed: %s", volume->name, listing);
	volume->place = OUTSIDE;
	volume->given_up = true;
	volume->in_doubt = !device_message(&pool->device, "volume %s detach %llu", volume->name,
					   status_number(line, "dirty_bytes"));
}
