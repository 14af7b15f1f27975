/* SPDX-License-Identifier: GPL-2.0-only */
/* top on a terminal. */
#ifndef ACLB_VIEW_TOP_SCREEN_H
#define ACLB_VIEW_TOP_SCREEN_H

#include "lib/pool/snapshot.h"

/* Quietly false if there is no terminal that can do it.  Exiting restores it. */
bool screen_open(void);

/*
 * Show the change from @before to @after, and obey keys, until now() is @deadline.
 * @name is the pool that was asked for, if any.  False if it is time to quit.
 */
bool screen_show(const struct snapshot *before, const struct snapshot *after, const char *name,
		 double deadline);

#endif /* ACLB_VIEW_TOP_SCREEN_H */
