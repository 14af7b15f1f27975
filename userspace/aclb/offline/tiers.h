/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The disk under two tiers may show the same data as the lower pool does.  Yet the
 * upper pool must not use it unless the lower one is empty: that one's dirty data is
 * older, and its clean copies would go stale.
 *
 * The judges say why a stopped pool must not use @origin, for free(), or are
 * NULL.  @accept_loss gives up a lower pool that cannot be found.
 */
#ifndef ACLB_OFFLINE_TIERS_H
#define ACLB_OFFLINE_TIERS_H

#include "discover.h"

/* For an origin that the operator has named. */
char *tiers_judge_named(const struct sought *volume, dev_t origin, bool accept_loss);

/* For one that seek_origin() has picked. */
char *tiers_judge_found(const struct sought *volume, dev_t origin);

/* For check and recover.  @accept_origin says that no pool is beneath, if that is in doubt. */
char *tiers_judge_offline(const struct offline_pool *pool, const struct offline_volume *volume,
			  dev_t origin, bool accept_loss, bool accept_origin);

/* Whether another pool that may be stacked on that one has dirty data for @disk. */
bool tiers_upper_waits(const char *uuid, dev_t disk);

#endif /* ACLB_OFFLINE_TIERS_H */
