// SPDX-License-Identifier: GPL-2.0-only
/*
 * A JSON file for each pool.  It says when it expires, so that a daemon that was
 * killed or hangs does not go on claiming that objectives are met.
 */

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/util/file.h"
#include "lib/util/json_put.h"
#include "verdicts.h"

#define HOLD_INTERVALS	3
#define GRACE_SECONDS	2	/* for a busy host, when the interval is short */

static const char *const objective_names[NR_OBJECTIVE_KINDS] = { "hit_ratio", "latency" };

const char *const standing_names[NR_STANDINGS] = {
	"idle", "met", "missed", "crowded", "unreachable",
};

static char *path_of(const char *uuid)
{
	return text_of(RUN_FOLDER "/%s.verdicts", uuid);
}

void put_verdict(json_object *object, const struct verdict *verdict)
{
	bool idle = verdict->standing == STANDING_IDLE;

	put_text(object, "name", verdict->tenant);
	put_text(object, "objective", objective_names[verdict->objective.kind]);
	put_decimal(object, "target", verdict->objective.value, true);
	put_decimal(object, "measured", verdict->measured, verdict->measured >= 0);
	put(object, "met",
	    idle ? NULL : made(json_object_new_boolean(verdict->standing == STANDING_MET)));
	put_text(object, "standing", standing_names[verdict->standing]);
	put(object, "priority", made(json_object_new_int(verdict->priority)));
	put_number(object, "phase", verdict->phase, verdict->phase);
	put_number(object, "wanted_bytes", verdict->wanted_bytes, true);
}

bool verdicts_publish(const char *uuid, const struct verdicts *verdicts, double interval)
{
	static int last_error;
	struct json_object *root __cleanup(json_free) = made(json_object_new_object());
	json_object *tenants = put_array(root, "tenants");
	char *path __autofree = path_of(uuid);
	int error;

	put_decimal(root, "expires", now() + HOLD_INTERVALS * interval + GRACE_SECONDS, true);
	for (size_t i = 0; i < verdicts->count; i++)
		put_verdict(append_object(tenants), &verdicts->list[i]);
	mkdir(RUN_FOLDER, 0755);
	error = replace_file(path, json_object_to_json_string(root)) ? 0 : errno;
	/* Not again in every interval. */
	if (error && error != last_error)
		complain("cannot write %s: %s", path, strerror(error));
	last_error = error;
	return !error;
}

void verdicts_withdraw(const char *uuid)
{
	char *path __autofree = path_of(uuid);

	unlink(path);
}

/* The index among @names of the text at @key, or -1. */
static int get_choice(json_object *object, const char *key, const char *const *names, int count)
{
	const char *text = json_object_get_string(json_object_object_get(object, key));

	return text ? match_string(names, count, text) : -1;
}

static bool get_verdict(json_object *object, struct verdict *verdict)
{
	const char *name = json_object_get_string(json_object_object_get(object, "name"));
	int kind = get_choice(object, "objective", objective_names, NR_OBJECTIVE_KINDS);
	int standing = get_choice(object, "standing", standing_names, NR_STANDINGS);
	json_object *measured = json_object_object_get(object, "measured");

	if (!name || kind < 0 || standing < 0)
		return false;
	*verdict = (struct verdict){
		.tenant = text_of("%s", name),
		.objective.kind = kind,
		.objective.value = json_object_get_double(json_object_object_get(object, "target")),
		.priority = json_object_get_int(json_object_object_get(object, "priority")),
		.measured = measured ? json_object_get_double(measured) : -1,
		.phase = json_object_get_int(json_object_object_get(object, "phase")),
		.wanted_bytes =
			json_object_get_uint64(json_object_object_get(object, "wanted_bytes")),
		.standing = standing,
	};
	return true;
}

struct verdicts verdicts_read(const char *uuid)
{
	char *path __autofree = path_of(uuid);
	struct json_object *root __cleanup(json_free) = json_object_from_file(path);
	json_object *tenants = json_object_object_get(root, "tenants");
	struct verdicts verdicts = {};

	if (json_object_is_type(tenants, json_type_array) &&
	    json_object_get_double(json_object_object_get(root, "expires")) > now()) {
		size_t count = json_object_array_length(tenants);

		verdicts.list = allocate(count * sizeof(*verdicts.list));
		for (size_t i = 0; i < count; i++)
			verdicts.count += get_verdict(json_object_array_get_idx(tenants, i),
						      &verdicts.list[verdicts.count]);
	}
	return verdicts;
}

void verdicts_free(struct verdicts *verdicts)
{
	for (size_t i = 0; i < verdicts->count; i++)
		free(verdicts->list[i].tenant);
	free(verdicts->list);
	*verdicts = (struct verdicts){};
}
