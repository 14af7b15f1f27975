// SPDX-License-Identifier: GPL-2.0-only
/* The kernel's times wrap at 32 bits, which looks like a restart to whoever takes rates. */

#include "activity.h"
#include "device.h"

enum { READS = 0, READ_MS = 3, WRITES = 4, WRITE_MS = 7, BUSY_MS = 9, NR_FIELDS };

/* A driver that is given bios may count them whatever its queue says. */
static bool is_counted(dev_t number, const struct activity *activity)
{
	dev_t disk = device_disk(number);
	char *iostats __autofree = device_attribute(disk, "queue/iostats");

	return (iostats && *iostats == '1') || (activity->requests && !device_has(disk, "mq"));
}

bool device_activity(dev_t number, struct activity *activity)
{
	char *text __autofree = device_attribute(number, "stat"), *next = text;
	u64 fields[NR_FIELDS];

	if (!text)
		return false;
	for (size_t i = 0; i < NR_FIELDS; i++)
		fields[i] = strtoull(next, &next, 10);
	*activity = (struct activity){
		fields[READS] + fields[WRITES], fields[READ_MS] + fields[WRITE_MS], fields[BUSY_MS],
	};
	return is_counted(number, activity);
}
