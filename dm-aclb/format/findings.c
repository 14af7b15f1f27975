// SPDX-License-Identifier: GPL-2.0-only
/* A clean stop counts each member's claims, so damage to the rest is harmless. */

#include "findings.h"

static void note_dirty(struct aclb_findings *findings, u64 address, u32 sectors)
{
	aclb_volume_set_add(&findings->claimants, aclb_address_volume(address));
	if (!aclb_address_volume(address))
		findings->dirty_end = max(findings->dirty_end, address + sectors);
}

void aclb_findings_note_cell(struct aclb_findings *findings, const struct aclb_cell_record *record)
{
	findings->dirty_slots += record->claimed;
	if (record->dirty)
		note_dirty(findings, record->address, fls64(record->dirty));
}

bool aclb_findings_note(struct aclb_findings *findings,
			const struct aclb_geometry *geometry,
			const struct aclb_record *record)
{
	u64 address = record->block * geometry->block_sectors;
	unsigned int word = geometry->block_sectors / 64;

	while (word && !record->dirty[word - 1])
		word--;
	if (!word)
		return false;
	findings->dirty_slots++;
	note_dirty(findings, address, (word - 1) * 64 + fls64(record->dirty[word - 1]));
	return true;
}

void aclb_findings_note_whole(struct aclb_findings *findings, const struct aclb_geometry *geometry,
			      const struct aclb_records_summary *summary)
{
	u64 rest = summary->dirty;

	findings->dirty_slots += hweight64(rest);
	for (; rest; rest &= rest - 1)
		note_dirty(findings, summary->blocks[__ffs64(rest)] * geometry->block_sectors,
			   geometry->block_sectors);
}

void aclb_findings_add(struct aclb_findings *findings, const struct aclb_findings *more)
{
	unsigned int i;

	findings->damaged_sectors += more->damaged_sectors;
	findings->dirty_slots += more->dirty_slots;
	findings->contradictory |= more->contradictory;
	findings->dirty_end = max(findings->dirty_end, more->dirty_end);
	for (i = 0; i < ACLB_MAX_VOLUMES / 64; i++)
		findings->claimants.words[i] |= more->claimants.words[i];
}

bool aclb_findings_hide_data(const struct aclb_findings *findings,
			     const struct aclb_list_entry *entry, const struct aclb_super *newest)
{
	unsigned int i;

	/* A volume's claims are dropped before it is. */
	for (i = 0; i < ACLB_MAX_VOLUMES / 64; i++)
		if (findings->claimants.words[i] & ~newest->volumes.words[i])
			return true;
	if (findings->contradictory)
		return true;
	if (entry->dirty_slots == ACLB_DIRTY_UNKNOWN)
		return findings->damaged_sectors > 0;
	return findings->dirty_slots < entry->dirty_slots;
}
