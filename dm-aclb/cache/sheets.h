/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The checksums of whole blocks that are not on their member yet.  A slot is *changed* from
 * before it is written until its data and its checksums are durable.  Meanwhile its record
 * does not say that it is settled.  One that is *loose* has checksums that prove nothing.
 *
 * Nothing here blocks, except where noted.
 */
#ifndef ACLB_CACHE_SHEETS_H
#define ACLB_CACHE_SHEETS_H

#include <linux/xarray.h>

#include "format/annex.h"

/* With more than this on a member they are written out, and with the most, I/O goes around. */
#define ACLB_MANY_SHEETS	512
#define ACLB_MAX_SHEETS		8192

/* Under the lock of the xarray.  The masks have a bit for each of its slots. */
struct aclb_sheet {
	u16 changed;
	u16 unsettled;	/* of those, no durable claim says otherwise */
	u16 recent;	/* changed since the last pass */
	u16 closing;	/* are no longer changed after the next flush */
	DECLARE_BITMAP(known, ACLB_SHEET_SUMS);
	__le32 *sums;
};

enum aclb_sheet_state {
	ACLB_SHEET_UNCHANGED,
	ACLB_SHEET_CHANGED,
	ACLB_SHEET_UNSETTLED,	/* and changed */
};

struct aclb_annex {
	bool present;		/* once it is, the clock lacks its slots */
	struct xarray *sheets;	/* by number; the lock is taken with interrupts off */
	atomic_t nr_sheets;
	atomic_t nr_changed;	/* slots */
	struct page *intents;	/* as last written, or zeroes; see metadata/intents.c */
};

struct aclb_member;

/* These three may block.  The second leaves it as if it were new. */
int aclb_annex_create(struct aclb_annex *annex);
void aclb_annex_reset(struct aclb_annex *annex);
void aclb_annex_destroy(struct aclb_annex *annex);

/* The rest are for slot @nr.  This one blocks.  It can fail unless it is @needed. */
bool aclb_sheet_change(struct aclb_member *member, u32 nr, bool needed);

enum aclb_sheet_state aclb_sheet_state(struct aclb_member *member, u32 nr);
void aclb_sheet_set_unsettled(struct aclb_member *member, u32 nr);

/* For @count sectors from @first on. */
void aclb_sheet_store(struct aclb_member *member, u32 nr, unsigned int first, unsigned int count,
		      const __le32 *sums);

/* Likewise.  Bit 0 of @known is for the first, and says that it has been put into @sums. */
void aclb_sheet_look_up(struct aclb_member *member, u32 nr, unsigned int first, unsigned int count,
			__le32 *sums, unsigned long *known);

/* The slots that were closing are durable.  Frees the sheets that this leaves with none. */
void aclb_sheets_close(struct aclb_member *member);

#endif /* ACLB_CACHE_SHEETS_H */
