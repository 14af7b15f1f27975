/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The part of the kernel's vocabulary that policy/, format/ and settings.c may use.
 *
 * Those files are also compiled into the tools and the unit tests.  In the
 * kernel these names come from its own headers; elsewhere they are defined
 * here with the same meaning.
 */
#ifndef ACLB_BASE_PORTABLE_H
#define ACLB_BASE_PORTABLE_H

#ifdef __KERNEL__

#include <asm/byteorder.h>
#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/build_bug.h>
#include <linux/compiler.h>
#include <linux/crc32c.h>
#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/limits.h>
#include <linux/log2.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/overflow.h>
#include <linux/sched.h>
#include <linux/sort.h>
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
#include <ctype.h>
#include <errno.h>
#include <linux/types.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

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

#define barrier()	__atomic_signal_fence(__ATOMIC_SEQ_CST)
#define READ_ONCE(x)	__atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value) __atomic_store_n(&(x), value, __ATOMIC_RELAXED)

#define BIT(n)		(1UL << (n))
#define BIT_ULL(n)	(1ULL << (n))

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(__typeof__((a)[0])))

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

#define sort(base, count, size, compare, swap) \
	({ (void)(swap); qsort(base, count, size, compare); })

#define check_add_overflow	__builtin_add_overflow
#define check_mul_overflow	__builtin_mul_overflow

/* Returns the length of what it stored.  @size must not be 0. */
__attribute((format(printf, 3, 4)))
static inline int scnprintf(char *text, size_t size, const char *format, ...)
{
	va_list args;
	int length;

	va_start(args, format);
	length = vsnprintf(text, size, format, args);
	va_end(args);
	return clamp(length, 0, (int)size - 1);
}

static inline int match_string(const char *const *strings, size_t count, const char *text)
{
	while (count--)
		if (!strcmp(strings[count], text))
			return (int)count;
	return -EINVAL;
}

static inline void cond_resched(void)
{
}

static inline bool is_power_of_2(u64 x)
{
	return x && !(x & (x - 1));
}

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

static inline u32 aclb_crc32c_by_table(u32 crc, const u8 *data, size_t bytes)
{
	/* Each byte's remainder by the reflected polynomial, worked out at the first use. */
	static __thread u32 remainders[256];

	for (u32 byte = 1; !remainders[255]; byte++) {
		u32 rest = byte;

		for (int bit = 0; bit < 8; bit++)
			rest = rest >> 1 ^ (rest & 1 ? 0x82f63b78 : 0);
		remainders[byte] = rest;
	}
	while (bytes--)
		crc = crc >> 8 ^ remainders[(u8)crc ^ *data++];
	return crc;
}

/* Eight bytes at a time where the CPU has an instruction for it. */
static inline u32 aclb_crc32c(u32 seed, const void *data, size_t bytes)
{
	const u8 *next = data;
	u64 crc = seed;

#if defined(__x86_64__)
	for (; bytes >= 8 && __builtin_cpu_supports("sse4.2"); next += 8, bytes -= 8)
		__asm__ __volatile__("crc32q %1, %0" : "+r"(crc) : "m"(*(const u8 (*)[8])next));
#elif defined(__AARCH64EL__)
	for (bool can = getauxval(AT_HWCAP) & HWCAP_CRC32; can && bytes >= 8; bytes -= 8) {
		u64 word;

		memcpy(&word, next, 8);
		__asm__ __volatile__(".arch_extension crc; crc32cx %w0, %w0, %1"
				     : "+r"(crc) : "r"(word));
		next += 8;
	}
#endif
	return aclb_crc32c_by_table(crc, next, bytes);
}

#endif /* __KERNEL__ */

#endif /* ACLB_BASE_PORTABLE_H */
