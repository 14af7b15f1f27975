/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_STATUS_JSON_H
#define ACLB_STATUS_JSON_H

#include "snapshot.h"

void print_status_json(const struct snapshot *snapshot);

#endif /* ACLB_STATUS_JSON_H */
