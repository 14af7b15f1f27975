// SPDX-License-Identifier: GPL-2.0-only
/* It is JSON, and is replaced as a whole. */

#include <sys/stat.h>
#include <unistd.h>

#include "file.h"
#include "state.h"

#define FOLDER	"/var/lib/aclb"

char *state_path(const char *uuid, const char *kind)
{
	return text_of(FOLDER "/%s.%s.json", uuid, kind);
}

json_object *state_read(const char *path)
{
	json_object *state = json_object_from_file(path);

	if (json_object_is_type(state, json_type_object))
		return state;
	if (!access(path, F_OK))
		complain("%s cannot be read or is damaged: going on without it", path);
	json_object_put(state);
	return made(json_object_new_object());
}

bool state_write(const char *path, json_object *state)
{
	if (!json_object_object_length(state))
		return remove_file(path);
	mkdir(FOLDER, 0755);
	return replace_file(path, json_object_to_json_string(state));
}
