// SPDX-License-Identifier: GPL-2.0-only
/*
 * Steps on a mapped device, each noted in the journal and judged by whether power lasted.
 */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "device.h"
#include "disks.h"

static bool check(const struct device *device, bool succeeded, const char *step)
{
	int err = errno;

	if (!disks_powered())
		return false;
	if (!succeeded)
		fail("%s: %s failed: %s; the kernel's log may say why", device->name, step,
		     strerror(err));
	return true;
}

static bool replace_with_error(const struct device *device)
{
	return dm_load(device->name, "error", device->sectors, "") && dm_resume(device->name);
}

static bool resume(const struct device *device)
{
	bool resumed = dm_resume(device->name);
	int err = errno;

	if (!resumed && disks_powered()) {
		journal_report("%s: resuming failed: %s; the kernel's log may say why",
			       device->name, strerror(err));
		/* The process could not exit while its threads wait for the device. */
		replace_with_error(device);
		journal_exit();
	}
	return disks_powered();
}

bool device_activate(struct device *device, const char *target, unsigned int sectors,
		     const char *arguments)
{
	if (!device->path[0])
		snprintf(device->path, sizeof(device->path), "/dev/dm-%u", dm_create(device->name));
	device->sectors = sectors;
	journal_note("%s %s: 0 %u %s %s", device->live ? "reload" : "start", device->name, sectors,
		     target, arguments);
	if (!check(device, dm_load(device->name, target, sectors, arguments),
		   "loading the table") || !resume(device))
		return false;
	device->live = true;
	return true;
}

void device_suspend_and_resume(const struct device *device, bool noflush)
{
	journal_note("suspend %s%s, and resume", device->name, noflush ? " without flushing" : "");
	if (check(device, dm_suspend(device->name, noflush), "suspending"))
		resume(device);
}

void device_release_io(const struct device *device)
{
	if (device->live && dm_is_suspended(device->name) && !replace_with_error(device))
		fail("%s: cannot replace the table with the error target: %m", device->name);
}

void device_remove(struct device *device)
{
	if (device->path[0])
		dm_remove(device->name);
	device->path[0] = '\0';
	device->live = false;
}

bool device_ask(const struct device *device, const char *message, char *answer)
{
	journal_note("message to %s: %s", device->name, message);
	return check(device, dm_message(device->name, message, answer), "the message");
}

bool device_message(const struct device *device, const char *format, ...)
{
	char message[DM_TEXT_BYTES], answer[DM_TEXT_BYTES];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	return device_ask(device, message, answer);
}

bool device_status(const struct device *device, char *text)
{
	return check(device, dm_status(device->name, text), "reading the status");
}

const char *status_value(const char *text, const char *key)
{
	size_t length = strlen(key);

	for (const char *word = text; *word; word += strspn(word, " ")) {
		if (!strncmp(word, key, length) && word[length] == '=')
			return word + length + 1;
		word += strcspn(word, " ");
	}
	fail("the status has no %s: %s", key, text);
}

unsigned long long status_number(const char *text, const char *key)
{
	return strtoull(status_value(text, key), NULL, 10);
}
