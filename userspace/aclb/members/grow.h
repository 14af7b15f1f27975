/* SPDX-License-Identifier: GPL-2.0-only */
/* Using the room that a member's device has gained. */
#ifndef ACLB_MEMBERS_GROW_H
#define ACLB_MEMBERS_GROW_H

#include "lib/pool/running.h"

/* A mask of the working members whose devices could hold more slots. */
u64 members_grown(const struct running *pool);

/* Drain, grow and activate each in turn.  A signal may end it during a drain. */
bool members_grow(struct running *pool, u64 members);

#endif /* ACLB_MEMBERS_GROW_H */
