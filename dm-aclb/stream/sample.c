// SPDX-License-Identifier: GPL-2.0-only
/* What the CPUs have counted for a stream since it was last sampled. */

#include "stream/stream.h"

static u64 take_growth(const u64 *total, u64 *fed)
{
	u64 now = READ_ONCE(*total), growth = now - *fed;

	WRITE_ONCE(*fed, now);
	return growth;
}

unsigned long aclb_stream_sample(struct aclb_stream *stream, bool sketched,
				 struct aclb_stream_sample *sample)
{
	unsigned long members = 0;
	unsigned int cpu;

	*sample = (struct aclb_stream_sample){};
	for_each_possible_cpu(cpu) {
		struct aclb_stream_counters *own = per_cpu_ptr(stream->counters, cpu);

		if (READ_ONCE(own->totals.bytes) == own->fed.bytes)
			continue;
		sample->bytes += take_growth(&own->totals.bytes, &own->fed.bytes);
		sample->requests += take_growth(&own->totals.requests, &own->fed.requests);
		sample->writes += take_growth(&own->totals.writes, &own->fed.writes);
		sample->sequential += take_growth(&own->totals.sequential, &own->fed.sequential);
		members |= xchg(&own->members, 0);
		if (!sketched)
			continue;
		aclb_sketch_merge(&sample->blocks, &own->blocks);
		memset(&own->blocks, 0, sizeof(own->blocks));
	}
	return members;
}
