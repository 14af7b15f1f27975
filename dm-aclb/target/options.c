// SPDX-License-Identifier: GPL-2.0-only
/* The end of every table line: [<#words> <key> <value>...] */

#include "target/target.h"

int aclb_options_parse_flag(const char *key, const char *value, bool *flag,
			    struct aclb_refusal *refusal)
{
	if (strcmp(value, "0") && strcmp(value, "1"))
		return aclb_refuse(refusal, -EINVAL, "%s must be 0 or 1, not \"%.40s\"", key,
				   value);
	*flag = *value == '1';
	return 0;
}

int aclb_options_parse(struct dm_arg_set *args, const char *after, aclb_option_parser_t *parse,
		       void *context, struct aclb_refusal *refusal)
{
	const char *word = dm_shift_arg(args);
	unsigned int i, j;
	u64 count;
	int r = 0;

	if (!word)
		return 0;
	if (!aclb_parse_number(word, strlen(word), &count) || count != args->argc)
		return aclb_refuse(refusal, -EINVAL,
				   "after the %s, expected the number of option words, %u, not \"%.40s\"",
				   after, args->argc, word);
	if (count % 2)
		return aclb_refuse(refusal, -EINVAL,
				   "the options must be pairs of a key and a value, but there are %llu words",
				   count);

	for (i = 0; i < count && !r; i += 2) {
		for (j = 0; j < i; j += 2)
			if (!strcmp(args->argv[i], args->argv[j]))
				return aclb_refuse(refusal, -EINVAL, "%.80s is given twice",
						   args->argv[i]);
		r = parse(context, args->argv[i], args->argv[i + 1], refusal);
	}
	return r;
}
