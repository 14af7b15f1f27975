// SPDX-License-Identifier: GPL-2.0-only
/* A volume holds its pool's device open, so the volumes go first. */

#include <unistd.h>

#include "aclb/host/errands.h"
#include "aclb/host/stack.h"
#include "aclb/inplace/in_place.h"
#include "aclb/inplace/swap.h"
#include "halt.h"

/* udev may have a device open for a moment. */
#define OPEN_PATIENCE_SECONDS	2
#define RETRY_US		100000

#define STOP_PATIENCE_SECONDS	30

/* Unlike a program that has it open, a device on top of it will not go away shortly. */
static bool nothing_above(const char *name, dev_t device)
{
	char *upper __autofree = stack_pool_above(device);
	dev_t above = holders_first(device);
	char *holder __autofree = above ? device_path(above) : NULL;

	if (upper)
		complain("cannot stop %s: it is the origin of the pool %s; stop that first", name,
			 upper);
	else if (holder)
		complain("cannot stop %s: it is in use by %s; remove that first", name, holder);
	return !upper && !holder;
}

static bool is_further_device(const struct volume *volume)
{
	return volume->device && !volume_is_first(volume);
}

/* Its device is someone else's, and stays. */
static bool is_borrowed(const struct volume *volume)
{
	return volume->in_place && swap_is_in(volume->device);
}

static int own_opens(const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	int opens = 0;

	for (size_t i = 0; i < list.count; i++)
		opens += is_further_device(&list.volumes[i]);
	return opens;
}

static int count_opens(dev_t number)
{
	struct running device __cleanup(running_close) = {};

	return running_at(&device, number) ? device.mapping.open_count : 0;
}

static bool stays_open(dev_t device, int own)
{
	double deadline = now() + OPEN_PATIENCE_SECONDS;

	while (count_opens(device) > own) {
		if (now() > deadline)
			return true;
		usleep(RETRY_US);
	}
	return false;
}

bool volume_is_open(const struct running *pool, const struct volume *volume)
{
	return stays_open(volume->device, volume_is_first(volume) ? own_opens(pool) : 0);
}

static bool is_idle(const struct running *pool, const struct volume *volume)
{
	const char *name = volume_title(pool, volume);

	if (is_borrowed(volume))
		return complain("cannot stop %s: it is attached in place; detach it", name);
	if (!nothing_above(name, volume->device))
		return false;
	return !volume_is_open(pool, volume) ||
	       complain("cannot stop %s: it is in use; unmount it first", name);
}

bool pool_is_idle(const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);

	for (size_t i = 0; i < list.count; i++)
		if (list.volumes[i].device && !is_borrowed(&list.volumes[i]) &&
		    !is_idle(pool, &list.volumes[i]))
			return false;
	return true;
}

static bool remove_device(const struct running *device)
{
	if (!nothing_above(device->name, device->mapping.device))
		return false;
	if (mapping_remove(device->name))
		return true;
	if (device->mapping.open_count)
		complain("it is in use; unmount it first");
	return false;
}

static bool remove_volume(dev_t number)
{
	struct running device __cleanup(running_close) = {};

	return !running_at(&device, number) || remove_device(&device);
}

static bool halt_first(struct running *pool)
{
	struct table_line line __cleanup(table_line_free) = {};
	struct pool_table table = pool->table;

	table.origin = 0;
	line = pool_table_line(&table);
	return mapping_reload(pool->name, &line);
}

bool halt_volume(struct running *pool, const struct volume *volume)
{
	bool done = is_idle(pool, volume) &&
		    (volume_is_first(volume) ? halt_first(pool) : remove_volume(volume->device));

	running_refresh(pool);
	return done;
}

enum attempt { UNANSWERED, REFUSED, STOPPED };

static void try_to_stop(const void *context, size_t index, void *result)
{
	const struct device_list *devices = context;

	*(enum attempt *)result = remove_volume(devices->numbers[index]) ? STOPPED : REFUSED;
}

unsigned int halt_volumes(struct running *pool, bool even_if_open)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	enum attempt *attempts __autofree = NULL;
	struct errands errands = {
		.patience_seconds = STOP_PATIENCE_SECONDS,
		.result_bytes = sizeof(*attempts),
		.run = try_to_stop,
		.context = &errands.devices,
	};
	unsigned int stopped = 0;

	for (size_t i = 0; i < list.count; i++) {
		const struct volume *volume = &list.volumes[i];

		if (!is_further_device(volume) || is_borrowed(volume) ||
		    (!even_if_open && count_opens(volume->device)))
			continue;
		list.volumes[errands.devices.count] = *volume;
		device_list_add(&errands.devices, volume->device);
	}
	attempts = errands_run(&errands);
	for (size_t i = 0; i < errands.devices.count; i++) {
		if (attempts[i] == UNANSWERED)
			complain("cannot stop %s: its origin does not answer",
				 list.volumes[i].name);
		stopped += attempts[i] == STOPPED;
	}
	device_list_free(&errands.devices);
	stopped += in_place_suspend(pool);
	running_refresh(pool);
	return stopped;
}

bool halt_pool(struct running *pool)
{
	halt_volumes(pool, true);
	if (own_opens(pool))
		return complain("%s goes on running, for the volumes that are left", pool->name);
	return remove_device(pool);
}
