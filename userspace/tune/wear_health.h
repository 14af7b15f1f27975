/* SPDX-License-Identifier: GPL-2.0-only */
/* What an NVMe drive says about its wear, and a member's part of that. */
#ifndef ACLB_TUNE_WEAR_HEALTH_H
#define ACLB_TUNE_WEAR_HEALTH_H

#include "lib/util/cli.h"

#define GB		1e9

/* The Open Compute Project's extended health log */
#define OCP_LOG_ID	0xc0
#define OCP_LOG_BYTES	512

struct nvme_endurance_group_log;
struct nvme_smart_log;

struct health {
	unsigned int percent_used;	/* rounded down; it may pass 100 */
	double written_bytes;		/* by every host, to the whole drive */
	double drive_bytes;

	/* 0 unless the drive gives a credible figure. */
	double flash_bytes;		/* that it has programmed for those writes */
	double rated_bytes;		/* that it expects to program in its life */
};

/* @capacity is the 128-bit figure of the controller, which may leave it 0. */
struct health health_of(const struct nvme_smart_log *log, const u8 *capacity, u64 namespace_bytes);

/* Fill in what is still 0.  The second is false if @log is some vendor's own. */
void health_add_group(struct health *health, const struct nvme_endurance_group_log *log);
bool health_add_ocp(struct health *health, const u8 *log);

/* False for a drive that fills in neither its percentage nor its writes. */
bool health_is_reported(const struct health *health);

/* Whether an SSD of this size could be good for so many @bytes. */
bool health_could_last(const struct health *health, double bytes);

/* What has worn the drive: the flash that it has programmed, or else what it was sent. */
double health_worn_bytes(const struct health *health);

/* Of the drive, for a member that takes up @member_bytes of it. */
double health_share(const struct health *health, u64 member_bytes);

/* On the scale of @endurance_bytes. */
u64 health_wear_bytes(const struct health *health, u64 member_bytes, u64 endurance_bytes);

#endif /* ACLB_TUNE_WEAR_HEALTH_H */
