// SPDX-License-Identifier: GPL-2.0-only
/* sysfs links a device to its dm and md holders, but a loop device has to be asked. */

#include <errno.h>
#include <fcntl.h>
#include <linux/loop.h>
#include <linux/major.h>
#include <linux/raid/md_u.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "lib/device/layers.h"
#include "lib/pool/volumes.h"
#include "stack.h"

/* udev may have a device open for a moment. */
#define PATIENCE_SECONDS	5
#define RETRY_US		200000

bool stack_pool_at(struct running *pool, dev_t number)
{
	return running_at(pool, number) && !pool->volume.pool;
}

bool stack_carries_system(const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);

	for (size_t i = 0; i < list.count; i++) {
		dev_t device = list.volumes[i].device;

		if (device && (file_rests_on("/", device) || file_rests_on("/usr", device)))
			return true;
	}
	return false;
}

char *stack_pool_above(dev_t number)
{
	struct device_list holders __cleanup(device_list_free) =
		devices_linked(number, "holders/*");

	for (size_t i = 0; i < holders.count; i++) {
		struct running pool __cleanup(running_close) = {};
		struct volume volume;

		if (volume_at(&pool, &volume, holders.numbers[i]) && volume.origin == number)
			return text_of("%s", pool.name);
	}
	return NULL;
}

/* NOLINTNEXTLINE(misc-no-recursion): it is only as deep as the stack of devices */
static void add_from_top(struct text_list *list, struct text_list *seen, const char *name)
{
	dev_t number = text_list_has(seen, name) ? 0 : mapping_device(name);
	struct text_list files __cleanup(text_list_clear) = {};

	if (!number)
		return;
	text_list_add(seen, "%s", name);
	files = glob_paths(SYSFS_BLOCK "holders/*/dm/name", major(number), minor(number));
	for (size_t i = 0; i < files.count; i++) {
		char *holder __autofree = read_value("%s", files.texts[i]);

		if (holder)
			add_from_top(list, seen, holder);
	}
	text_list_add(list, "%s", name);
}

struct text_list stack_from_top(void)
{
	struct text_list list = {};
	struct text_list seen __cleanup(text_list_clear) = {};
	struct text_list pools __cleanup(text_list_clear) = running_names();

	for (size_t i = 0; i < pools.count; i++)
		add_from_top(&list, &seen, pools.texts[i]);
	return list;
}

static int open_device(dev_t number, int flags)
{
	char *path __autofree = device_path(number);

	return open(path, flags | O_RDONLY | O_CLOEXEC);
}

static bool is_loop_on(dev_t loop, dev_t number)
{
	int fd __cleanup(close_fd) = device_has(loop, "loop") ? open_device(loop, 0) : -1;
	struct loop_info64 info;

	return fd >= 0 && !ioctl(fd, LOOP_GET_STATUS64, &info) && info.lo_rdevice == number;
}

/* Its holders, its loop devices, and its partitions, which an array or a loop may have. */
static struct device_list devices_above(dev_t number)
{
	struct device_list above = devices_linked(number, "{holders/*,*p[0-9]*}");
	struct device_list loops __cleanup(device_list_free) =
		devices_at(text_of("/sys/block/loop*"));

	for (size_t i = 0; i < loops.count; i++)
		if (is_loop_on(loops.numbers[i], number))
			device_list_add(&above, loops.numbers[i]);
	return above;
}

dev_t holders_first(dev_t number)
{
	struct device_list above __cleanup(device_list_free) = devices_above(number);

	for (size_t i = 0; i < above.count; i++) {
		struct running device __cleanup(running_close) = {};

		if (!running_at(&device, above.numbers[i]) || device.volume.pool != number)
			return above.numbers[i];
	}
	return 0;
}

/* Returns 0, or an errno.  The exclusive open fails if it is mounted or held. */
static int try_to_stop(dev_t number)
{
	bool is_loop = major(number) == LOOP_MAJOR;
	int fd = open_device(number, O_EXCL), error;

	if (fd < 0)
		return errno;
	error = ioctl(fd, is_loop ? LOOP_CLR_FD : STOP_ARRAY, NULL) ? errno : 0;
	close(fd);
	/* A loop device goes only at its last close, and may have gone since the last try. */
	if (is_loop && (!error || error == ENXIO))
		return device_has(number, "loop") ? EBUSY : 0;
	return error;
}

static bool stop_array_or_loop(dev_t number, bool patient)
{
	double deadline = now() + (patient ? PATIENCE_SECONDS : 0);
	char *path __autofree = device_path(number);
	int error;

	while ((error = try_to_stop(number)) == EBUSY && now() < deadline)
		usleep(RETRY_US);
	if (!error)
		printf("Removed %s.\n", path);
	else if (patient)
		complain("cannot stop %s: %s", path, strerror(error));
	return !error;
}

static bool remove_mapping(const char *name, bool patient)
{
	struct mapping mapping;

	if (!mapping_status(name, &mapping))
		return false;
	free(mapping.words);
	if ((mapping.open_count && !patient) || !mapping_remove(name))
		return false;
	printf("Removed %s.\n", name);
	return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): it is only as deep as the stack of devices */
unsigned int holders_remove(dev_t number, bool patient)
{
	struct device_list above __cleanup(device_list_free) = devices_above(number);
	unsigned int removed = 0;

	for (size_t i = 0; i < above.count; i++) {
		dev_t upper = above.numbers[i];
		char *name __autofree = read_value(SYSFS_BLOCK "dm/name", major(upper),
						   minor(upper));
		struct running ours __cleanup(running_close) = {};

		if (!running_at(&ours, upper)) {
			removed += holders_remove(upper, patient);
			if (name)
				removed += remove_mapping(name, patient);
			else if (device_has(upper, "md") || device_has(upper, "loop"))
				removed += stop_array_or_loop(upper, patient);
		}
	}
	return removed;
}
