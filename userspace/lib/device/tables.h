/* SPDX-License-Identifier: GPL-2.0-only */
/* The table lines of the module's three targets. */
#ifndef ACLB_LIB_DEVICE_TABLES_H
#define ACLB_LIB_DEVICE_TABLES_H

#include "dm.h"
#include "format/directory.h"

#define FIRST_TARGET	"aclb"		/* a pool with its first volume */
#define POOL_TARGET	"aclb-pool"
#define VOLUME_TARGET	"aclb-volume"

/* A member of 0 is missing.  With an origin of 0 it is an aclb-pool, and has no sectors. */
struct pool_table {
	u64 sectors;
	dev_t origin;
	unsigned int nr_members;
	dev_t members[ACLB_MAX_MEMBERS];
	const char *options;	/* keys and values, with single spaces; or NULL */
};

struct volume_table {
	u64 sectors;
	dev_t pool;
	dev_t origin;
	char name[ACLB_VOLUME_NAME_BYTES];
	bool in_place;
	const char *options;	/* as for a pool */
};

/* These give a line for mapping_create() or mapping_reload(); see table_line_free(). */
struct table_line pool_table_line(const struct pool_table *table);
struct table_line volume_table_line(const struct volume_table *table);

/* From mapping_table(), without the options.  Quietly false if it is some other target. */
bool pool_table_parse(struct pool_table *table, const struct mapping *mapping);
bool volume_table_parse(struct volume_table *table, const struct mapping *mapping);

#endif /* ACLB_LIB_DEVICE_TABLES_H */
