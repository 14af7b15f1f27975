/* SPDX-License-Identifier: GPL-2.0-only */
/* What is kept about a pool or volume for a later run, in /var/lib/aclb/<uuid>.<kind>.json. */
#ifndef ACLB_LIB_UTIL_STATE_H
#define ACLB_LIB_UTIL_STATE_H

#include "json_put.h"

/* For free(). */
char *state_path(const char *uuid, const char *kind);

/* An empty object if there is no good file. */
json_object *state_read(const char *path);

/* An empty @state removes the file.  On failure it only sets errno. */
bool state_write(const char *path, json_object *state);

#endif /* ACLB_LIB_UTIL_STATE_H */
