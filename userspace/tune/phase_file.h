/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The tenants that the daemon last steered in a pool, and their phases, in
 * /var/lib/aclb/<uuid>.json.  Losing it costs only the time to learn them again.
 */
#ifndef ACLB_TUNE_PHASE_FILE_H
#define ACLB_TUNE_PHASE_FILE_H

#include "aclb/json_put.h"
#include "sizer.h"

/* An object with a key for each tenant; empty if there is no good file. */
json_object *phase_file_read(const char *uuid);
bool phase_file_write(const char *uuid, json_object *tenants);

void phase_file_put(json_object *tenants, const char *name, const struct sizer *sizer);

/* Gives @sizer the phases of @name, if they are sound and were for its objective. */
void phase_file_get(json_object *tenants, const char *name, struct sizer *sizer);

#endif /* ACLB_TUNE_PHASE_FILE_H */
