/* SPDX-License-Identifier: GPL-2.0-only */
/* What an NVMe drive says about its wear, and a member's part of that. */
#ifndef ACLB_TUNE_WEAR_HEALTH_H
#define ACLB_TUNE_WEAR_HEALTH_H

#include "lib/util/cli.h"

struct nvme_smart_log;

struct health {
	unsigned int percent_used;	/* rounded down; it may pass 100 */
	double written_bytes;		/* by every host, to the whole drive */
	double drive_bytes;
};

/* @capacity is the 128-bit figure of the controller, which may leave it 0. */
struct health health_of(const struct nvme_smart_log *log, const u8 *capacity, u64 namespace_bytes);

/* False for a drive that fills in neither figure. */
bool health_is_reported(const struct health *health);

/* On the scale of @endurance_bytes, for a member that takes up @member_bytes of the drive. */
u64 health_wear_bytes(const struct health *health, u64 member_bytes, u64 endurance_bytes);

#endif /* ACLB_TUNE_WEAR_HEALTH_H */
