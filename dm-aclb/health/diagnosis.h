/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding out what is wrong with a member.  All of it needs pool->lock, and blocks. */
#ifndef ACLB_HEALTH_DIAGNOSIS_H
#define ACLB_HEALTH_DIAGNOSIS_H

#include "core/pool.h"

/* Judge the errors of those of @members that work: fail, drain or acquit each. */
void aclb_diagnose(struct aclb_pool *pool, unsigned long members);

/* Whether a member that has failed can be read at present. */
bool aclb_failed_member_answers(struct aclb_pool *pool, struct aclb_member *member);

#endif /* ACLB_HEALTH_DIAGNOSIS_H */
