// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each saved setting is three strings, each ending in a zero byte: a letter for
 * the scope followed by the stream's name, if any; the key; and the value.
 */

#include <linux/errno.h>

#include "config/config.h"
#include "format/super.h"

#define KEY_BYTES	32

static_assert((ACLB_NR_POOL_SETTINGS + ACLB_NR_MEMBER_SETTINGS) *
	      (2 + KEY_BYTES + ACLB_VALUE_BYTES) +
	      ACLB_MAX_TENANTS * (2 * (1 + ACLB_NAME_BYTES + KEY_BYTES) + ACLB_PATH_BYTES +
				  ACLB_VALUE_BYTES) <=
	      ACLB_SETTINGS_MAX_BYTES, "every configuration can be saved");

struct encoder {
	unsigned int member;
	char *text;
	u32 used;
};

static void encode_one(const struct aclb_assignment *assignment, void *context)
{
	struct encoder *encoder = context;

	if (assignment->scope == ACLB_SCOPE_MEMBER &&
	    assignment->member != encoder->member)
		return;
	encoder->used += scnprintf(encoder->text + encoder->used,
				   ACLB_SETTINGS_MAX_BYTES - encoder->used,
				   "%c%s%c%s%c%s%c", assignment->scope,
				   assignment->stream ?: "", 0, assignment->key, 0,
				   assignment->value, 0);
}

u32 aclb_config_store_encode(struct aclb_config *config, unsigned int member, char *text)
{
	struct encoder encoder = { .member = member, .text = text };

	aclb_config_for_each(config, encode_one, &encoder);
	return encoder.used;
}

/* NULL if the text ends before the string does. */
static const char *next_string(const char **text, const char *end)
{
	const char *string = *text, *zero = memchr(string, 0, end - string);

	if (!zero)
		return NULL;
	*text = zero + 1;
	return string;
}

int aclb_config_store_apply(struct aclb_config *config, unsigned int member, bool shared,
			    const char *text, u32 bytes, struct aclb_refusal *refusal)
{
	const char *end = text + bytes;
	int r = 0;

	while (text < end) {
		struct aclb_assignment assignment = { .member = member };
		const char *subject = next_string(&text, end);

		assignment.key = next_string(&text, end);
		assignment.value = next_string(&text, end);
		if (!assignment.value)
			return aclb_refuse(refusal, -EINVAL, "the last one is cut short");

		assignment.scope = *subject;
		assignment.stream = subject + 1;
		if (assignment.scope == ACLB_SCOPE_MEMBER ||
		    (shared && (assignment.scope == ACLB_SCOPE_POOL ||
				assignment.scope == ACLB_SCOPE_STREAM)))
			r = aclb_config_assign(config, &assignment, refusal) ?: r;
	}
	return r;
}
