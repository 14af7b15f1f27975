// SPDX-License-Identifier: GPL-2.0-only
/*
 * A disk's options, parsed from KEY=VALUE words.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/log2.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "testdisk.h"

#define TD_MAX_BYTES	BIT_ULL(50)

const struct td_options td_default_options = {
	.logical_bytes = SECTOR_SIZE,
	.write_cache = 1,
	.fua = 1,
	.discard = 1,
	.write_zeroes = 1,
	.cache_bytes = SZ_16M,
	.keep_percent = TD_KEEP_SEEDED,
	.status = BLK_STS_MEDIUM,
};

static const struct td_number {
	const char *key;
	size_t offset;
	u64 max;
	bool fixed;
} td_numbers[] = {
	{ "logical", offsetof(struct td_options, logical_bytes), PAGE_SIZE, true },
	{ "physical", offsetof(struct td_options, physical_bytes), SZ_1M, true },
	{ "fua", offsetof(struct td_options, fua), 1, true },
	{ "write_cache", offsetof(struct td_options, write_cache), 1, true },
	{ "discard", offsetof(struct td_options, discard), 1, true },
	{ "write_zeroes", offsetof(struct td_options, write_zeroes), 1, true },
	{ "streams", offsetof(struct td_options, streams), 32, true },
	{ "size", offsetof(struct td_options, size_bytes), TD_MAX_BYTES },
	{ "cache_size", offsetof(struct td_options, cache_bytes), TD_MAX_BYTES },
	{ "seed", offsetof(struct td_options, seed), U32_MAX },
	{ "latency_us", offsetof(struct td_options, latency_us), USEC_PER_SEC },
	{ "keep", offsetof(struct td_options, keep_percent), 100 },
	{ "fail_count", offsetof(struct td_options, fail_count), U32_MAX },
	{ "buffer_align", offsetof(struct td_options, buffer_align), PAGE_SIZE },
	{ "ignore_flush", offsetof(struct td_options, ignore_flush), 1 },
	{ "ignore_fua", offsetof(struct td_options, ignore_fua), 1 },
};

/* Returns NULL at the end of the line. */
char *td_next_word(char **line)
{
	char *word;

	do {
		word = strsep(line, " \t\n");
	} while (word && !*word);
	return word;
}

int td_parse_ops(char *text, unsigned int *ops)
{
	/* In the order of the bits of enum td_op. */
	static const char * const names[] = { "read", "write", "flush", "fua", "discard" };

	*ops = 0;
	if (!strcmp(text, "none"))
		return 0;
	if (!strcmp(text, "all")) {
		*ops = TD_ALL_OPS;
		return 0;
	}
	while (text) {
		int bit = match_string(names, ARRAY_SIZE(names), strsep(&text, ","));

		if (bit < 0)
			return bit;
		*ops |= BIT(bit);
	}
	return 0;
}

/* OPS or OPS@FIRST+COUNT */
static int td_parse_match(char *text, struct td_match *match)
{
	int err = td_parse_ops(strsep(&text, "@"), &match->ops);

	match->sectors = 0;
	if (err || !text)
		return err;
	if (kstrtou64(strsep(&text, "+"), 10, &match->first) || !text ||
	    kstrtou64(text, 10, &match->sectors) || !match->sectors)
		return -EINVAL;
	return 0;
}

static int td_parse_context(const char *text, enum td_context *context)
{
	static const char * const names[] = {
		[TD_TASK] = "task",
		[TD_SOFTIRQ] = "softirq",
		[TD_HARDIRQ] = "hardirq",
		[TD_MIXED] = "mixed",
	};
	int found = match_string(names, ARRAY_SIZE(names), text);

	if (found < 0)
		return found;
	*context = found;
	return 0;
}

static int td_parse_status(const char *text, blk_status_t *status)
{
	static const char * const names[] = {
		"medium", "path", "ioerr", "target", "nospc", "protection",
	};
	static const blk_status_t statuses[] = {
		BLK_STS_MEDIUM, BLK_STS_TRANSPORT, BLK_STS_IOERR, BLK_STS_TARGET, BLK_STS_NOSPC,
		BLK_STS_PROTECTION,
	};
	int found = match_string(names, ARRAY_SIZE(names), text);

	if (found < 0)
		return found;
	*status = statuses[found];
	return 0;
}

static int td_parse_option(const char *key, char *text, struct td_options *options, bool creating)
{
	const struct td_number *number;

	if (!strcmp(key, "fail"))
		return td_parse_match(text, &options->fail);
	if (!strcmp(key, "status"))
		return td_parse_status(text, &options->status);
	if (!strcmp(key, "lie"))
		return td_parse_match(text, &options->lie);
	if (!strcmp(key, "hold"))
		return td_parse_match(text, &options->hold);
	if (!strcmp(key, "hold_done"))
		return td_parse_match(text, &options->hold_done);
	if (!strcmp(key, "completion"))
		return td_parse_context(text, &options->completion);
	if (!strcmp(key, "keep") && !strcmp(text, "seeded")) {
		options->keep_percent = TD_KEEP_SEEDED;
		return 0;
	}
	for (number = td_numbers; number < td_numbers + ARRAY_SIZE(td_numbers); number++) {
		char *end;
		u64 value;

		if (strcmp(key, number->key))
			continue;
		value = memparse(text, &end);
		if (end == text || *end || value > number->max || (number->fixed && !creating))
			return -EINVAL;
		*(u64 *)((u8 *)options + number->offset) = value;
		return 0;
	}
	return -EINVAL;
}

/* On failure @options is left half changed, so pass a copy. */
int td_parse_options(char *line, struct td_options *options, bool creating)
{
	char *text;

	while ((text = td_next_word(&line))) {
		const char *key = strsep(&text, "=");

		if (!text || td_parse_option(key, text, options, creating)) {
			pr_info("option %s is unknown, fixed or has a bad value\n", key);
			return -EINVAL;
		}
	}
	options->physical_bytes = max(options->physical_bytes, options->logical_bytes);
	if (options->logical_bytes < SECTOR_SIZE || !is_power_of_2(options->logical_bytes) ||
	    !is_power_of_2(options->physical_bytes) || !options->size_bytes ||
	    !IS_ALIGNED(options->size_bytes, options->logical_bytes)) {
		pr_info("block sizes must be powers of two, and the size whole blocks\n");
		return -EINVAL;
	}
	return 0;
}
