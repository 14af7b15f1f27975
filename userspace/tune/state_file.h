/* SPDX-License-Identifier: GPL-2.0-only */
/* What the daemon keeps about a pool for its next run. */
#ifndef ACLB_TUNE_STATE_FILE_H
#define ACLB_TUNE_STATE_FILE_H

#include "lib/util/json_put.h"
#include "steer.h"

/* It starts as zeroes, but for @kind. */
struct state_file {
	const char *kind;
	bool failing;		/* which has been said */
};

/* An empty object if there is no good file. */
json_object *state_file_read(const struct state_file *file, const struct steered *pool);

/* An empty @state removes the file.  A dry run writes nothing, and succeeds. */
bool state_file_write(struct state_file *file, const struct steered *pool, json_object *state);

#endif /* ACLB_TUNE_STATE_FILE_H */
