// SPDX-License-Identifier: GPL-2.0-only
/* The file is written whole, so that the module's writes need no more room. */

#include <errno.h>
#include <fcntl.h>
#include <sys/sysmacros.h>
#include <unistd.h>
#include <uuid.h>

#include "drives.h"
#include "known.h"
#include "lib/device/layers.h"
#include "lib/device/loop.h"
#include "lib/pool/volumes.h"
#include "root_entry.h"
#include "witness.h"

static char *path_of(const char *uuid)
{
	return text_of(KNOWN_POOL_FOLDER "/%s" WITNESS_SUFFIX, uuid);
}

static bool read_witness(int file, const u8 *pool_uuid, u64 *number)
{
	u64 page[ACLB_PAGE_BYTES / sizeof(u64)];

	*number = 0;
	return pread(file, page, sizeof(page), 0) == sizeof(page) &&
	       aclb_witness_decode(page, pool_uuid, number);
}

u64 witness_number(const struct aclb_super *super)
{
	char *path __autofree = path_of(uuid_words(super->pool_uuid).text);
	int file __cleanup(close_fd) = open(path, O_RDONLY | O_CLOEXEC);
	u64 number;

	return file >= 0 && read_witness(file, super->pool_uuid, &number) ? number : 0;
}

/* Before this host's first pool, there is no folder for the records. */
static const char *nearest_folder(void)
{
	return path_exists(KNOWN_POOL_FOLDER) ? KNOWN_POOL_FOLDER : "/etc";
}

const char *witness_obstacle(const char *uuid, const dev_t *members, unsigned int count,
			     const struct device_list *own)
{
	struct device_list below __cleanup(device_list_free) = layer_below_file(nearest_folder());

	if (in_initramfs() || root_wants(uuid, NULL))
		return "the initramfs starts this pool";
	for (size_t i = 0; i < own->count; i++)
		if (file_rests_on(nearest_folder(), own->numbers[i]))
			return "/etc is cached by this pool";
	/* It would fail just when it is needed, and the pool would then refuse writes. */
	if (drives_are_one(&below) && drives_shared_with(members, count, &below))
		return "/etc is on the drive of one of the SSDs";
	if (access(nearest_folder(), W_OK) && errno == EROFS)
		return "/etc is read-only";
	return path_exists(LOOP_CONTROL) ? NULL : "there is no loop driver";
}

static bool make_blank_file(int file)
{
	static const u8 zeroes[ACLB_PAGE_BYTES];

	return pwrite(file, zeroes, sizeof(zeroes), 0) == sizeof(zeroes) && !fsync(file);
}

/* Saving the record, which follows, makes the file's name durable. */
static bool open_file(struct device *loop, const u8 *pool_uuid)
{
	char *path __autofree = path_of(uuid_words(pool_uuid).text);
	int file __cleanup(close_fd) = -1;
	u64 number;

	file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0644);
	return file >= 0 && (read_witness(file, pool_uuid, &number) || make_blank_file(file)) &&
	       !ftruncate(file, ACLB_PAGE_BYTES) && loop_open(loop, file);
}

bool witness_open(struct device *loop, const u8 *pool_uuid, const struct pool_table *table)
{
	known_make_folder();
	return !witness_obstacle(uuid_words(pool_uuid).text, table->members, table->nr_members,
				 &(struct device_list){}) &&
	       open_file(loop, pool_uuid);
}

void witness_remove(const char *uuid)
{
	char *path __autofree = path_of(uuid);

	if (!remove_file(path))
		complain("cannot remove %s, which may be out of date from now on: %s", path,
			 strerror(errno));
}

static bool take_away(const struct running *pool)
{
	witness_remove(running_field(pool, "uuid").text);
	return !running_number(pool, "witness") || mapping_message(pool->name, "witness none");
}

static void give(const struct running *pool)
{
	struct device loop __cleanup(device_close) = { .fd = -1 };
	struct field text = running_field(pool, "uuid");
	uuid_t uuid;

	if (uuid_parse(text.text, uuid) || !open_file(&loop, uuid) ||
	    !mapping_message(pool->name, "witness %u:%u", major(loop.number), minor(loop.number)))
		witness_remove(text.text);
}

void witness_review(const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = {};
	struct device_list own __cleanup(device_list_free) = {};

	if (!*running_field(pool, "witness").text || running_number(pool, "format") < 2)
		return;
	known_make_folder();
	list = volumes_of(pool);
	for (size_t i = 0; i < list.count; i++)
		device_list_add(&own, list.volumes[i].device);
	if (witness_obstacle(running_field(pool, "uuid").text, pool->table.members,
			     pool->table.nr_members, &own))
		take_away(pool);
	else if (!running_number(pool, "witness"))
		give(pool);
}

bool witness_make_way(const struct running *pool, dev_t device)
{
	return !file_rests_on(nearest_folder(), device) || take_away(pool);
}
