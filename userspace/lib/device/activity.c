// SPDX-License-Identifier: GPL-2.0-only
/* The kernel's times wrap at 32 bits, which looks like a restart to whoever takes rates. */

#include "activity.h"
#include "device.h"
#include "format/layout.h"

enum { READS = 0, WRITES = 4, BUSY_MS = 9, NR_FIELDS };

/* From READS or WRITES. */
enum { REQUESTS = 0, SECTORS = 2, MS = 3 };

static struct traffic traffic_at(const u64 *fields)
{
	return (struct traffic){
		fields[REQUESTS], fields[SECTORS] * ACLB_SECTOR_BYTES, fields[MS],
	};
}

/* A driver that is given bios may count them whatever its queue says. */
static bool is_counted(dev_t number, const struct activity *activity)
{
	dev_t disk = device_disk(number);
	char *iostats __autofree = device_attribute(disk, "queue/iostats");

	return (iostats && *iostats == '1') ||
	       (activity_requests(activity) && !device_has(disk, "mq"));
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
		traffic_at(fields + READS), traffic_at(fields + WRITES), fields[BUSY_MS],
	};
	return is_counted(number, activity);
}
