/* SPDX-License-Identifier: GPL-2.0-only */
/* What status prints of a pool's volumes. */
#ifndef ACLB_VIEW_VOLUME_LIST_H
#define ACLB_VIEW_VOLUME_LIST_H

#include "lib/pool/snapshot.h"

/* After an empty line.  It prints nothing if there are none. */
void print_volume_list(const struct pool_snapshot *pool);

/* What being attached in place means, if any of them is. */
void print_in_place_note(const struct pool_snapshot *pool);

#endif /* ACLB_VIEW_VOLUME_LIST_H */
