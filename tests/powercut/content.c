// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sector is 64 words: the multiples, 1 to 64, of a tag that holds its
 * position and version. Version 0 is never written, so only zeroes have tag 0.
 */
#include <linux/types.h>
#include <stdio.h>

#include "content.h"

#define WORDS (SECTOR_BYTES / sizeof(__u64))

void content_fill(void *data, unsigned int sector, unsigned int version)
{
	__u64 tag = (__u64)version << 32 | sector;
	__u64 *words = data;

	for (size_t i = 0; i < WORDS; i++)
		words[i] = tag * (i + 1);
}

/* The last word of an intact sector is even. */
void content_spoil(void *data)
{
	((__u64 *)data)[WORDS - 1] = 1;
}

static bool is_intact(const __u64 *words)
{
	__u64 difference = 0;

	for (size_t i = 0; i < WORDS; i++)
		difference |= words[i] ^ (words[0] * (i + 1));
	return !difference;
}

unsigned int content_version(const void *data, unsigned int sector)
{
	const __u64 *words = data;

	if (!is_intact(words))
		return VERSION_FOREIGN;
	if (!words[0])
		return VERSION_ZEROES;
	return (__u32)words[0] == sector && words[0] >> 32 ? words[0] >> 32 : VERSION_FOREIGN;
}

bool content_was_written(const void *data)
{
	const __u64 *words = data;

	return words[0] && is_intact(words);
}

void content_describe(const void *data, char *text, size_t size)
{
	const __u64 *words = data;

	if (!is_intact(words))
		snprintf(text, size, "garbage (%016llx %016llx ...)", words[0], words[1]);
	else if (!words[0])
		snprintf(text, size, "zeroes");
	else
		snprintf(text, size, "version %u of sector %u", (__u32)(words[0] >> 32),
			 (__u32)words[0]);
}
