/* SPDX-License-Identifier: GPL-2.0-only */
/* What the paths on a command line come to, volume by volume, and orders about that. */
#ifndef ACLB_PINS_SELECTION_H
#define ACLB_PINS_SELECTION_H

#include "lib/pool/volumes.h"
#include "lib/util/progress.h"
#include "lib/util/ranges.h"
#include "policy/eviction.h"

/* Some of one volume that runs. */
struct part {
	struct running pool;
	struct volume volume;
	char *device;		/* its dm name */
	struct ranges ranges;	/* of all of its @paths; these are tidy, and of whole blocks */
	size_t nr_paths;
	struct selected_path {
		char *name;	/* as pins are listed */
		struct ranges ranges;
	} *paths;
};

/* It is empty when zeroed. */
struct selection {
	size_t count;
	struct part *parts;
};

#define for_each_part(part, selection) \
	for (size_t n_ = 0; n_ < (selection)->count && ((part) = &(selection)->parts[n_]); n_++)

/* Add a file, a folder, a block device, or a volume by its name. */
bool selection_add(struct selection *selection, const char *path);

/* Every volume that runs, with nothing of it selected. */
struct selection selection_of_volumes(void);
void selection_free(struct selection *selection);

/* The name that @path is listed by, for free().  It need not exist. */
char *selection_name(const char *path);

/* Make @ranges as those of @part are. */
void part_tidy(const struct part *part, struct ranges *ranges);

/* The most that its pool can have pinned. */
static inline u64 part_pin_limit(const struct part *part)
{
	return running_number(&part->pool, "size_bytes") / ACLB_PIN_SHARE;
}

static inline bool parts_share_pool(const struct part *a, const struct part *b)
{
	return !strcmp(a->pool.name, b->pool.name);
}

/* In bytes, of whole blocks. */
struct coverage {
	u64 bytes;
	u64 cached;
	u64 pinned;
};

/* orders.c: the first dies if the volume does not answer. */
struct coverage part_coverage(const struct part *part, const struct ranges *ranges);
bool part_unpin(const struct part *part, const struct ranges *ranges);

/* Send @order, warm or pin, for all of it, show the progress, and say what came of it. */
bool selection_fetch(const struct selection *selection, const char *order);

#endif /* ACLB_PINS_SELECTION_H */
