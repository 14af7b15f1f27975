/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the superblocks say of each volume.  The first volume, which the aclb target
 * maps, is described in their body.  The others have an entry in the directory.
 *
 * A sector's address in the pool has its volume's number in the top bits.
 */
#ifndef ACLB_FORMAT_DIRECTORY_H
#define ACLB_FORMAT_DIRECTORY_H

#include "layout.h"

#define ACLB_MAX_VOLUMES	1024U
#define ACLB_VOLUME_NAME_BYTES	64
#define ACLB_VOLUME_BYTES	384U	/* of an entry */

/* The first volume has number 0, and no name of its own.  Messages call it this. */
#define ACLB_FIRST_NAME		"-"

#define ACLB_MAX_SAMPLES	64
#define ACLB_ENTRY_SAMPLES	20	/* the most that an entry has */
#define ACLB_SAMPLE_SECTORS	8U

/* The values are also how an entry spells them. */
enum aclb_mode {
	ACLB_WRITETHROUGH,
	ACLB_WRITEBACK,
	ACLB_WRITEAROUND,
	ACLB_PASSTHROUGH,
};

/* How an origin is recognised; it has no header of ours. */
struct aclb_fingerprint {
	u64 device_sectors;
	u32 device_number;
	u32 nr_samples;
	u64 witnesses;		/* mask of samples; at least one still matches */
	u64 sector[ACLB_MAX_SAMPLES];
	u32 checksum[ACLB_MAX_SAMPLES];	/* 0 for a sample of zeroes */
};

struct aclb_volume_info {
	u64 sectors;		/* of the target */
	struct aclb_fingerprint origin;
	bool in_use;		/* so the origin may have been written since the samples */

	/* Not of the first volume, which goes by the pool's. */
	u8 uuid[ACLB_UUID_BYTES];
	char name[ACLB_VOLUME_NAME_BYTES];
	u32 number;
	u32 sector_bytes;
	u32 mode;		/* enum aclb_mode */
};

struct aclb_volume_set {
	u64 words[ACLB_MAX_VOLUMES / 64];
};

static inline void aclb_volume_set_add(struct aclb_volume_set *set, u32 number)
{
	set->words[number / 64] |= BIT_ULL(number % 64);
}

static inline bool aclb_volume_set_has(const struct aclb_volume_set *set, u32 number)
{
	return set->words[number / 64] & BIT_ULL(number % 64);
}

/* The address of a volume's sector 0. */
static inline u64 aclb_volume_base(u32 number)
{
	return (u64)number << ACLB_VOLUME_SHIFT;
}

static inline u32 aclb_address_volume(u64 address)
{
	return address >> ACLB_VOLUME_SHIFT;
}

/* The sector of the volume's origin. */
static inline u64 aclb_address_sector(u64 address)
{
	return address & (ACLB_MAX_ORIGIN_SECTORS - 1);
}

/* A name must be one word of a table line, and a file's name. */
bool aclb_volume_name_valid(const char *name);

static inline bool aclb_sample_sector_valid(u64 sector)
{
	return sector < ACLB_MAX_ORIGIN_SECTORS && !(sector % ACLB_SAMPLE_SECTORS);
}

/* @entry has ACLB_VOLUME_BYTES. */
void aclb_volume_encode(void *entry, const struct aclb_volume_info *info);

/* The volume's number, or -1 if @entry is impossible in a pool with such sectors. */
int aclb_volume_check(const void *entry, u32 pool_sector_bytes);

/* Only for an entry that aclb_volume_check() has passed. */
void aclb_volume_decode(const void *entry, struct aclb_volume_info *info);

#endif /* ACLB_FORMAT_DIRECTORY_H */
