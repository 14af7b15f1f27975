// SPDX-License-Identifier: GPL-2.0-only
/* A clean stop counts each member's claims, so damage to the rest is harmless. */

#include "findings.h"

bool aclb_findings_note(struct aclb_findings *findings,
			const struct aclb_geometry *geometry,
			const struct aclb_record *record)
{
	unsigned int word = geometry->block_sectors / 64;

	while (word && !record->dirty[word - 1])
		word--;
	if (!word)
		return false;
	findings->dirty_slots++;
	findings->dirty_end = max(findings->dirty_end,
				  record->block * geometry->block_sectors + (word - 1) * 64 +
				  fls64(record->dirty[word - 1]));
	return true;
}

bool aclb_findings_hide_data(const struct aclb_findings *findings,
			     const struct aclb_list_entry *entry)
{
	if (findings->contradictory)
		return true;
	if (entry->dirty_slots == ACLB_DIRTY_UNKNOWN)
		return findings->damaged_sectors > 0;
	return findings->dirty_slots < entry->dirty_slots;
}
