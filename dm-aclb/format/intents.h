/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The map of intents says where origins may have been written since the members' records
 * were last all up to date.  It is one page, whose sectors are each sealed on their own.
 */
#ifndef ACLB_FORMAT_INTENTS_H
#define ACLB_FORMAT_INTENTS_H

#include "layout.h"

#define ACLB_REGIONS		1024U	/* of a volume, at most */
#define ACLB_REGION_WORDS	(ACLB_REGIONS / 64)

/* A volume has a bit for each region, and then a word with one for each sample. */
#define ACLB_INTENT_WORDS	(ACLB_REGION_WORDS + 1)
#define ACLB_MAP_WORDS		(63 * ACLB_PAGE_SECTORS)

struct aclb_intent_map {
	u64 words[ACLB_MAP_WORDS];
};

/* Where a volume's @word is.  In a pool of many volumes, some share theirs. */
static inline u32 aclb_intent_place(u32 volume, u32 word)
{
	return (volume * ACLB_INTENT_WORDS + word) % ACLB_MAP_WORDS;
}

/* From a sector's number to its region's, in a volume with @sectors.  No block straddles two. */
static inline unsigned int aclb_region_shift(u64 sectors)
{
	return fls64((sectors - !!sectors) / ACLB_REGIONS | (ACLB_MAX_BLOCK_SECTORS - 1));
}

void aclb_intents_encode(void *page, const struct aclb_intent_map *map, const u8 *member_uuid);

/* A sector that this member has not sealed has all of its bits set. */
void aclb_intents_decode(const void *page, struct aclb_intent_map *map, const u8 *member_uuid);

#endif /* ACLB_FORMAT_INTENTS_H */
