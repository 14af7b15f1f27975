/* SPDX-License-Identifier: GPL-2.0-only */
/* A modelled device: when each of its requests ends, and the count of them. */
#ifndef SIM_DEVICE_H
#define SIM_DEVICE_H

#include "../../model/disk.h"
#include "events.h"
#include "model.h"
#include "policy/sampling.h"
#include "used_ssd.h"

/* As with SATA's command queueing. */
#define DISK_DEPTH	32

/* The most that the disk's arithmetic takes.  Anything further out wraps around. */
#define DISK_MAX_SECTORS	(BIT_ULL(40) - 1)

/* One request to a device. */
struct transfer {
	/* Set by the caller. */
	struct device *device;
	u64 sector;		/* of the device */
	u32 sectors;
	u32 pieces;		/* that the block layer would merge into it; at least 1 */
	bool write;
	unsigned int stream;	/* of a write to an SSD */
	job_fn *done;		/* is given @job, and must call device_complete() */

	struct job job;
	struct transfer *next;
	struct disk_request seek;
	u64 start_ns;
	u64 depth;
};

struct device {
	const struct device_spec *spec;
	struct device_totals *totals;
	struct events *events;
	bool times_writes;

	struct aclb_member_counters counters;
	struct aclb_member_counters sampled;
	u64 latency_ns;		/* of the last request to end */

	u32 admitted;		/* that a server has, or the disk's own queue */
	struct transfer *waiting;	/* to be admitted, oldest first */
	struct transfer *last_waiting;

	struct used_ssd *ssd;	/* the caller gives it, if the device's kind needs one */

	struct disk disk;
	u64 length;		/* in sectors; never falls */
	bool seeking;
};

void device_init(struct device *device, const struct device_spec *spec,
		 struct device_totals *totals, struct events *events);

/*
 * Make a disk at least @sectors long.  A trace does not say how large its disks were, and
 * a pipe cannot be read twice.  So each is as long as the trace has so far shown it to be.
 */
void device_cover(struct device *device, u64 sectors);

/* What a request takes of a device of fixed speed. */
u64 device_fixed_ns(const struct device_spec *spec, u32 sectors);

/* Returns what it adds to the busy time; 0 on a disk, which cannot know yet. */
u64 device_submit(struct transfer *transfer, u64 now_ns);
void device_complete(const struct transfer *transfer, u64 now_ns);

static inline u64 sectors_to_bytes(u64 sectors)
{
	return sectors << ACLB_SECTOR_SHIFT;
}

static inline u32 device_in_flight(const struct device *device)
{
	return aclb_in_flight(&device->counters);
}

#endif /* SIM_DEVICE_H */
