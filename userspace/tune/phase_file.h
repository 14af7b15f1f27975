/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The state file of the tenants that the daemon last steered in a pool, and their
 * phases.  Losing it costs only the time to learn them again.
 */
#ifndef ACLB_TUNE_PHASE_FILE_H
#define ACLB_TUNE_PHASE_FILE_H

#include "lib/util/json_put.h"
#include "sizer.h"

/* Returns the new entry. */
struct json_object *phase_file_put(struct json_object *tenants, const char *name,
				   const struct sizer *sizer);

/* Gives @sizer the phases of @name, if they are sound and were for its objective. */
void phase_file_get(struct json_object *tenants, const char *name, struct sizer *sizer);

#endif /* ACLB_TUNE_PHASE_FILE_H */
