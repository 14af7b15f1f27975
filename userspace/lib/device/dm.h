/* SPDX-License-Identifier: GPL-2.0-only */
/* Devices of one target, through libdevmapper.  It works with and without udev. */
#ifndef ACLB_LIB_DEVICE_DM_H
#define ACLB_LIB_DEVICE_DM_H

#include <sys/types.h>

#include "lib/util/text_list.h"

struct mapping {
	dev_t device;
	bool suspended;
	int open_count;
	u64 sectors;
	char type[16];		/* empty unless the table has exactly one target */
	char *words;		/* its arguments or status, for free(); never NULL */
};

struct table_line {
	u64 sectors;
	const char *type;
	char *arguments;
	bool hidden;		/* from udev's rules, so that nothing mounts it unasked */
};

/* For __cleanup(). */
static inline void table_line_free(struct table_line *line)
{
	free(line->arguments);
}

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
bool mapping_create(const char *name, const struct table_line *line);
bool mapping_reload(const char *name, const struct table_line *line);
bool mapping_remove(const char *name);
bool mapping_suspend(const char *name);

/* The library gives the kernel a name with some bytes as \xNN.  @name may be either form. */
bool mapping_is_called(const char *kernel_name, const char *name);

/* A space in @format separates words; mapping_quote() protects one in a word. */
PRINTF_LIKE(2) bool mapping_message(const char *name, const char *format, ...);
char *mapping_quote(const char *word);

/* The answer to a message that changes nothing, for free(); quietly NULL if there is none. */
char *mapping_answer(const char *name, const char *message);

#endif /* ACLB_LIB_DEVICE_DM_H */
