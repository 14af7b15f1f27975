// SPDX-License-Identifier: GPL-2.0-only
/*
 * The totals, and their names in a run's last line.
 */
#include "totals.h"

unsigned long long totals[NR_TOTALS];

const char * const total_names[NR_TOTALS] = {
	[CUTS_WITH_ALL_VOLUMES] = "cuts_with_3_volumes",
	[MOVED_BLOCKS] = "moved_blocks",
	[COPIED_BLOCKS] = "copied_blocks",
	[SPILLED_READS] = "spilled_reads",
	[WARM_CUTS] = "warm_cuts",
	[WARM_SECTORS] = "warm_sectors",
	[EXPELLED] = "expelled",
	[REJOINED] = "rejoined",
	[LIES_CAUGHT] = "lies_caught",
	[ROT_CAUGHT] = "rot_caught",
	[STARTS_ALONE] = "starts_alone",
	[STALE_SURVIVORS] = "stale_survivors",
	[PINS] = "pins",
};
