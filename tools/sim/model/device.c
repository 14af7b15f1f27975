// SPDX-License-Identifier: GPL-2.0-only
/*
 * A request's end is known when it is submitted.  It is kept until then only so
 * that the policies see it complete at the right time.
 */

#include "device.h"

bool device_init(struct device *device, const struct device_spec *spec,
		 struct device_totals *totals)
{
	device->spec = spec;
	device->totals = totals;
	return times_init(&device->servers, spec->at_once);
}

void device_destroy(struct device *device)
{
	times_destroy(&device->servers);
}

u64 device_service_ns(const struct device *device, u64 bytes)
{
	return device->spec->latency_ns +
	       (u64)((double)bytes * NSEC_PER_SEC / (double)device->spec->bytes_per_sec);
}

static void complete_oldest(struct device *device)
{
	const struct pending *request = &device->pending[device->oldest];
	struct aclb_load_sample *sample = &device->sample;

	if (request->counter)
		--*request->counter;
	sample->reads += !request->write;
	sample->writes += request->write;
	sample->bytes += request->bytes;
	sample->timed++;
	sample->latency_ns += request->latency_ns;
	sample->depth += request->depth;
	/* Starting afresh keeps a quiet device's requests in the CPU's cache. */
	device->oldest = --device->count ? (device->oldest + 1) % DEVICE_MAX_PENDING : 0;
}

u32 device_in_flight(struct device *device, u64 now_ns)
{
	while (device->count && device->pending[device->oldest].done_ns <= now_ns)
		complete_oldest(device);
	return device->count;
}

u64 device_submit(struct device *device, u64 now_ns, bool write, u64 bytes)
{
	u64 service_ns = device_service_ns(device, bytes);
	u64 done_ns = times_make_room(&device->servers, now_ns) + service_ns;

	times_add(&device->servers, done_ns);
	if (device_in_flight(device, now_ns) == DEVICE_MAX_PENDING)
		complete_oldest(device);
	device->pending[(device->oldest + device->count) % DEVICE_MAX_PENDING] = (struct pending){
		done_ns, done_ns - now_ns, NULL, min_t(u64, bytes, U32_MAX), device->count, write
	};
	device->count++;
	device->latency_ns = done_ns - now_ns;

	device->totals->requests[write]++;
	device->totals->bytes[write] += bytes;
	device->totals->busy_ns += service_ns;
	return done_ns;
}

void device_count_last(struct device *device, u16 *counter)
{
	u32 last = (device->oldest + device->count - 1) % DEVICE_MAX_PENDING;

	device->pending[last].counter = counter;
	++*counter;
}

struct aclb_load_sample device_take_sample(struct device *device, u64 now_ns)
{
	struct aclb_load_sample sample;

	device->sample.in_flight = device_in_flight(device, now_ns);
	/* Near enough: it is busy, and has been reading. */
	device->sample.reading = device->sample.in_flight && device->sample.reads;
	sample = device->sample;
	device->sample = (struct aclb_load_sample){};
	return sample;
}
