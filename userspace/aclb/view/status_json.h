/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_VIEW_STATUS_JSON_H
#define ACLB_VIEW_STATUS_JSON_H

#include "lib/pool/snapshot.h"
#include "lib/util/json_put.h"

void print_status_json(const struct snapshot *snapshot);

/* Append those that status shows. */
void put_problems(json_object *array, const struct pool_snapshot *pool);

#endif /* ACLB_VIEW_STATUS_JSON_H */
