/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Making the device of a root entry, in the initramfs.  It is the volume if that can start.
 * Otherwise it maps the origin directly, under the same name, so that nothing above it has to
 * know; but only if the SSDs show that they hold nothing of that volume.
 */
#ifndef ACLB_LIFECYCLE_ROOT_START_H
#define ACLB_LIFECYCLE_ROOT_START_H

#include "aclb/host/root_entry.h"
#include "start.h"

/*
 * On the @last_try it does without missing SSDs if it can, and otherwise says what to do.
 * Before that it is quiet about what is lacking.
 */
enum start_outcome root_start(const struct root_entry *entry, bool last_try);

/* Map the origin directly, whatever the SSDs hold. */
bool root_give_up(const struct root_entry *entry);

/* The entry's pool.  Quietly false if that does not run. */
bool root_pool(struct running *pool, const struct root_entry *entry);

/* Whether that pool has the volume, and that runs. */
bool root_volume_runs(const struct running *pool, const struct root_entry *entry);

#endif /* ACLB_LIFECYCLE_ROOT_START_H */
