/* SPDX-License-Identifier: GPL-2.0-only */
/* The volumes that one file names. */
#ifndef SIM_VOLUMES_H
#define SIM_VOLUMES_H

#include "trace/format.h"

struct volume {
	char *name;		/* not terminated */
	size_t length;
	u64 number;
	u32 index;		/* in the whole trace, or U32_MAX until it has one */
};

struct volumes {
	unsigned int nr;
	struct volume *volume;
	u16 slots[2 * TRACE_MAX_VOLUMES];	/* a position in @volume plus 1, or 0 */
};

/* Returns the position of @row's volume, which may be new, or -1 if there is no room. */
int volumes_find(struct volumes *volumes, const struct row *row, bool ignore_case);
/* Leaves @label empty if the file's format names no volumes. */
void volume_label(const struct volume *volume, char *label, size_t size);
void volumes_free(struct volumes *volumes);

#endif /* SIM_VOLUMES_H */
