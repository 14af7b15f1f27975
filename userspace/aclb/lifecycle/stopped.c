// SPDX-License-Identifier: GPL-2.0-only
/* Names need not be unique among stopped pools, so every one is looked at. */

#include "start.h"
#include "stopped.h"

static bool has_volume(const struct scan *scan, const struct found_pool *pool, const char *name)
{
	bool found = false;

	for (size_t i = 0; i < scan->count && !found; i++) {
		const struct scanned *member = &scan->devices[i];
		struct directory directory __cleanup(directory_free) = {};

		if (!is_member_of(member, pool->uuid.text) ||
		    member->super.events != pool->newest.events)
			continue;
		directory = peek_directory(member->path);
		for (size_t j = 0; j < directory.count; j++)
			found |= !strcmp(directory.volumes[j].name, name);
	}
	return found;
}

/* Either name may be NULL, for any. */
static bool search(struct stopped *stopped, const char *pool_name, const char *volume_name)
{
	const struct scan *scan = &stopped->scan;
	bool found = false;

	if (!scan->devices)
		scan_devices(&stopped->scan, NULL, 0);
	for (size_t i = 0; i < scan->count; i++) {
		char *refusal __autofree = NULL;
		struct found_pool pool;

		if (!leads_a_pool(scan, i))
			continue;
		gather_pool(&pool, scan, &scan->devices[i], &refusal);
		if ((pool_name && !pool_is_called(&pool.newest, pool_name)) ||
		    (volume_name && !has_volume(scan, &pool, volume_name)) ||
		    running_exists(pool.uuid.text))
			continue;
		if (found)
			die("that fits two stopped pools, %s and %s; give %s", pool.uuid.text,
			    stopped->pool.uuid.text, volume_name ? "UUID/NAME" : "the UUID");
		found = true;
		stopped->pool = pool;
		stopped->refusal = refusal;
		refusal = NULL;
	}
	return found;
}

bool stopped_find_instead(struct stopped *stopped, const char *name)
{
	struct running device __cleanup(running_close) = {};

	name = without_mapper(name);
	if (running_find(&device, name) || running_find_volume(&device, name))
		return false;
	if (search(stopped, name, NULL))
		return true;
	if (running_exists(name))
		die("the pool %s is running; give its name", name);
	die("there is no pool called '%s', running or stopped; see 'aclb list'", name);
}

bool stopped_find_volume(struct stopped *stopped, const char *name, const char **volume)
{
	const char *plain = without_mapper(name), *slash = strchr(plain, '/');
	char *pool __autofree = slash ? text_of("%.*s", (int)(slash - plain), plain) : NULL;

	*volume = slash ? slash + 1 : plain;
	if (slash)
		return search(stopped, pool, *volume);
	if (aclb_volume_name_valid(plain) && search(stopped, NULL, plain))
		return true;
	*volume = ACLB_FIRST_NAME;
	return search(stopped, plain, ACLB_FIRST_NAME);
}

void stopped_free(struct stopped *stopped)
{
	scan_free(&stopped->scan);
	free(stopped->refusal);
}

bool stopped_borrow(struct stopped *stopped, struct running *pool)
{
	const struct start_options options = { .in_passing = true };
	const char *name = stopped->pool.newest.name;
	char *cause __autofree = NULL;

	if (stopped->refusal)
		return complain("cannot start %s: %s", name, stopped->refusal);
	if (start_pool(&stopped->pool, &stopped->scan, &options, &cause) == START_DONE)
		return running_find(pool, name);
	return cause && complain("'aclb assemble' would not start %s: %s", name, cause);
}
