// SPDX-License-Identifier: GPL-2.0-only
/*
 * Such a volume is cleaned in rounds, each of all that is dirty and at full speed.  One begins
 * when there is too much dirty data, when the oldest may be too old, or when the origin has been
 * woken by something else and is idle again.  It ends with a flush, so that the next one from
 * above need not reach the origin.
 *
 * Light writes may never leave a moment with nothing dirty.  So a round also ends with a whole
 * sweep that began when little was left.
 */
#include "sleep.h"

#define MS_PER_MINUTE	60000ULL

static bool begins(struct aclb_sleep *sleep, const struct aclb_sleep_facts *facts)
{
	if (facts->used_ms != sleep->served_ms &&
	    facts->now_ms >= facts->used_ms + ACLB_SILENT_MS) {
		sleep->served_ms = facts->used_ms;
		return true;
	}
	return facts->too_dirty ||
	       facts->now_ms - sleep->clean_ms >= facts->minutes * MS_PER_MINUTE;
}

static bool ends(struct aclb_sleep *sleep, const struct aclb_sleep_facts *facts)
{
	if (!sleep->ending)
		sleep->sweeps = facts->sweeps;
	sleep->ending = facts->claimed <= ACLB_BATCH_BLOCKS && !facts->failing;
	return !facts->claimed || (sleep->ending && facts->sweeps - sleep->sweeps > 1);
}

bool aclb_sleep_update(struct aclb_sleep *sleep, const struct aclb_sleep_facts *facts)
{
	if (!facts->claimed)
		sleep->clean_ms = facts->now_ms;
	if (!sleep->due && begins(sleep, facts))
		WRITE_ONCE(sleep->due, true);
	if (!sleep->due || !ends(sleep, facts))
		return false;
	WRITE_ONCE(sleep->due, false);
	sleep->ending = false;
	sleep->clean_ms = facts->now_ms;
	return true;
}
