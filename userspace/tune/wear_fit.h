/* SPDX-License-Identifier: GPL-2.0-only */
/* The endurance and the write amplification that fit what a member's drive says. */
#ifndef ACLB_TUNE_WEAR_FIT_H
#define ACLB_TUNE_WEAR_FIT_H

#include "wear_health.h"

enum wear_setting { ENDURANCE_GB, WA_BASE, WA_RANDOM, NR_WEAR_SETTINGS };

extern const char *const wear_setting_names[NR_WEAR_SETTINGS];

struct wear_settings {
	double value[NR_WEAR_SETTINGS];
	bool pinned[NR_WEAR_SETTINGS];
};

/* What the daemon remembers of a member, from one run to the next. */
struct wear_memory {
	double given[NR_WEAR_SETTINGS];	/* by the daemon, or else the default */
	double amplification;		/* as last measured, or 0 */
	double written_bytes;		/* the drive's counts at that time */
	double flash_bytes;
};

struct wear_order {
	double value[NR_WEAR_SETTINGS];
	const char *reason[NR_WEAR_SETTINGS];	/* NULL for one that stays */
};

/* Of a member that the daemon has not seen. */
struct wear_memory wear_memory_blank(void);

/*
 * A setting is the operator's, and stays, unless it has its default or what it was given.
 * The caller notes in @memory what it gives.
 */
struct wear_order wear_fit(struct wear_memory *memory, const struct wear_settings *settings,
			   const struct health *health, u64 member_bytes);

#endif /* ACLB_TUNE_WEAR_FIT_H */
