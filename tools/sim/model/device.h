/* SPDX-License-Identifier: GPL-2.0-only */
/* A modelled device: when each of its requests ends, and the count of them. */
#ifndef SIM_DEVICE_H
#define SIM_DEVICE_H

#include "events.h"
#include "model.h"
#include "policy/sampling.h"

/* One request to a device. */
struct transfer {
	/* Set by the caller. */
	struct device *device;
	u64 sector;
	u32 sectors;
	u32 pieces;		/* that the block layer would merge into it; at least 1 */
	bool write;
	job_fn *done;		/* is given @job, and must call device_complete() */

	struct job job;
	struct transfer *next;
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

	u32 serving;
	struct transfer *waiting;	/* for a server, oldest first */
	struct transfer *last_waiting;
};

void device_init(struct device *device, const struct device_spec *spec,
		 struct device_totals *totals, struct events *events);

/* Returns how long it will keep one of the device's servers busy.  @now_ns never falls. */
u64 device_submit(struct transfer *transfer, u64 now_ns);
void device_complete(const struct transfer *transfer, u64 now_ns);

static inline u32 device_in_flight(const struct device *device)
{
	return aclb_in_flight(&device->counters);
}

#endif /* SIM_DEVICE_H */
