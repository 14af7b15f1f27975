// SPDX-License-Identifier: GPL-2.0-only
/*
 * Half of what a tenant needs meets no objective, so among equals as many as can be
 * are served in full, and one of the others has the rest.  Whoever was served in
 * full last time comes first, or two that need about the same would take turns.
 */

#include <stdint.h>

#include "master.h"

static int compare_levels(const struct bid *a, const struct bid *b)
{
	return ORDER(a->rank, b->rank) ?: ORDER(b->priority, a->priority);
}

static int compare_bids(const void *first, const void *second)
{
	const struct bid *a = *(struct bid *const *)first, *b = *(struct bid *const *)second;

	return compare_levels(a, b) ?: ORDER(b->whole, a->whole) ?:
	       ORDER(b->whole ? 0 : b->granted_mib, a->whole ? 0 : a->granted_mib) ?:
	       ORDER(a->wanted_mib, b->wanted_mib) ?: ORDER((uintptr_t)a, (uintptr_t)b);
}

/* Returns the room that is left. */
static u64 serve_equals(struct bid **bids, size_t count, u64 room_mib)
{
	for (size_t i = 0; i < count; i++) {
		bids[i]->whole = bids[i]->wanted_mib - LEAST_MIB <= room_mib;
		bids[i]->granted_mib = bids[i]->whole ? bids[i]->wanted_mib : LEAST_MIB;
		room_mib -= bids[i]->granted_mib - LEAST_MIB;
	}
	for (size_t i = 0; i < count; i++)
		if (!bids[i]->whole) {
			bids[i]->granted_mib += room_mib;
			return 0;
		}
	return room_mib;
}

void master_share(struct bid **bids, size_t count, u64 room_mib)
{
	size_t first = 0;

	qsort(bids, count, sizeof(struct bid *), compare_bids);
	room_mib -= min(room_mib, count * LEAST_MIB);
	for (size_t end = 1; end <= count; end++)
		if (end == count || compare_levels(bids[first], bids[end])) {
			room_mib = serve_equals(bids + first, end - first, room_mib);
			first = end;
		}
}
