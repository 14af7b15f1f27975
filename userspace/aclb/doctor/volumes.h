/* SPDX-License-Identifier: GPL-2.0-only */
/* The findings about a pool's volumes. */
#ifndef ACLB_DOCTOR_VOLUMES_H
#define ACLB_DOCTOR_VOLUMES_H

#include "findings.h"

void find_limits_of_volumes(struct findings *findings, const struct checkup *checkup);

#endif /* ACLB_DOCTOR_VOLUMES_H */
