// SPDX-License-Identifier: GPL-2.0-only
/* A setting is read from sysfs, and changed by message. */

#include <sys/stat.h>

#include "keys.h"

struct key {
	const char *scope;	/* NULL for the pool */
	char *subject;
	const char *name;
};

static struct key parse_key(const char *text)
{
	static const char *const scopes[] = { "member", "stream" };
	const char *first = strchr(text, '.'), *last = strrchr(text, '.');

	for (size_t i = 0; i < ARRAY_SIZE(scopes) && first != last; i++)
		if (!strncmp(text, scopes[i], first - text) && !scopes[i][first - text])
			return (struct key){
				scopes[i], text_of("%.*s", (int)(last - first - 1), first + 1),
				last + 1
			};
	return (struct key){ .name = text };
}

char *read_setting(const char *path)
{
	struct stat status;

	if (stat(path, &status) || !S_ISREG(status.st_mode) || !(status.st_mode & 0200))
		return NULL;
	return read_value("%s", path);
}

char *key_read(const struct running *pool, const char *text)
{
	struct key key = parse_key(text);
	const char *folder = pool->folder.text;
	char *path = key.scope ? text_of("%s/%ss/%s/%s", folder, key.scope, key.subject, key.name) :
				 text_of("%s/%s", folder, key.name);
	char *value = strchr(text, '/') ? NULL : read_setting(path);

	free(path);
	free(key.subject);
	return value;
}

bool key_assign(const struct running *pool, const char *text, const char *value)
{
	struct key key = parse_key(text);
	char *subject = mapping_quote(key.subject ? key.subject : "");
	char *name = mapping_quote(key.name), *quoted = mapping_quote(value);
	bool done;

	if (!*name || !*quoted || (key.scope && !*subject))
		done = complain("'%s' cannot be set to '%s': a part is empty", text, value);
	else
		done = mapping_message(pool->name, "%s %s set %s %s", key.scope ? key.scope : "",
				       subject, name, quoted);
	free(quoted);
	free(name);
	free(subject);
	free(key.subject);
	return done;
}
