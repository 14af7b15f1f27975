/* SPDX-License-Identifier: GPL-2.0-only */
/* A pool that is running, or the device of a volume: its table, its status and its settings. */
#ifndef ACLB_LIB_POOL_RUNNING_H
#define ACLB_LIB_POOL_RUNNING_H

#include "config/config.h"
#include "lib/device/tables.h"
#include "lib/util/file.h"

#define MAPPER	"/dev/mapper/"

struct running {
	char *name;
	struct words folder;		/* in sysfs, while it is not suspended */
	struct pool_table table;	/* without its options; zeroes for an aclb-volume */
	struct volume_table volume;	/* likewise; zeroes for a pool */
	struct mapping mapping;		/* with the status */
};

/* A user may give a device's name as its path. */
static inline const char *without_mapper(const char *name)
{
	return starts_with(name, MAPPER) ? name + strlen(MAPPER) : name;
}

/* The names of all the pools, sorted. */
struct text_list running_names(void);

/* Quietly false if @name is not a running pool. */
bool running_find(struct running *pool, const char *name);

/* Quietly false if @name is not an aclb-volume device. */
bool running_find_volume(struct running *volume, const char *name);

/* Either kind of device, by its number.  Quiet too. */
bool running_at(struct running *device, dev_t number);

/* The pool of an aclb-volume device.  Quietly false if both have gone. */
bool running_pool_of(struct running *pool, const struct running *volume);

/* Whether a pool with this name or UUID runs. */
bool running_exists(const char *name_or_uuid);

/* Dies unless it is running.  @name may also be the path in /dev/mapper. */
void running_open(struct running *pool, const char *name);

/* The same, but it may also be an aclb-volume device. */
void running_open_any(struct running *device, const char *name);

/* Read the table and the status again.  Dies if the device is gone. */
void running_refresh(struct running *pool);

void running_close(struct running *pool);

struct field {
	char text[ACLB_MAX_MEMBERS + 1];
};

/* The value in a word key=value of @line; empty, or 0, if there is none. */
struct field field_in(const char *line, const char *key);
u64 number_in(const char *line, const char *key);

/* A field of the status; empty, or 0, if there is none. */
struct field running_field(const struct running *pool, const char *key);
u64 running_number(const struct running *pool, const char *key);

/* Dies if the loaded module is from before there were several. */
unsigned int running_format(const struct running *pool);

/* One of the pool's own settings; 0 if the pool is suspended. */
u64 running_setting_number(const struct running *pool, const char *key);

/* The value of the setting at @path, for free(); quietly NULL if that is not a setting. */
char *read_setting(const char *path);

/* Likewise, by its key: KEY, member.INDEX.KEY or stream.NAME.KEY. */
char *key_read(const struct running *pool, const char *text);

bool key_assign(const struct running *pool, const char *text, const char *value);

/* Whether a stream can be given that name, and it is not one that the module makes up. */
static inline bool is_operators_name(const char *stream)
{
	return strcmp(stream, ACLB_OTHER_NAME) != 0 && !starts_with(stream, ACLB_CGROUP_PREFIX);
}

#endif /* ACLB_LIB_POOL_RUNNING_H */
