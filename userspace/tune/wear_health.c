// SPDX-License-Identifier: GPL-2.0-only
/*
 * The percentage used is the truth, since the drive knows its own write
 * amplification, but one point of it can take months.  The bytes written only say
 * where within that point a member is.  A drive levels its wear, so a partition or
 * a namespace bears the part of those bytes that goes with its size.
 */

#include <math.h>
#include <nvme/types.h>

#include "wear_health.h"

#define DATA_UNIT_BYTES	512000
#define MAX_WEAR_BYTES	1e18	/* that the module takes */

static double from_le128(const u8 *bytes)
{
	double value = 0;

	for (int i = 15; i >= 0; i--)
		value = value * 256 + bytes[i];
	return value;
}

struct health health_of(const struct nvme_smart_log *log, const u8 *capacity, u64 namespace_bytes)
{
	return (struct health){
		.percent_used = log->percent_used,
		.written_bytes = from_le128(log->data_units_written) * DATA_UNIT_BYTES,
		.drive_bytes = fmax(from_le128(capacity), (double)namespace_bytes),
	};
}

bool health_is_reported(const struct health *health)
{
	return health->percent_used || health->written_bytes > 0;
}

u64 health_wear_bytes(const struct health *health, u64 member_bytes, u64 endurance_bytes)
{
	double share = fmin((double)member_bytes / health->drive_bytes, 1);
	double point = (double)endurance_bytes / 100, least = point * health->percent_used;
	double wear = fmin(fmax(health->written_bytes * share, least), least + point);

	return (u64)fmin(wear, MAX_WEAR_BYTES);
}
