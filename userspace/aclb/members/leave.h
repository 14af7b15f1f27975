/* SPDX-License-Identifier: GPL-2.0-only */
/* Taking SSDs out of a pool that goes on running. */
#ifndef ACLB_MEMBERS_LEAVE_H
#define ACLB_MEMBERS_LEAVE_H

#include "lib/pool/running.h"

/* Drain the mask @leaving, take them out, and erase their superblocks or, with @erase, all. */
bool leave_pool(struct running *pool, u64 leaving, bool erase);

#endif /* ACLB_MEMBERS_LEAVE_H */
