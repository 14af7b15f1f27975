/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_TARGET_STATUS_H
#define ACLB_TARGET_STATUS_H

#include "core/pool.h"

/* The line of "dmsetup status".  It waits for no I/O. */
void aclb_status_print(struct aclb_pool *pool, char *result, unsigned int maxlen);

const char *aclb_status_of_member(const struct aclb_member *member);

#endif /* ACLB_TARGET_STATUS_H */
