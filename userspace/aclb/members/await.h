/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Giving the module a long job, and waiting for it.  The module does the work, so
 * a signal may end the wait at any moment, and the job goes on.
 */
#ifndef ACLB_MEMBERS_AWAIT_H
#define ACLB_MEMBERS_AWAIT_H

#include "lib/pool/running.h"

bool await_clean(struct running *pool);

/* @members is a mask.  Those that have failed count as drained once nothing is left to rescue. */
bool await_drain(struct running *pool, u64 members);

#endif /* ACLB_MEMBERS_AWAIT_H */
