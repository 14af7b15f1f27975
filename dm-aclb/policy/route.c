// SPDX-License-Identifier: GPL-2.0-only
/*
 * Counting every member's requests in one place would have all CPUs write one cache
 * line.  So a read goes by each member's recent wait, which is a little old, times
 * the readers that the copy has at this moment.  The second keeps the readers of a
 * hot block from herding onto the member that was idlest a moment ago.
 *
 * The origin's requests are few and are counted exactly, so reads spill to it only
 * until its queue is as long as the member's.
 *
 * A sequential writer that keeps the members waiting for longer than a seek takes has requests to
 * spare.  Each time that the origin is about to fall idle, it gets a stretch of them that takes
 * it about twice that wait.  Shorter ones would spend its time on seeks.
 */
#include "route.h"
#include "smooth.h"

#define WAIT_SMOOTHING_US	(30 * USEC_PER_MSEC)

/* With reads waiting: one stall, or slow writes, are no reason to load the origin. */
#define SLOW_EPOCHS		8

/* A member whose reads all spill can show no recovery, so it gets some again. */
#define RETRY_US		USEC_PER_SEC

/* For an origin that has not been timed yet. */
#define ASSUMED_ORIGIN_NS	(10 * NSEC_PER_MSEC)

/* Of that wait, for each sector of a stretch. */
#define STRETCH_SECTOR_NS	1500

/* The next stretch is queued while the origin still has this much to write. */
#define LOW_SECTORS		2048

void aclb_pace_update(struct aclb_pace *pace, const struct aclb_load *load,
		      const struct aclb_params *params, u64 elapsed_ns, u32 pool_parallelism)
{
	u32 elapsed_us = div_u64(min_t(u64, elapsed_ns, 60 * NSEC_PER_SEC), NSEC_PER_USEC);
	u32 wait_ns = min_t(u64, aclb_load_latency_ns(load, pool_parallelism), U32_MAX);
	u64 slow_ns = (u64)READ_ONCE(params->move.spill_wait) * NSEC_PER_USEC;

	WRITE_ONCE(pace->wait_ns, aclb_smooth(pace->wait_ns, WAIT_SMOOTHING_US, wait_ns,
					      elapsed_us));
	WRITE_ONCE(pace->service_ns, load->usual_ns);
	WRITE_ONCE(pace->unloaded_ns, load->unloaded_ns);

	if (!slow_ns || pace->wait_ns <= slow_ns)
		pace->slow_epochs = 0;
	else if (load->reading && pace->slow_epochs < SLOW_EPOCHS)
		pace->slow_epochs++;
	pace->unused_us = load->reading ? 0 : min_t(u32, pace->unused_us + elapsed_us, RETRY_US);
	WRITE_ONCE(pace->slow, pace->slow_epochs == SLOW_EPOCHS && pace->unused_us < RETRY_US);
}

bool aclb_route_spills(const struct aclb_pace *member, const struct aclb_pace *origin,
		       u32 origin_in_flight)
{
	u64 service_ns = READ_ONCE(origin->service_ns), wait_ns = READ_ONCE(origin->unloaded_ns);

	if (!service_ns)
		service_ns = ASSUMED_ORIGIN_NS;
	return max(wait_ns, (origin_in_flight + 1) * service_ns) < READ_ONCE(member->wait_ns);
}

bool aclb_route_spills_write(struct aclb_write_run *run, const struct aclb_params *params,
			     const struct aclb_request *request, u32 wait_ns, u64 origin_sectors)
{
	u32 stretch = wait_ns / STRETCH_SECTOR_NS;

	if (request->sector >= READ_ONCE(run->first) && request->sector < READ_ONCE(run->end))
		return true;
	if (!READ_ONCE(params->move.spill_wait) || wait_ns < ASSUMED_ORIGIN_NS ||
	    origin_sectors > LOW_SECTORS || request->sectors > stretch)
		return false;
	WRITE_ONCE(run->first, request->sector);
	WRITE_ONCE(run->end, request->sector + stretch);
	return true;
}
