// SPDX-License-Identifier: GPL-2.0-only
/*
 * An SSD gains most over a disk on small requests, and least on large ones.
 *
 * Size aside, an extent may move up if it is frequent, random or read-mostly, and
 * down if it is rare, sequential or write-mostly.  Its sizes then decide:
 *
 *				may move up		may move down
 *	small, consistent	cache, on few members	keep
 *	small, inconsistent	cache			small_inconsistent_cached
 *	large, inconsistent	large_inconsistent	large_inconsistent_cached
 *	large, consistent	leave			demote
 *
 * What would be promoted is not demoted, and nor is an extent within
 * min_residence of its last promotion.  A scan is promoted only if it is repeated
 * often enough to be frequent.  The caller gives free space to anything, and asks the price of
 * what is promoted.  If there is a price, that alone decides on rare, sequential writes.
 *
 * A filesystem's metadata is small, and whoever reads it waits.  So it is promoted whenever it is
 * read, and never demoted.  Writing it earns nothing, since journals count as metadata.
 */
#include "admission.h"

#define SECTORS_PER_KIB	2

/* The start of a scan is cached before it is known for one.  Keep that small. */
#define SCAN_POOL_SHARE	16

/* A run of large writes is shared with the origin from here on, even before it is a scan. */
#define STREAM_SECTORS	8192

enum aclb_class aclb_admission_class(const struct aclb_extent *extent,
				     const struct aclb_params *params)
{
	u64 deviation = (u64)READ_ONCE(params->admit.deviation_kib) * SECTORS_PER_KIB;
	bool consistent = extent->variance <= deviation * deviation;

	if (extent->mean_16ths > READ_ONCE(params->admit.large_kib) * SECTORS_PER_KIB * 16)
		return consistent ? ACLB_LARGE_CONSISTENT : ACLB_LARGE_INCONSISTENT;
	return consistent ? ACLB_SMALL_CONSISTENT : ACLB_SMALL_INCONSISTENT;
}

static bool is_rare(const struct aclb_extent *extent, const struct aclb_params *params)
{
	return extent->frequency < READ_ONCE(params->admit.frequent_requests);
}

/* Of the three marks of data that is better off on the origin, how many it has. */
static unsigned int demerits(const struct aclb_extent *extent, const struct aclb_params *params)
{
	return is_rare(extent, params) + (extent->sequential_share > ACLB_SHARE_ONE / 2) +
	       (extent->write_share > ACLB_SHARE_ONE / 2);
}

static bool is_scan(const struct aclb_extents *extents, const struct aclb_params *params,
		    const struct aclb_request *request)
{
	u64 cutoff = (u64)READ_ONCE(params->admit.scan_kib) * SECTORS_PER_KIB;

	return cutoff &&
	       request->run_sectors > min(cutoff, extents->pool_sectors / SCAN_POOL_SHARE);
}

struct aclb_advice aclb_admission_advise(struct aclb_extents *extents,
					 const struct aclb_params *params,
					 struct aclb_request *request, u64 sector, u32 now_s)
{
	struct aclb_extent *extent = aclb_extents_note(extents, request, sector);
	struct aclb_advice advice = {
		.extent = extent, .class = aclb_admission_class(extent, params),
		.span = min(request->sectors, ACLB_EXTENT_SECTORS),
	};
	bool scan = is_scan(extents, params, request);
	unsigned int marks = demerits(extent, params);
	bool up = true, down = marks > 0;

	switch (advice.class) {
	case ACLB_SMALL_CONSISTENT:
		down = false;
		break;
	case ACLB_SMALL_INCONSISTENT:
		down &= READ_ONCE(params->admit.small_inconsistent_cached) == ACLB_DEMOTE;
		break;
	case ACLB_LARGE_INCONSISTENT:
		up &= READ_ONCE(params->admit.large_inconsistent) == ACLB_CACHE;
		down &= READ_ONCE(params->admit.large_inconsistent_cached) == ACLB_DEMOTE;
		break;
	default:
		up = false;
	}

	advice.promote = up && !(scan && is_rare(extent, params)) &&
			 (marks < 3 || (request->write && READ_ONCE(params->admit.write_price)));
	advice.favoured = request->metadata;
	advice.promote |= request->metadata && !request->write;
	up &= marks < 3;
	if (request->run_sectors) {
		bool large = request->sectors >
			     READ_ONCE(params->admit.large_kib) * SECTORS_PER_KIB;

		advice.streams = request->write && large &&
				 (scan || request->run_sectors >= STREAM_SECTORS);
		advice.scans = scan && !request->write && !large;
		advice.sequential = true;
		advice.span = clamp_t(u32, request->run_sectors, advice.span, ACLB_EXTENT_SECTORS);
	}
	advice.demote = down && !up && !request->metadata &&
			(!extent->promoted_s ||
			 now_s - extent->promoted_s >= READ_ONCE(params->admit.min_residence));
	return advice;
}

enum aclb_context aclb_admission_context(const struct aclb_advice *advice,
					 const struct aclb_params *params)
{
	u8 frequency = READ_ONCE(advice->extent->frequency);

	if (advice->sequential)
		return advice->scans ? ACLB_CONTEXT_SCAN : ACLB_CONTEXT_SEQUENTIAL;
	if (frequency > READ_ONCE(params->admit.frequent_requests))
		return ACLB_CONTEXT_FREQUENT;
	return frequency > 1 ? ACLB_CONTEXT_LATER : ACLB_CONTEXT_FIRST;
}

u64 aclb_admission_members(const struct aclb_advice *advice, const struct aclb_params *params)
{
	u64 members = READ_ONCE(advice->extent->members);
	u32 few = READ_ONCE(params->admit.few_members);

	return advice->class == ACLB_SMALL_CONSISTENT && few && hweight64(members) >= few ?
	       members : 0;
}
