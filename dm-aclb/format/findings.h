/* SPDX-License-Identifier: GPL-2.0-only */
/* What reading a member's whole slot table, and its ledgers, has shown. */
#ifndef ACLB_FORMAT_FINDINGS_H
#define ACLB_FORMAT_FINDINGS_H

#include "ledger.h"
#include "records.h"
#include "super.h"

struct aclb_findings {
	u32 damaged_sectors;
	u32 dirty_slots;	/* and claimed cells */
	bool contradictory;	/* two claims on a block; noting cannot see that */
	u64 dirty_end;		/* after the last dirty sector of volume 0 */
	struct aclb_volume_set claimants;
};

/* Count a used record.  Returns whether it has a claim. */
bool aclb_findings_note(struct aclb_findings *findings,
			const struct aclb_geometry *geometry,
			const struct aclb_record *record);

/* Likewise for the records of a sector that are all dirty. */
void aclb_findings_note_whole(struct aclb_findings *findings, const struct aclb_geometry *geometry,
			      const struct aclb_records_summary *summary);

/* Likewise for a cell's record.  One that is not settled must have passed its checksum. */
void aclb_findings_note_cell(struct aclb_findings *findings, const struct aclb_cell_record *record);

void aclb_findings_add(struct aclb_findings *findings, const struct aclb_findings *more);

/* Whether damage may hide dirty data of the member that @entry lists in the @newest superblock. */
bool aclb_findings_hide_data(const struct aclb_findings *findings,
			     const struct aclb_list_entry *entry, const struct aclb_super *newest);

#endif /* ACLB_FORMAT_FINDINGS_H */
