/* SPDX-License-Identifier: GPL-2.0-only */
/* A running pool's settings, named KEY, member.INDEX.KEY or stream.NAME.KEY. */
#ifndef ACLB_LIB_POOL_KEYS_H
#define ACLB_LIB_POOL_KEYS_H

#include "config/config.h"
#include "running.h"

/* The value of the setting at @path, for free(); quietly NULL if that is not a setting. */
char *read_setting(const char *path);

/* Likewise, by its key. */
char *key_read(const struct running *pool, const char *text);

bool key_assign(const struct running *pool, const char *text, const char *value);

/* Whether a stream can be given that name, and it is not one that the module makes up. */
static inline bool is_operators_name(const char *stream)
{
	return strcmp(stream, ACLB_OTHER_NAME) != 0 && !starts_with(stream, ACLB_CGROUP_PREFIX);
}

#endif /* ACLB_LIB_POOL_KEYS_H */
