/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The blocks that have lately been offered to the cache, whether it took them or not.  The table
 * is described in leads.c.  Any number of CPUs may use it at once, with no lock: a race can
 * garble a lead, so whoever follows one must bear any value in it.
 */
#ifndef ACLB_POLICY_LEADS_H
#define ACLB_POLICY_LEADS_H

#include "params.h"

#define ACLB_LEAD_LEVELS	4
#define ACLB_LEADS_PER_LEVEL	8192

/* Each level has one in 2 to this power of the blocks that the one before has. */
#define ACLB_LEVEL_SHIFT	4

/* A lead is of use for at most so many offers for each slot of the pool. */
#define ACLB_LEAD_TURNS		4

struct aclb_lead {
	u16 mark;		/* of its block; 0 if there is none */
	u16 owner;		/* the tag of its stream */
	u32 clock;
	u32 ms;
	u8 first;		/* the pages that were asked for */
	u8 end;
	u8 kind : 3;
	u8 context : 3;
	u8 narrow : 1;		/* no more than those was fetched */
	u8 revisited : 1;	/* others have been read, soon after */
};

/* It starts as zeroes, but for aclb_leads_set_slots(). */
struct aclb_leads {
	u32 slots;
	u32 levels;
	u32 clock;		/* counts offers */
	struct aclb_lead entries[ACLB_LEAD_LEVELS][ACLB_LEADS_PER_LEVEL];
};

/* Where a block is, or would be, at each of the levels that have it in their sample. */
struct aclb_trail {
	struct aclb_lead *leads[ACLB_LEAD_LEVELS];
	unsigned int levels;
	u16 mark;
};

void aclb_leads_set_slots(struct aclb_leads *leads, u64 slots);
struct aclb_trail aclb_leads_trail(struct aclb_leads *leads, u64 block);

/* The first level that has a lead of the block, or trail->levels. */
unsigned int aclb_trail_find(const struct aclb_trail *trail);

/* Replace the block's leads.  @lead is NULL to leave none. */
void aclb_trail_set(const struct aclb_trail *trail, const struct aclb_lead *lead);

#endif /* ACLB_POLICY_LEADS_H */
