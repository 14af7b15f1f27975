/* SPDX-License-Identifier: GPL-2.0-only */
/* The findings about a pool's tenants. */
#ifndef ACLB_DOCTOR_TENANTS_H
#define ACLB_DOCTOR_TENANTS_H

#include "findings.h"

void find_limits_of_tenants(struct findings *findings, const struct checkup *checkup);

#endif /* ACLB_DOCTOR_TENANTS_H */
