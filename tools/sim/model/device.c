// SPDX-License-Identifier: GPL-2.0-only
/* One FIFO in front of several servers. */

#include "device.h"

void device_init(struct device *device, const struct device_spec *spec,
		 struct device_totals *totals, struct events *events)
{
	*device = (struct device){ .spec = spec, .totals = totals, .events = events };
}

static u64 bytes_of(const struct transfer *transfer)
{
	return (u64)transfer->sectors << ACLB_SECTOR_SHIFT;
}

static u64 fixed_ns(const struct transfer *transfer)
{
	const struct device_spec *spec = transfer->device->spec;

	return spec->latency_ns +
	       (u64)((double)bytes_of(transfer) * NSEC_PER_SEC / (double)spec->bytes_per_sec);
}

static void end_at(struct transfer *transfer, u64 done_ns, u64 busy_ns)
{
	transfer->device->totals->busy_ns += busy_ns;
	events_add(transfer->device->events, done_ns, &transfer->job, transfer->done);
}

static void serve_waiting(struct device *device, u64 now_ns)
{
	for (; device->waiting && device->serving < device->spec->at_once; device->serving++) {
		struct transfer *transfer = device->waiting;

		device->waiting = transfer->next;
		end_at(transfer, now_ns + fixed_ns(transfer), fixed_ns(transfer));
	}
}

u64 device_submit(struct transfer *transfer, u64 now_ns)
{
	struct device *device = transfer->device;
	bool write = transfer->write;

	transfer->start_ns = now_ns;
	transfer->depth = device_in_flight(device);
	device->counters.submitted[write] += transfer->pieces;
	device->totals->requests[write]++;
	device->totals->merges[write] += transfer->pieces - 1;
	device->totals->bytes[write] += bytes_of(transfer);

	transfer->next = NULL;
	*(device->waiting ? &device->last_waiting->next : &device->waiting) = transfer;
	device->last_waiting = transfer;
	serve_waiting(device, now_ns);
	return fixed_ns(transfer);
}

void device_complete(const struct transfer *transfer, u64 now_ns)
{
	struct device *device = transfer->device;
	struct aclb_member_counters *counters = &device->counters;

	device->latency_ns = now_ns - transfer->start_ns;
	counters->completed[transfer->write] += transfer->pieces;
	counters->bytes[transfer->write] += bytes_of(transfer);
	if (!transfer->write || device->times_writes) {
		counters->timed++;
		counters->timed_ns += device->latency_ns;
		counters->timed_depth += transfer->depth;
	}
	device->serving--;
	serve_waiting(device, now_ns);
}
