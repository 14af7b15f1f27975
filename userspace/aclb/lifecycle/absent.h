/* SPDX-License-Identifier: GPL-2.0-only */
/* Bringing back the volumes that a running pool lacks. */
#ifndef ACLB_LIFECYCLE_ABSENT_H
#define ACLB_LIFECYCLE_ABSENT_H

#include "start.h"

/* With their fingerprints, which are read from a member. */
struct sought_list absent_volumes(const struct running *pool);

static inline void sought_list_free(struct sought_list *list)
{
	free(list->volumes);
}

/* The name that its device gets. */
const char *absent_title(const struct running *pool, const struct sought *volume);

/* Start @volume on @origin.  It does not update the host's records. */
bool absent_start_on(const struct running *pool, const struct sought *volume, dev_t origin,
		     const struct start_options *options);

struct comeback {
	bool wanted;			/* given */
	enum start_outcome outcome;
	char *cause;			/* of START_LACKING, for free() */
};

/*
 * Find and start those of @absent that are wanted, each with its entry in @comebacks.  An
 * origin that hangs holds up the others for some seconds at most.  @all is a scan of every
 * device, or is empty and made so if need be.
 */
void absent_start(struct running *pool, const struct sought_list *absent,
		  struct comeback *comebacks, struct scan *all,
		  const struct start_options *options);

/* In passing, those with dirty data: the one called @name, or with NULL all.  Says why not. */
void absent_start_dirty(struct running *pool, const char *name);

#endif /* ACLB_LIFECYCLE_ABSENT_H */
