/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_TUNE_DUTIES_H
#define ACLB_TUNE_DUTIES_H

#include "steer.h"

extern const struct duty peers_duty;
extern const struct duty placement_duty;
extern const struct duty tenants_duty;
extern const struct duty wear_duty;

#endif /* ACLB_TUNE_DUTIES_H */
