// SPDX-License-Identifier: GPL-2.0-only
/*
 * An SSD queues each page itself.  The other two have a FIFO in front: of several
 * servers, or of the requests among which the disk takes the nearest.
 */

#include "device.h"

/* A disk grows by this part more than it must. */
#define HEADROOM	32

void device_init(struct device *device, const struct device_spec *spec,
		 struct device_totals *totals, struct events *events)
{
	*device = (struct device){ .spec = spec, .totals = totals, .events = events };
}

void device_cover(struct device *device, u64 sectors)
{
	if (sectors > device->length)
		device->length = sectors + sectors / HEADROOM;
}

u64 device_fixed_ns(const struct device_spec *spec, u32 sectors)
{
	u64 bytes = sectors_to_bytes(sectors);

	return spec->latency_ns + (u64)((double)bytes * NSEC_PER_SEC / (double)spec->bytes_per_sec);
}

static u64 fixed_ns(const struct transfer *transfer)
{
	return device_fixed_ns(transfer->device->spec, transfer->sectors);
}

static void end_at(struct transfer *transfer, u64 done_ns, u64 busy_ns)
{
	transfer->device->totals->busy_ns += busy_ns;
	events_add(transfer->device->events, done_ns, &transfer->job, transfer->done);
}

static void seek_next(struct device *device, u64 now_ns)
{
	struct disk_request *next;
	u64 done_ns;

	device->disk.sectors = min(device->length, DISK_MAX_SECTORS);
	next = disk_begin(&device->disk, now_ns, &done_ns);
	device->seeking = next;
	if (next)
		end_at(container_of(next, struct transfer, seek), done_ns, done_ns - now_ns);
}

static void serve_waiting(struct device *device, u64 now_ns)
{
	bool disk = device->spec->kind == DEVICE_DISK;

	while (device->waiting && device->admitted < (disk ? DISK_DEPTH : device->spec->at_once)) {
		struct transfer *transfer = device->waiting;

		device->waiting = transfer->next;
		device->admitted++;
		if (disk) {
			transfer->seek.sector = transfer->sector % DISK_MAX_SECTORS;
			transfer->seek.sectors = transfer->sectors;
			disk_add(&device->disk, &transfer->seek, now_ns);
		} else {
			end_at(transfer, now_ns + fixed_ns(transfer), fixed_ns(transfer));
		}
	}
	if (disk && !device->seeking)
		seek_next(device, now_ns);
}

static u64 send_to_ssd(struct transfer *transfer, u64 now_ns)
{
	const struct used_ssd_request request = {
		transfer->sector, transfer->sectors, transfer->write, transfer->stream,
	};
	u64 busy_ns, done_ns = used_ssd_submit(transfer->device->ssd, now_ns, &request, &busy_ns);

	end_at(transfer, done_ns, busy_ns);
	return busy_ns;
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
	device->totals->bytes[write] += sectors_to_bytes(transfer->sectors);
	if (device->spec->kind == DEVICE_SSD)
		return send_to_ssd(transfer, now_ns);

	transfer->next = NULL;
	*(device->waiting ? &device->last_waiting->next : &device->waiting) = transfer;
	device->last_waiting = transfer;
	serve_waiting(device, now_ns);
	return device->spec->kind == DEVICE_FIXED ? fixed_ns(transfer) : 0;
}

void device_complete(const struct transfer *transfer, u64 now_ns)
{
	struct device *device = transfer->device;
	struct aclb_member_counters *counters = &device->counters;

	device->latency_ns = now_ns - transfer->start_ns;
	device->totals->latency_ns += device->latency_ns;
	counters->completed[transfer->write] += transfer->pieces;
	counters->bytes[transfer->write] += sectors_to_bytes(transfer->sectors);
	if (!transfer->write || device->times_writes) {
		counters->timed++;
		counters->timed_ns += device->latency_ns;
		counters->timed_depth += transfer->depth;
	}
	if (device->spec->kind == DEVICE_SSD)
		return;
	device->admitted--;
	device->seeking = false;
	serve_waiting(device, now_ns);
}
