/* SPDX-License-Identifier: GPL-2.0-only */
/* What a run has met, by which the cases tell that it tested what it was meant to. */
#ifndef POWERCUT_TOTALS_H
#define POWERCUT_TOTALS_H

enum total {
	CUTS_WITH_ALL_VOLUMES,
	MOVED_BLOCKS,		/* this and the next two are fields of the status */
	COPIED_BLOCKS,
	SPILLED_READS,
	WARM_CUTS,		/* after which clean data was served that had been cached before */
	WARM_SECTORS,		/* read from such data, at the least */
	EXPELLED,		/* members that hung, and were failed for it */
	REJOINED,
	LIES_CAUGHT,		/* sectors that did not match, as read */
	ROT_CAUGHT,		/* likewise, as stored */
	STARTS_ALONE,		/* of one member of a pair, on the witness's word */
	STALE_SURVIVORS,	/* members of a pair for which it would not vouch */
	PINS,			/* messages that were obeyed */
	NR_TOTALS
};

extern unsigned long long totals[NR_TOTALS];
extern const char * const total_names[NR_TOTALS];

#endif
