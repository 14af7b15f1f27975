// SPDX-License-Identifier: GPL-2.0-only
/* A table is changed under two locks: first that of the aclb commands, and then LVM's. */

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "aclb/host/known.h"
#include "aclb/host/origin.h"
#include "aclb/host/witness.h"
#include "in_place.h"
#include "lib/pool/volumes.h"
#include "lvm.h"
#include "swap.h"
#include "wish.h"

#define LOCK_FILE	RUN_FOLDER "/in-place.lock"

/*
 * It is held until the descriptor that this returns is closed, or is -1.  Unlike flock(),
 * lockf() can be repeated, and does not pass to a child that a hung disk may keep for ever.
 */
static int lock_commands(void)
{
	int fd;

	mkdir(RUN_FOLDER, 0755);
	fd = open(LOCK_FILE, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (fd >= 0 && !lockf(fd, F_LOCK, 0))
		return fd;
	close_fd(&fd);
	complain("cannot lock %s: %s", LOCK_FILE, strerror(errno));
	return -1;
}

static char *obstacle(const struct running *pool, dev_t device)
{
	char *sector_bytes __autofree = device_attribute(device, "queue/logical_block_size");
	u64 least = running_setting_number(pool, "sector_size");
	char *cause = swap_obstacle(device);
	struct known_pool known;

	if (!cause && !strpbrk(running_field(pool, "members").text, "ADE"))
		cause = text_of("%s has no working SSD", pool->name);
	if (!cause && known_by_origin(&known, device))
		cause = text_of("it is the origin of the volume %s", known.uuid);
	if (!cause && sector_bytes && strtoull(sector_bytes, NULL, 10) < least)
		cause = text_of("it has %s-byte sectors, but %s was made with %llu", sector_bytes,
				pool->name, least);
	return cause;
}

static void remember(const struct running *pool, dev_t device, const char *mode)
{
	char *name __autofree = device_attribute(device, "dm/name");
	struct wish wish = {}, before = {};

	snprintf(wish.pool_uuid, sizeof(wish.pool_uuid), "%.36s", running_field(pool, "uuid").text);
	snprintf(wish.mode, sizeof(wish.mode), "%s", mode);
	snprintf(wish.name, sizeof(wish.name), "%s", name ?: "");
	if (wish_load(&before, device) && !memcmp(&before, &wish, sizeof(wish)))
		return;
	if (wish_save(&wish, device))
		device_announce(device);
	else
		complain("so the cache may not come back by itself after a bypass");
}

static bool attach(const struct running *pool, dev_t device, const char *path, const char *mode)
{
	bool done;

	if (!swap_clear_leftovers() || !origin_may_join(pool, device, path) ||
	    !witness_make_way(pool, device))
		return false;
	begin_uninterrupted();
	done = swap_in(pool, device, mode);
	if (done)
		remember(pool, device, mode);
	end_uninterrupted();
	return done;
}

static void explain(const struct running *pool, dev_t device, const char *path, const char *mode)
{
	printf("%s now caches %s in place, in %s.\n", pool->name, path, mode);
	if (lvm_owns(device))
		puts("LVM bypasses the cache whenever it reloads the table, as for lvextend, a\n"
		     "snapshot or a reboot. No data is lost, but all that was cached is dropped.\n"
		     "udev or 'aclb assemble' then attaches it again, once it has no snapshot.");
	else
		puts("Reloading or removing the device bypasses the cache. No data is lost, but\n"
		     "all that was cached is dropped. 'aclb assemble' attaches it again.");
}

bool in_place_attach(const struct running *pool, const char *path, const char *mode)
{
	int commands __cleanup(close_fd) = -1, lvm __cleanup(close_fd) = -1;
	char *cause __autofree = NULL;
	struct device device;

	mode = mode ?: "writethrough";
	if (!strcmp(mode, "writeback"))
		return complain("a device that is cached in place cannot write back: %s",
				"whoever reloads its table would see it without the dirty data");
	/* An open descriptor would make an LVM command that this waits for fail. */
	if (!device_open(&device, path, DEVICE_READ))
		return false;
	device_close(&device);

	commands = lock_commands();
	if (commands < 0 || !lvm_lock(device.number, &lvm))
		return false;
	cause = obstacle(pool, device.number);
	if (cause)
		return complain("cannot cache %s in place: %s", path, cause);
	if (!attach(pool, device.number, path, mode))
		return false;
	explain(pool, device.number, path, mode);
	return true;
}

dev_t in_place_find(const char *name)
{
	const char *plain = without_mapper(name);
	struct stat status;
	struct wish wish;
	dev_t device = 0;

	if (*plain && !strchr(plain, '/'))
		device = mapping_device(plain);
	else if (!stat(name, &status) && S_ISBLK(status.st_mode))
		device = status.st_rdev;
	return device && (swap_is_in(device) || wish_load(&wish, device)) ? device : 0;
}

static bool give_back(dev_t device)
{
	int lvm __cleanup(close_fd) = -1;
	bool done;

	if (!lvm_lock(device, &lvm))
		return false;
	begin_uninterrupted();
	done = swap_out(device);
	end_uninterrupted();
	return done;
}

bool in_place_detach(dev_t device)
{
	int commands __cleanup(close_fd) = -1;
	char *path __autofree = device_path(device);

	commands = lock_commands();
	if (commands < 0 || !give_back(device) || !wish_forget(device) || !swap_clear_leftovers())
		return false;
	printf("Detached %s, which has its own table again.\n", path);
	return true;
}

bool in_place_forget(const char *name)
{
	int commands __cleanup(close_fd) = -1;

	if (wishes_exist())
		commands = lock_commands();
	if (commands < 0 || !wishes_forget(NULL, without_mapper(name)))
		return false;
	swap_clear_leftovers();
	printf("%s is not here, and will no longer be cached if it comes.\n", name);
	return true;
}

void in_place_keep_mode(dev_t device, const char *mode)
{
	struct wish wish;

	if (!wish_load(&wish, device))
		return;
	snprintf(wish.mode, sizeof(wish.mode), "%s", mode);
	wish_save(&wish, device);
}

unsigned int in_place_suspend(const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = {};
	unsigned int count = 0;
	static bool locked;

	locked = locked || (wishes_exist() && lock_commands() >= 0);
	list = volumes_of(pool);
	for (size_t i = 0; i < list.count; i++) {
		dev_t device = list.volumes[i].device;
		char *path __autofree = NULL;

		if (!list.volumes[i].in_place || !swap_is_in(device) || !give_back(device))
			continue;
		path = device_path(device);
		printf("%s goes on without the cache.\n", path);
		count++;
	}
	if (locked)
		swap_clear_leftovers();
	return count;
}

static bool find_pool(struct running *pool, const char *uuid)
{
	struct text_list names __cleanup(text_list_clear) = running_names();

	for (size_t i = 0; i < names.count; i++) {
		if (running_find(pool, names.texts[i]) &&
		    !strcmp(running_field(pool, "uuid").text, uuid))
			return true;
		running_close(pool);
	}
	return false;
}

static bool restore(dev_t device)
{
	struct running pool __cleanup(running_close) = {};
	char *path __autofree = NULL, *cause __autofree = NULL;
	int lvm __cleanup(close_fd) = -1;
	struct wish wish;

	if (swap_is_in(device))
		return true;
	if (!lvm_lock(device, &lvm))
		return false;
	/* Only now, since LVM may have given the number to another device. */
	if (!wish_load(&wish, device) || !find_pool(&pool, wish.pool_uuid))
		return true;
	path = device_path(device);
	cause = obstacle(&pool, device);
	if (cause)
		printf("%s stays uncached for now: %s.\n", path, cause);
	else if (attach(&pool, device, path, wish.mode))
		printf("%s caches %s in place again, starting empty.\n", pool.name, path);
	else
		return false;
	return true;
}

bool in_place_restore(bool unattended)
{
	struct device_list wished __cleanup(device_list_free) = {};
	int commands __cleanup(close_fd) = -1;
	bool done = true;

	if (!wishes_exist())
		return true;
	commands = lock_commands();
	if (commands < 0)
		return false;
	wished = wishes_present();
	for (size_t i = 0; i < wished.count; i++)
		if (!unattended || lvm_owns(wished.numbers[i]))
			done &= restore(wished.numbers[i]);
	return swap_clear_leftovers() && done;
}

struct device_list in_place_bypassed(const char *pool_uuid)
{
	struct device_list wished __cleanup(device_list_free) = wishes_present(), found = {};
	struct wish wish;

	for (size_t i = 0; i < wished.count; i++)
		if (wish_load(&wish, wished.numbers[i]) && !strcmp(wish.pool_uuid, pool_uuid) &&
		    !swap_is_in(wished.numbers[i]))
			device_list_add(&found, wished.numbers[i]);
	return found;
}
