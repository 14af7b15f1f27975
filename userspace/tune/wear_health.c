// SPDX-License-Identifier: GPL-2.0-only
/*
 * The percentage used is the truth, since the drive knows its own write
 * amplification, but one point of it can take months.  The bytes written only say
 * where within that point a member is.  A drive levels its wear, so a partition or
 * a namespace bears the part of those bytes that goes with its size.
 *
 * Firmware gets units wrong, and a wrong endurance would ration the cache.  So a figure
 * that no SSD could have is ignored.
 */

#include <math.h>
#include <nvme/types.h>

#include "wear_health.h"

#define DATA_UNIT_BYTES	512000
#define MAX_WEAR_BYTES	1e18	/* that the module takes */

/* From below the cheapest flash to above memory that is not flash. */
#define MIN_DRIVE_WRITES 100
#define MAX_DRIVE_WRITES 1e6

/* A drive that compresses programs less than it is sent. */
#define MIN_AMPLIFICATION 0.1
#define MAX_AMPLIFICATION 100

enum { OCP_FLASH_AT = 0, OCP_RATING_AT = 176, OCP_GUID_AT = 496 };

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

static void add_flash(struct health *health, double bytes)
{
	if (!health->flash_bytes && bytes >= MIN_AMPLIFICATION * health->written_bytes &&
	    bytes <= MAX_AMPLIFICATION * health->written_bytes)
		health->flash_bytes = bytes;
}

static void add_rating(struct health *health, double bytes)
{
	if (!health->rated_bytes && health_could_last(health, bytes))
		health->rated_bytes = bytes;
}

void health_add_group(struct health *health, const struct nvme_endurance_group_log *log)
{
	add_flash(health, from_le128(log->media_units_written) * GB);
	add_rating(health, from_le128(log->endurance_estimate) * GB);
}

bool health_add_ocp(struct health *health, const u8 *log)
{
	static const u8 guid[] = {
		0xc5, 0xaf, 0x10, 0x28, 0xea, 0xbf, 0xf2, 0xa4,
		0x9c, 0x4f, 0x6f, 0x7c, 0xc9, 0x14, 0xd5, 0xaf,
	};

	if (memcmp(log + OCP_GUID_AT, guid, sizeof(guid)) != 0)
		return false;
	add_flash(health, from_le128(log + OCP_FLASH_AT));
	/* In bytes, or in GB like the endurance group's: at most one of the two is credible. */
	add_rating(health, from_le128(log + OCP_RATING_AT));
	add_rating(health, from_le128(log + OCP_RATING_AT) * GB);
	return true;
}

bool health_is_reported(const struct health *health)
{
	return health->percent_used || health->written_bytes > 0;
}

bool health_could_last(const struct health *health, double bytes)
{
	return bytes >= MIN_DRIVE_WRITES * health->drive_bytes &&
	       bytes <= MAX_DRIVE_WRITES * health->drive_bytes;
}

double health_worn_bytes(const struct health *health)
{
	return health->flash_bytes ?: health->written_bytes;
}

double health_share(const struct health *health, u64 member_bytes)
{
	return fmin((double)member_bytes / health->drive_bytes, 1);
}

u64 health_wear_bytes(const struct health *health, u64 member_bytes, u64 endurance_bytes)
{
	double worn = health_worn_bytes(health) * health_share(health, member_bytes);
	double point = (double)endurance_bytes / 100, least = point * health->percent_used;
	double wear = fmin(fmax(worn, least), least + point);

	return (u64)fmin(wear, MAX_WEAR_BYTES);
}
