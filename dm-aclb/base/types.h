/* SPDX-License-Identifier: GPL-2.0-only */
/* Numbers that sparse keeps apart.  policy/ and format/ take them as plain integers. */
#ifndef ACLB_BASE_TYPES_H
#define ACLB_BASE_TYPES_H

#include <linux/types.h>

/* A block of a volume: the address of its first sector, in blocks. */
typedef u64 __bitwise aclb_block_t;

/* A slot's number within its member. */
typedef u32 __bitwise aclb_slot_t;

#define to_block(number)	((__force aclb_block_t)(u64)(number))
#define to_slot(number)		((__force aclb_slot_t)(u32)(number))

static inline u64 from_block(aclb_block_t block)
{
	return (__force u64)block;
}

static inline u32 from_slot(aclb_slot_t nr)
{
	return (__force u32)nr;
}

#endif /* ACLB_BASE_TYPES_H */
