/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_VIEW_STATUS_JSON_H
#define ACLB_VIEW_STATUS_JSON_H

#include "lib/pool/snapshot.h"

void print_status_json(const struct snapshot *snapshot);

#endif /* ACLB_VIEW_STATUS_JSON_H */
