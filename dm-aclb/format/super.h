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

#include "layout.h"

#define ACLB_SUPER_MAX_BYTES	131072U
#define ACLB_SETTINGS_MAX_BYTES	(ACLB_SUPER_MAX_BYTES - ACLB_PAGE_BYTES)

/* The pool was running, so only dirty claims can be trusted. */
#define ACLB_SUPER_IN_USE	0x1U
/* Some dirty data may be on one drive only. */
#define ACLB_SUPER_LONE		0x2U
/* Some dirty data is gone, and the operator has not accepted that. */
#define ACLB_SUPER_LOST		0x4U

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

#define ACLB_MAX_SAMPLES	64
#define ACLB_SAMPLE_SECTORS	8U

/* How the origin is recognised; it has no header of ours. */
struct aclb_fingerprint {
	u64 device_sectors;
	u32 device_number;
	u32 nr_samples;
	u64 witnesses;		/* mask of samples; at least one still matches */
	u64 sector[ACLB_MAX_SAMPLES];
	u32 checksum[ACLB_MAX_SAMPLES];	/* 0 for a sample of zeroes */
};

struct aclb_super {
	/* The header. */
	u8 pool_uuid[ACLB_UUID_BYTES];
	u8 member_uuid[ACLB_UUID_BYTES];
	u64 events;
	u64 unknown_features;	/* set by decoding */
	u32 serial;		/* how many members joined before this one */
	u32 block_sectors;
	u32 sector_bytes;	/* that the pool exposes */
	u32 slots;

	/* The body. */
	u32 flags;
	u32 next_serial;
	u64 wear_bytes;
	u64 length_sectors;	/* of the target */
	char name[ACLB_POOL_NAME_BYTES];	/* of the dm device */
	struct aclb_fingerprint origin;
	u32 nr_members;
	struct aclb_list_entry members[ACLB_MAX_MEMBERS];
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
 * ACLB_SUPER_MAX_BYTES.  The saved settings are opaque here, and lie in that
 * buffer at this offset.
 */
#define ACLB_SETTINGS_OFFSET	ACLB_PAGE_BYTES

/* The settings must be in place.  Returns the bytes to write, in whole pages. */
u32 aclb_super_encode(void *buffer, const struct aclb_super *super);

enum aclb_super_verdict aclb_super_decode(const void *buffer,
					  struct aclb_super *super);

/* The position of @uuid in the list, or -1. */
int aclb_super_find(const struct aclb_super *super, const u8 *uuid);

/* Whether any member may hold dirty data. */
bool aclb_super_may_be_dirty(const struct aclb_super *super);

#endif /* ACLB_FORMAT_SUPER_H */
