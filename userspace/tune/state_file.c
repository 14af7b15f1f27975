// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/util/file.h"
#include "state_file.h"

#define FOLDER	"/var/lib/aclb"

static char *path_of(const struct state_file *file, const struct steered *pool)
{
	return text_of(FOLDER "/%s.%s.json", pool->uuid.text, file->kind);
}

json_object *state_file_read(const struct state_file *file, const struct steered *pool)
{
	char *path __autofree = path_of(file, pool);
	json_object *state = json_object_from_file(path);

	if (!json_object_is_type(state, json_type_object)) {
		if (!access(path, F_OK))
			complain("%s cannot be read or is damaged: going on without it", path);
		json_object_put(state);
		state = made(json_object_new_object());
	}
	return state;
}

bool state_file_write(struct state_file *file, const struct steered *pool, json_object *state)
{
	char *path __autofree = NULL;
	bool done;

	if (pool->dry_run)
		return true;
	path = path_of(file, pool);
	mkdir(FOLDER, 0755);
	if (json_object_object_length(state))
		done = replace_file(path, json_object_to_json_string(state));
	else
		done = remove_file(path);
	if (!done && !file->failing)
		complain("cannot save %s: %s", path, strerror(errno));
	file->failing = !done;
	return done;
}
