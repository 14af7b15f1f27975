/* SPDX-License-Identifier: GPL-2.0-only */
/* The table of a pool's tenants, for status and top. */
#ifndef ACLB_VIEW_TENANT_LIST_H
#define ACLB_VIEW_TENANT_LIST_H

#include "columns.h"

struct tenant_row {
	struct cell line;
	bool missed;
};

struct tenant_list {
	struct cell heading;
	unsigned int count;
	struct tenant_row *rows;	/* for free() */
};

/*
 * A row for each stream that has an objective or a partition.  Those that miss
 * their objective come first.
 */
struct tenant_list tenant_list_of(const struct pool_snapshot *pool, unsigned int columns);

#endif /* ACLB_VIEW_TENANT_LIST_H */
