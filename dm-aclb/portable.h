/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The part of the kernel's vocabulary that policy/ and format/ may use.
 *
 * Those files are also compiled into the tools and the unit tests.  In the
 * kernel these names come from its own headers; elsewhere they are defined
 * here with the same meaning.
 */
#ifndef ACLB_PORTABLE_H
#define ACLB_PORTABLE_H

#ifdef __KERNEL__

#include <asm/byteorder.h>
#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/build_bug.h>
#include <linux/compiler.h>
#include <linux/crc32c.h>
#include <linux/kernel.h>
#include <linux/limits.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/time64.h>
#include <linux/types.h>

/* CRC-32C that inverts neither the seed nor the result, so calls chain. */
static inline u32 aclb_crc32c(u32 seed, const void *data, size_t bytes)
{
	return crc32c(seed, data, bytes);
}

#else /* !__KERNEL__ */

#include <asm/byteorder.h>
#include <assert.h>
#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s32 s32;
typedef __s64 s64;

#define U8_MAX		((u8)~0U)
#define U16_MAX		((u16)~0U)
#define U32_MAX		(~0U)
#define U64_MAX		(~0ULL)
#define S64_MAX		((s64)(U64_MAX >> 1))

#define MSEC_PER_SEC	1000L
#define USEC_PER_MSEC	1000L
#define USEC_PER_SEC	1000000L
#define NSEC_PER_USEC	1000L
#define NSEC_PER_MSEC	1000000L
#define NSEC_PER_SEC	1000000000L

#define cpu_to_le16	__cpu_to_le16
#define cpu_to_le32	__cpu_to_le32
#define cpu_to_le64	__cpu_to_le64
#define le16_to_cpu	__le16_to_cpu
#define le32_to_cpu	__le32_to_cpu
#define le64_to_cpu	__le64_to_cpu

#define __packed	__attribute((packed))

#define READ_ONCE(x)	__atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value) __atomic_store_n(&(x), value, __ATOMIC_RELAXED)

#define BIT(n)		(1UL << (n))
#define BIT_ULL(n)	(1ULL << (n))

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))

#define DIV_ROUND_UP(n, d) \
	({ __auto_type by_ = (d); ((n) + by_ - 1) / by_; })

#define min(a, b) \
	({ __auto_type a_ = (a); __auto_type b_ = (b); a_ < b_ ? a_ : b_; })
#define max(a, b) \
	({ __auto_type c_ = (a); __auto_type d_ = (b); c_ > d_ ? c_ : d_; })
#define clamp(x, lo, hi)	min(max(x, lo), hi)
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp_t(type, x, lo, hi) min_t(type, max_t(type, x, lo), hi)

static inline unsigned int hweight64(u64 word)
{
	return __builtin_popcountll(word);
}

/* The lowest set bit, counted from 0.  @word must not be 0. */
static inline unsigned int __ffs64(u64 word)
{
	return __builtin_ctzll(word);
}

/* The highest set bit, counted from 1; 0 when there is none. */
static inline int fls64(u64 word)
{
	return word ? 64 - __builtin_clzll(word) : 0;
}

static inline u64 div_u64(u64 dividend, u32 divisor)
{
	return dividend / divisor;
}

static inline u64 div_u64_rem(u64 dividend, u32 divisor, u32 *remainder)
{
	*remainder = dividend % divisor;
	return dividend / divisor;
}

static inline u64 div64_u64(u64 dividend, u64 divisor)
{
	return dividend / divisor;
}

static inline s64 div_s64(s64 dividend, s32 divisor)
{
	return dividend / divisor;
}

/* The product may pass 64 bits.  The result must not: the kernel's traps. */
static inline u64 mul_u64_u32_div(u64 a, u32 mul, u32 divisor)
{
	u64 whole = a / divisor, part = a % divisor * mul / divisor;

	assert(!mul || whole <= (U64_MAX - part) / mul);
	return whole * mul + part;
}

/* Rounds down. */
static inline u32 int_sqrt64(u64 x)
{
	u64 root, next;

	if (!x)
		return 0;
	next = BIT_ULL((fls64(x) + 1) / 2);
	do {
		root = next;
		next = (root + x / root) / 2;
	} while (next < root);
	return root;
}

static inline u32 aclb_crc32c(u32 seed, const void *data, size_t bytes)
{
	const u8 *byte = data;
	unsigned int bit;

	while (bytes--) {
		seed ^= *byte++;
		for (bit = 0; bit < 8; bit++)
			seed = (seed >> 1) ^ (seed & 1 ? 0x82f63b78 : 0);
	}
	return seed;
}

#endif /* __KERNEL__ */

#endif /* ACLB_PORTABLE_H */
