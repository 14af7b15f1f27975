/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Where to send I/O that more than one device could serve.  The model is
 * described in route.c.
 *
 * One worker updates a struct aclb_pace, and anyone may read it.  Nothing here blocks.
 */
#ifndef ACLB_POLICY_ROUTE_H
#define ACLB_POLICY_ROUTE_H

#include "extents.h"
#include "load.h"

#define ACLB_LEAST_QUEUE	4	/* requests */

/* All zeroes is a device of which nothing is known. */
struct aclb_pace {
	u32 wait_ns;		/* that a new request is expected to take */
	u32 service_ns;		/* the load's usual one */
	u32 unloaded_ns;
	bool slow;		/* @wait_ns has stayed above spill_wait */

	/* Private. */
	u8 slow_epochs;
	u32 unused_us;
};

/* Call it after each aclb_load_update(), with the same last two arguments. */
void aclb_pace_update(struct aclb_pace *pace, const struct aclb_load *load,
		      const struct aclb_params *params, u64 elapsed_ns, u32 pool_parallelism);

/* Of a block's copies, read the one for which this is least.  It has @readers now. */
static inline u64 aclb_route_cost(const struct aclb_pace *pace, u32 readers)
{
	return (u64)(readers + 1) * (READ_ONCE(pace->wait_ns) + 1ULL);
}

/* Whether the origin would serve clean data sooner than @member, which is slow. */
bool aclb_route_spills(const struct aclb_pace *member, const struct aclb_pace *origin,
		       u32 origin_in_flight);

/* A member's wait, if that is for a queue.  One that has merely stalled lately counts as idle. */
static inline u32 aclb_route_queue_ns(const struct aclb_pace *pace, const struct aclb_load *load)
{
	return READ_ONCE(load->in_flight) >= ACLB_LEAST_QUEUE ? READ_ONCE(pace->wait_ns) : 0;
}

/* The requests that last went to an origin, by the address of their first sector. */
struct aclb_write_run {
	u64 first;
	u64 end;
};

/*
 * Likewise for a write in a long run, when the members keep requests waiting for @wait_ns and
 * the origin has @origin_sectors in flight.  A race only sends a request the other way.
 */
bool aclb_route_spills_write(struct aclb_write_run *run, const struct aclb_params *params,
			     const struct aclb_request *request, u32 wait_ns, u64 origin_sectors);

#endif /* ACLB_POLICY_ROUTE_H */
