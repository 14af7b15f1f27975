/* SPDX-License-Identifier: GPL-2.0-only */
/* Devices of one target, through libdevmapper.  It works with and without udev. */
#ifndef ACLB_LIB_DEVICE_DM_H
#define ACLB_LIB_DEVICE_DM_H

#include <sys/types.h>

#include "format/layout.h"
#include "lib/util/text_list.h"

struct mapping {
	dev_t device;
	bool suspended;
	int open_count;
	u64 sectors;
	char type[16];		/* empty unless the table has exactly one target */
	char *words;		/* its arguments or status, for free(); never NULL */
};

/* The table of a pool.  A member of 0 is missing. */
struct pool_table {
	u64 sectors;
	dev_t origin;
	unsigned int nr_members;
	dev_t members[ACLB_MAX_MEMBERS];
	const char *options;	/* keys and values, with single spaces; or NULL */
};

/* What follows "aclb" in the line, for free(). */
char *pool_table_arguments(const struct pool_table *table);

/* Every dm device's name, sorted.  Dies if it cannot ask. */
struct text_list mapping_names(void);

/* Its number, or 0 if there is no such device. */
dev_t mapping_device(const char *name);

/* Dies unless a new device could be given that name. */
void mapping_check_name(const char *name);

/* These two are quietly false if there is no such device, and die if they cannot tell. */
bool mapping_table(const char *name, struct mapping *mapping);
bool mapping_status(const char *name, struct mapping *mapping);

/* These give the kernel's cause if they fail. */
bool mapping_create(const char *name, const struct pool_table *table);
bool mapping_reload(const char *name, u64 sectors, const char *type, const char *arguments);
bool mapping_remove(const char *name);

/* The library gives the kernel a name with some bytes as \xNN.  @name may be either form. */
bool mapping_is_called(const char *kernel_name, const char *name);

/* A space in @format separates words; mapping_quote() protects one in a word. */
PRINTF_LIKE(2) bool mapping_message(const char *name, const char *format, ...);
char *mapping_quote(const char *word);

#endif /* ACLB_LIB_DEVICE_DM_H */
