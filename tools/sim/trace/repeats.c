// SPDX-License-Identifier: GPL-2.0-only
#include "trace/repeats.h"

static bool seen_lately(const struct repeats *repeats, u64 number,
			const struct trace_request *request)
{
	for (; number && repeats->nr - number < REPEATS_KEPT;
	     number = repeats->older[number % REPEATS_KEPT]) {
		const struct trace_request *old = &repeats->request[number % REPEATS_KEPT];

		if (request->time_ns - old->time_ns >= NSEC_PER_MSEC)
			break;
		if (old->sector == request->sector && old->sectors == request->sectors &&
		    old->volume == request->volume && old->write == request->write)
			return true;
	}
	return false;
}

bool repeats_check(struct repeats *repeats, const struct trace_request *request)
{
	u64 hash = (request->sector + request->volume) * GOLDEN_RATIO >> 40;
	u64 *newest = &repeats->newest[hash % REPEATS_KEPT];
	bool repeated = seen_lately(repeats, *newest, request);

	repeats->nr++;
	repeats->request[repeats->nr % REPEATS_KEPT] = *request;
	repeats->older[repeats->nr % REPEATS_KEPT] = *newest;
	*newest = repeats->nr;
	return repeated;
}
