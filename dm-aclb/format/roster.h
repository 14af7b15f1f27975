/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Deciding what a set of devices amounts to: a new pool, an existing one with
 * members that are present, stale, missing or joining, or a mistake.
 */
#ifndef ACLB_FORMAT_ROSTER_H
#define ACLB_FORMAT_ROSTER_H

#include "super.h"

enum aclb_seat_content {
	ACLB_SEAT_EMPTY,	/* "-" */
	ACLB_SEAT_UNREADABLE,
	ACLB_SEAT_BLANK,
	ACLB_SEAT_SUPER,
};

/* One place in the table's list of members. */
struct aclb_seat {
	/* Given. */
	struct aclb_super super;
	enum aclb_seat_content content;

	/* Decided.  A seat that stands for nobody has a UUID of zeroes. */
	bool joins;
	struct aclb_list_entry entry;
};

struct aclb_roster {
	const struct aclb_super *newest;	/* NULL for a new pool */
	unsigned int gone;	/* members newly missing or found stale */
	unsigned int gone_dirty;	/* the drives of those that may hold dirty data */
	u64 gone_drives;	/* which they are, where that is known */
	unsigned int culprit;	/* the seat that a refusal is about */
};

/* Returns NULL, or the reason for refusing, worded to follow a device's name. */
const char *aclb_roster_decide(struct aclb_roster *roster,
			       struct aclb_seat *seats, unsigned int nr_seats);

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
