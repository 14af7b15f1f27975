/* SPDX-License-Identifier: GPL-2.0-only */
/* Other programs' dm tables, which may have many lines. */
#ifndef ACLB_LIB_DEVICE_SEGMENTS_H
#define ACLB_LIB_DEVICE_SEGMENTS_H

#include "lib/util/cli.h"

struct segment {
	u64 sectors;
	char *type;
	char *arguments;
};

/* A live table, and the state of its device. */
struct segments {
	size_t count;
	struct segment *lines;
	u64 sectors;
	bool read_only;
	bool changing;		/* it is suspended, or another table is loaded */
};

/* Quietly false if there is no such device. */
bool segments_read(struct segments *table, const char *name);
void segments_free(struct segments *table);

/* Make a device that udev keeps out of sight. */
bool segments_create_hidden(const struct segments *table, const char *name, const char *uuid);

/* Give a device a table that shows the same data.  Its filesystem is not frozen. */
bool segments_reload(const struct segments *table, const char *name);

#endif /* ACLB_LIB_DEVICE_SEGMENTS_H */
