// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>

#include "lib/util/state.h"
#include "state_file.h"

json_object *state_file_read(const struct state_file *file, const struct steered *pool)
{
	char *path __autofree = state_path(pool->uuid.text, file->kind);

	return state_read(path);
}

bool state_file_write(struct state_file *file, const struct steered *pool, json_object *state)
{
	char *path __autofree = state_path(pool->uuid.text, file->kind);
	bool done = pool->dry_run || state_write(path, state);

	if (!done && !file->failing)
		complain("cannot save %s: %s", path, strerror(errno));
	file->failing = !done;
	return done;
}
