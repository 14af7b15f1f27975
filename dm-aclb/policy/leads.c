// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each level is a direct-mapped array.  The first has every block, and so forgets soonest; each
 * further one has a sixteenth of the last one's, and remembers them for sixteen times as long.
 * So quick reuse is seen at once in a pool of any size, and slow reuse in a sample.
 */
#include "leads.h"

#define GOLDEN	0x9e3779b97f4a7c15ULL

void aclb_leads_set_slots(struct aclb_leads *leads, u64 slots)
{
	u32 levels = 1;

	while (levels < ACLB_LEAD_LEVELS &&
	       (u64)ACLB_LEADS_PER_LEVEL << (levels - 1) * ACLB_LEVEL_SHIFT <
	       slots * ACLB_LEAD_TURNS)
		levels++;
	WRITE_ONCE(leads->slots, min_t(u64, slots, U32_MAX));
	WRITE_ONCE(leads->levels, levels);
}

struct aclb_trail aclb_leads_trail(struct aclb_leads *leads, u64 block)
{
	u64 hash = (block + 1) * GOLDEN;
	struct aclb_trail trail = {};
	u32 sample;

	hash = (hash ^ (hash >> 32)) * GOLDEN;
	trail.mark = (u16)(hash >> 35) ?: 1;
	sample = hash >> 20;
	do {
		trail.leads[trail.levels] = &leads->entries[trail.levels]
					    [(hash >> 51) % ACLB_LEADS_PER_LEVEL];
		trail.levels++;
	} while (trail.levels < READ_ONCE(leads->levels) &&
		 !(sample % BIT(trail.levels * ACLB_LEVEL_SHIFT)));
	return trail;
}

unsigned int aclb_trail_find(const struct aclb_trail *trail)
{
	unsigned int level = 0;

	while (level < trail->levels && READ_ONCE(trail->leads[level]->mark) != trail->mark)
		level++;
	return level;
}

void aclb_trail_set(const struct aclb_trail *trail, const struct aclb_lead *lead)
{
	unsigned int level;

	for (level = 0; level < trail->levels; level++) {
		if (lead)
			*trail->leads[level] = *lead;
		if (lead || READ_ONCE(trail->leads[level]->mark) == trail->mark)
			WRITE_ONCE(trail->leads[level]->mark, lead ? trail->mark : 0);
	}
}
