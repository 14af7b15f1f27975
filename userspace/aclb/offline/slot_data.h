/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading the dirty data that slots have, by the rules under "Annex" in format.rst. */
#ifndef ACLB_OFFLINE_SLOT_DATA_H
#define ACLB_OFFLINE_SLOT_DATA_H

#include "dirty.h"

struct slot_reader {
	const struct offline_pool *pool;
	bool every_copy;	/* and not only until one matches */
	u8 *scratch;		/* a block's device_buffer() */
	__le32 *sheet;

	/* Of the latest block.  The bitmaps have a bit for each of its sectors. */
	u8 *data;
	u64 found[ACLB_RECORD_WORDS];		/* in @data */
	u64 matching[ACLB_RECORD_WORDS];	/* and with the right checksum */
	u64 differing[ACLB_RECORD_WORDS];	/* in two copies, though neither is damaged */
	u64 damaged[ACLB_MAX_MEMBERS][ACLB_RECORD_WORDS];	/* or unreadable, by claim */
};

void slot_reader_init(struct slot_reader *reader, const struct offline_pool *pool, bool every_copy);
void slot_reader_free(struct slot_reader *reader);

/* Read the sectors of @block that are dirty in slots.  Its volume must exist. */
void slot_reader_read(struct slot_reader *reader, const struct dirty_block *block);

#endif /* ACLB_OFFLINE_SLOT_DATA_H */
