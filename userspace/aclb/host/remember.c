// SPDX-License-Identifier: GPL-2.0-only
/* Bringing the records, and udev, up to date with what a pool has become. */

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "known.h"
#include "lib/pool/volumes.h"
#include "probe.h"

/* A pool and its first volume have one UUID, but need not start together. */
#define VOLUME_MARK	".volume"

bool known_has_run(const char *uuid)
{
	return path_exists(RUN_FOLDER "/%s", uuid);
}

bool known_volume_has_run(const char *uuid)
{
	return path_exists(RUN_FOLDER "/%s" VOLUME_MARK, uuid);
}

static void note_run(const char *uuid, const char *mark)
{
	char *path __autofree = text_of(RUN_FOLDER "/%s%s", uuid, mark);
	int fd __cleanup(close_fd) = -1;

	mkdir(RUN_FOLDER, 0755);
	fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
	if (fd < 0)
		complain("cannot write %s: %s", path, strerror(errno));
}

static void announce_lookalikes(const struct known_pool *known)
{
	struct device_list all __cleanup(device_list_free) = {};

	if (!origin_label_lasts(known))
		all = devices_present();
	for (size_t i = 0; i < all.count; i++)
		if (is_lookalike(known, all.numbers[i]))
			device_announce(all.numbers[i]);
}

/* The last member to be written is the one that is furthest behind. */
static u64 events_reached(const struct running *pool)
{
	struct field letters = running_field(pool, "members");
	struct superblocks supers;
	u64 events = 0;

	for (unsigned int i = pool->table.nr_members; i-- && !events;) {
		char *path __autofree = NULL;

		if (!strchr("ADE", letters.text[i]))
			continue;
		path = device_path(pool->table.members[i]);
		if (peek_superblocks(path, &supers))
			events = supers.best.events;
	}
	return events;
}

static void take_origin(struct known_pool *known, const struct volume *volume)
{
	/* First, because the record is what lets udev start a volume. */
	note_run(known->uuid, VOLUME_MARK);
	known_set_origin(known, volume->origin);
}

/* udev is to hide a new @origin, and to let go of the disks that it only suspected. */
static void update(const struct known_pool *known, dev_t origin, const char *name)
{
	struct known_pool before;
	bool recorded = known_load(&before, known->uuid);

	if (recorded && known_is_same(&before, known))
		return;
	if (!known_save(known)) {
		complain("so at boot the origin of %s may be exposed", name);
	} else if (origin && (!recorded || strcmp(before.origin, known->origin) != 0)) {
		device_announce(origin);
		announce_lookalikes(known);
	}
}

/* An absent first volume keeps the origin that it had. */
static void remember_pool(const struct running *pool, const char *uuid, const struct volume *first)
{
	struct known_pool known;

	if (!first || !known_load(&known, uuid))
		known = (struct known_pool){};
	snprintf(known.uuid, sizeof(known.uuid), "%.36s", uuid);
	note_run(uuid, "");
	if (first && first->origin)
		take_origin(&known, first);
	known.events = events_reached(pool);
	update(&known, first ? first->origin : 0, pool->name);
	for (unsigned int i = 0; i < pool->table.nr_members; i++)
		if (pool->table.members[i])
			device_announce(pool->table.members[i]);
}

static void remember_volume(const char *pool_uuid, const struct volume *volume)
{
	struct known_pool known = {};

	snprintf(known.uuid, sizeof(known.uuid), "%.36s", volume->uuid.text);
	snprintf(known.pool, sizeof(known.pool), "%.36s", pool_uuid);
	take_origin(&known, volume);
	update(&known, volume->origin, volume->name);
}

static bool is_listed(const struct volume_list *list, const char *uuid)
{
	for (size_t i = 0; i < list->count; i++)
		if (!list->volumes[i].in_place && !strcmp(list->volumes[i].uuid.text, uuid))
			return true;
	return false;
}

static void show_origin(const struct known_pool *known)
{
	dev_t origin = *known->origin ? known_find_origin(known) : 0;

	if (origin)
		device_announce(origin);
	announce_lookalikes(known);
}

void known_remember(const struct running *pool)
{
	struct field uuid = running_field(pool, "uuid");
	/* Records first: one that is written meanwhile is then not taken for a leftover. */
	struct known_list before __cleanup(known_list_free) = known_of_pool(uuid.text);
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);

	remember_pool(pool, uuid.text, volume_called(&list, ACLB_FIRST_NAME));
	for (size_t i = 0; i < list.count; i++) {
		const struct volume *volume = &list.volumes[i];

		if (volume->origin && !volume->in_place && !volume_is_first(volume))
			remember_volume(uuid.text, volume);
	}
	for (size_t i = 0; i < before.count; i++) {
		const struct known_pool *known = &before.records[i];

		if (is_listed(&list, known->uuid))
			continue;
		if (*known->pool)
			known_forget(known->uuid);
		show_origin(known);
	}
}

void known_give_up(const char *uuid, bool retire)
{
	struct known_list records __cleanup(known_list_free) = known_of_pool(uuid);

	/* The pool's first, so that nothing starts it with some of its origins exposed. */
	if (retire)
		known_retire(uuid);
	else
		known_forget(uuid);
	for (size_t i = 0; i < records.count; i++) {
		if (*records.records[i].pool)
			known_forget(records.records[i].uuid);
		show_origin(&records.records[i]);
	}
}

void known_claim(dev_t origin, const char *uuid)
{
	struct known_list records __cleanup(known_list_free) = {};
	struct known_pool earlier, bare = {};

	if (!known_by_origin(&earlier, origin) || !strcmp(earlier.uuid, uuid))
		return;
	records = known_of_pool(earlier.uuid);
	memcpy(bare.uuid, earlier.uuid, sizeof(bare.uuid));
	bare.events = earlier.events;
	if (records.count > 1)
		known_save(&bare);
	else
		known_forget(earlier.uuid);
}
