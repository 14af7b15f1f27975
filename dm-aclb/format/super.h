/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The superblock: a header sector that says what the member is, and a body
 * that says what state the pool was in.
 *
 * A member's first superblock is the header alone, with an event count of 0.
 * One sector cannot tear, so a device is either blank or recognisably ours.
 * Such a "newborn" holds nothing until some superblock's list names it.
 */
#ifndef ACLB_FORMAT_SUPER_H
#define ACLB_FORMAT_SUPER_H

#include "directory.h"

/* What new pools get.  Format 1 has a first volume and no directory. */
#define ACLB_FORMAT		2

/* The most that a superblock takes with no directory, and with one. */
#define ACLB_SUPER_BASE_BYTES	131072U
#define ACLB_SUPER_MAX_BYTES	(ACLB_SUPER_BASE_BYTES + ACLB_MAX_VOLUMES * ACLB_VOLUME_BYTES)
#define ACLB_SETTINGS_MAX_BYTES	(ACLB_SUPER_BASE_BYTES - ACLB_PAGE_BYTES)

/* The pool was running, so only dirty claims can be trusted. */
#define ACLB_SUPER_IN_USE	0x1U
/* Some dirty data may be on one drive only. */
#define ACLB_SUPER_LONE		0x2U
/* Some dirty data is gone, and the operator has not accepted that. */
#define ACLB_SUPER_LOST		0x4U
/* Some data may not match its checksums, so reads are verified until a scrub has ended. */
#define ACLB_SUPER_DOUBTED	0x8U

enum aclb_member_role {
	ACLB_ACTIVE,
	ACLB_DRAINING,
	ACLB_DRAINED,
	ACLB_FAILED,
	ACLB_NR_ROLES
};

#define ACLB_POOL_NAME_BYTES	128
#define ACLB_DIRTY_UNKNOWN	U32_MAX

struct aclb_list_entry {
	u8 uuid[ACLB_UUID_BYTES];
	enum aclb_member_role role;
	u32 dirty_slots;	/* or ACLB_DIRTY_UNKNOWN */
	u8 drive;		/* equal for members that share one; 0 if unknown */
};

struct aclb_super {
	/* The header. */
	u8 pool_uuid[ACLB_UUID_BYTES];
	u8 member_uuid[ACLB_UUID_BYTES];
	u64 events;
	u64 unknown_features;	/* set by decoding */
	u32 format;
	u32 serial;		/* how many members joined before this one */
	u32 block_sectors;
	u32 sector_bytes;	/* of the first volume, and the least of any */
	u32 slots;

	/* The body. */
	u32 flags;
	u32 next_serial;
	u64 wear_bytes;
	u64 witnessed;		/* see witness.h; 0 if the pool has no witness */
	char name[ACLB_POOL_NAME_BYTES];	/* of the dm device */
	struct aclb_volume_info first;	/* with no sectors if there is none */
	u32 nr_members;
	struct aclb_list_entry members[ACLB_MAX_MEMBERS];
	u32 nr_volumes;		/* in the directory */
	struct aclb_volume_set volumes;	/* those and the first; set by decoding */
	u32 settings_bytes;
};

enum aclb_super_verdict {
	ACLB_SUPER_VALID,
	ACLB_SUPER_FOREIGN,	/* no magic number */
	ACLB_SUPER_DAMAGED,
	ACLB_SUPER_ABSURD,	/* good checksums over impossible values */
	ACLB_SUPER_TOO_NEW,	/* by its version, or by unknown_features */
};

/*
 * A superblock is encoded in, and decoded from, a buffer of
 * ACLB_SUPER_MAX_BYTES.  The directory's entries stay in that buffer, and so do the
 * saved settings, which are opaque here.
 */
static inline u32 aclb_super_entry_offset(u32 index)
{
	return ACLB_PAGE_BYTES + index * ACLB_VOLUME_BYTES;
}

static inline u32 aclb_super_settings_offset(const struct aclb_super *super)
{
	return aclb_super_entry_offset(super->nr_volumes);
}

/* Both must be in place.  Returns the bytes to write, in whole pages. */
u32 aclb_super_encode(void *buffer, const struct aclb_super *super);

/*
 * Once ACLB_SUPER_BASE_BYTES have been read into @buffer: how many more decoding
 * needs, in whole pages.
 */
u32 aclb_super_more_bytes(const void *buffer);

enum aclb_super_verdict aclb_super_decode(const void *buffer,
					  struct aclb_super *super);

/*
 * Volume @index of a valid superblock, counting from 0, with the first volume first if
 * there is one.  Returns false if there are not so many.
 */
bool aclb_super_volume(const void *buffer, const struct aclb_super *super, u32 index,
		       struct aclb_volume_info *info);

/* The position of @uuid in the list, or -1. */
int aclb_super_find(const struct aclb_super *super, const u8 *uuid);

/* Whether any member may hold dirty data. */
bool aclb_super_may_be_dirty(const struct aclb_super *super);

#endif /* ACLB_FORMAT_SUPER_H */
