/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Deciding what a set of devices amounts to: a new pool, an existing one with
 * members that are present, stale, missing or joining, or a mistake.
 */
#ifndef ACLB_FORMAT_ROSTER_H
#define ACLB_FORMAT_ROSTER_H

#include "super.h"

enum aclb_found {
	ACLB_FOUND_NO_DEVICE,	/* "-" */
	ACLB_FOUND_UNREADABLE,
	ACLB_FOUND_BLANK,
	ACLB_FOUND_SUPER,
};

/* One position in the table's list of members. */
struct aclb_member_info {
	/* Given. */
	struct aclb_super super;
	enum aclb_found content;

	/* Decided.  One that stands for nobody has a UUID of zeroes. */
	bool joins;
	struct aclb_list_entry entry;
};

struct aclb_roster {
	const struct aclb_super *newest;	/* NULL for a new pool */
	unsigned int gone;	/* members newly missing or found stale */
	unsigned int gone_dirty;	/* the drives of those that may hold dirty data */
	u64 gone_drives;	/* which they are, where that is known */
	unsigned int culprit;	/* the device that a refusal is about */
};

/* Returns NULL, or the reason for refusing, worded to follow a device's name. */
const char *aclb_roster_decide(struct aclb_roster *roster, struct aclb_member_info *infos,
			       unsigned int count);

/*
 * Whether starting may lose dirty data, given how many members have damage in
 * their slot table that may hide some.
 */
bool aclb_roster_loses_data(const struct aclb_roster *roster,
			    unsigned int damaged);

/* Why, when it does. */
const char *aclb_roster_loss_cause(const struct aclb_roster *roster,
				   unsigned int damaged);

/*
 * Whether a claim with no mirror is to be dropped: the pool crashed, all that it
 * acknowledged had two copies, and every copy can be seen.
 */
bool aclb_roster_drops_lone(const struct aclb_roster *roster,
			    unsigned int damaged);

#endif /* ACLB_FORMAT_ROSTER_H */
