// SPDX-License-Identifier: GPL-2.0-only
/*
 * A trace does not say how large its disk was, and a pipe cannot be read twice.  So the
 * volumes lie end to end, each as long as the trace has so far shown it to be.
 */

#include "policy/prefetch.h"
#include "stroke.h"

/* A volume grows by this part more than it must, since that shifts all those after it. */
#define HEADROOM	32

/* The most that the disk's arithmetic takes.  Anything further out wraps around. */
#define MAX_SECTORS	(BIT_ULL(40) - 1)

static u64 length_of(const struct stroke *stroke, u32 volume)
{
	return stroke->start[volume + 1] - stroke->start[volume];
}

void stroke_cover(struct stroke *stroke, const struct trace_request *request)
{
	/* A fetch may run on past the request. */
	u64 needed = request->sector + request->sectors + ACLB_FETCH_SECTORS, growth;

	for (; stroke->nr_volumes <= request->volume; stroke->nr_volumes++)
		stroke->start[stroke->nr_volumes + 1] = stroke->start[stroke->nr_volumes];
	if (needed <= length_of(stroke, request->volume))
		return;
	growth = needed + needed / HEADROOM - length_of(stroke, request->volume);
	for (u32 i = request->volume + 1; i <= stroke->nr_volumes; i++)
		stroke->start[i] += growth;
	stroke->sectors = min(stroke->start[stroke->nr_volumes], MAX_SECTORS);
}

u64 stroke_position(const struct stroke *stroke, u64 sector)
{
	u32 volume = sector >> TRACE_SECTOR_BITS;
	/* A fetch that reaches back from the start of one volume begins in the one before. */
	u64 offset = min(sector % BIT_ULL(TRACE_SECTOR_BITS), length_of(stroke, volume));

	return (stroke->start[volume] + offset) % MAX_SECTORS;
}
