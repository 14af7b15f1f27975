/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A mapped device under test.
 *
 * Power may go at any moment. A step that fails while it is on fails the test;
 * once it is off, steps do what they can and return, so that a scenario reads
 * the same wherever the cut falls. True means that a step ended before any cut.
 */
#ifndef POWERCUT_DEVICE_H
#define POWERCUT_DEVICE_H

#include "dm.h"
#include "journal.h"

struct device {
	const char *name;
	char path[32];		/* empty unless the device exists */
	unsigned int sectors;
	bool live;		/* it has had a table resumed */
};

/* Makes the device if need be, and gives it this table. */
bool device_activate(struct device *device, const char *target, unsigned int sectors,
		     const char *arguments);
void device_suspend_and_resume(const struct device *device, bool noflush);

/* After a cut, fails the I/O that would wait for ever for a resume. */
void device_release_io(const struct device *device);
void device_remove(struct device *device);

ATTRIBUTE(format(printf, 2, 3))
bool device_message(const struct device *device, const char *format, ...);

/* @answer and @text have DM_TEXT_BYTES. */
bool device_ask(const struct device *device, const char *message, char *answer);
bool device_status(const struct device *device, char *text);

/* What follows "@key=" in a status. */
const char *status_value(const char *text, const char *key);
unsigned long long status_number(const char *text, const char *key);

#endif
