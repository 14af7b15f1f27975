/* SPDX-License-Identifier: GPL-2.0-only */
/* A modelled device: one FIFO in front of several servers. */
#ifndef SIM_DEVICE_H
#define SIM_DEVICE_H

#include "model.h"
#include "policy/load.h"
#include "times.h"

#define DEVICE_MAX_PENDING	4096	/* older ones count as complete */

struct pending {
	u64 done_ns;
	u64 latency_ns;
	u16 *counter;		/* that it is counted in; may be NULL */
	u32 bytes;
	u16 depth;
	bool write;
};

struct device {
	const struct device_spec *spec;
	struct device_totals *totals;
	struct times servers;		/* when each busy one is free again */
	struct aclb_load_sample sample;	/* since it was last taken */
	u64 latency_ns;			/* of the last request */
	u32 oldest;
	u32 count;
	struct pending pending[DEVICE_MAX_PENDING];
};

/* False if there is no memory. */
bool device_init(struct device *device, const struct device_spec *spec,
		 struct device_totals *totals);
void device_destroy(struct device *device);

u64 device_service_ns(const struct device *device, u64 bytes);

/* Returns when the request is complete.  @now_ns never falls. */
u64 device_submit(struct device *device, u64 now_ns, bool write, u64 bytes);
u32 device_in_flight(struct device *device, u64 now_ns);

/* Count the last request in @counter, until device_in_flight() finds it complete. */
void device_count_last(struct device *device, u16 *counter);

/* What has completed since the last call. */
struct aclb_load_sample device_take_sample(struct device *device, u64 now_ns);

#endif /* SIM_DEVICE_H */
