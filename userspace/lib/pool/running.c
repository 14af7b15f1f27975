// SPDX-License-Identifier: GPL-2.0-only
/* A setting is read from sysfs, and changed by message. */

#include <stdarg.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "lib/device/device.h"
#include "running.h"

struct text_list running_names(void)
{
	struct text_list all __cleanup(text_list_clear) = mapping_names(), pools = {};

	for (size_t i = 0; i < all.count; i++) {
		struct mapping mapping = {};

		if (mapping_table(all.texts[i], &mapping) && !strcmp(mapping.type, "aclb"))
			text_list_add(&pools, "%s", all.texts[i]);
		free(mapping.words);
	}
	return pools;
}

static void parse_table(struct pool_table *table, struct mapping *mapping)
{
	char *rest = mapping->words;

	table->sectors = mapping->sectors;
	table->origin = parse_device(strsep(&rest, " "));
	table->nr_members = rest ? min(strtoul(strsep(&rest, " "), NULL, 10), 64UL) : 0;
	for (unsigned int i = 0; i < table->nr_members; i++)
		table->members[i] = parse_device(strsep(&rest, " "));
}

bool running_find(struct running *pool, const char *name)
{
	struct mapping table = {};
	bool found;

	*pool = (struct running){};
	found = mapping_table(name, &table) && !strcmp(table.type, "aclb") &&
		mapping_status(name, &pool->mapping) && !strcmp(pool->mapping.type, "aclb");
	if (found) {
		parse_table(&pool->table, &table);
		pool->name = text_of("%s", name);
		pool->folder = words_of(SYSFS_BLOCK "aclb", major(pool->mapping.device),
					minor(pool->mapping.device));
	} else {
		running_close(pool);
	}
	free(table.words);
	return found;
}

bool running_exists(const char *name_or_uuid)
{
	struct text_list names __cleanup(text_list_clear) = running_names();
	bool found = false;

	for (size_t i = 0; i < names.count && !found; i++) {
		struct running pool __cleanup(running_close) = {};

		found = running_find(&pool, names.texts[i]) &&
			(!strcmp(pool.name, name_or_uuid) ||
			 !strcmp(running_field(&pool, "uuid").text, name_or_uuid));
	}
	return found;
}

void running_open(struct running *pool, const char *name)
{
	if (starts_with(name, MAPPER))
		name += strlen(MAPPER);
	if (!*name || strchr(name, '/') || !running_find(pool, name))
		die("no pool called '%s' is running", name);
}

void running_refresh(struct running *pool)
{
	struct running fresh;

	running_open(&fresh, pool->name);
	running_close(pool);
	*pool = fresh;
}

void running_close(struct running *pool)
{
	free(pool->name);
	free(pool->mapping.words);
	*pool = (struct running){};
}

struct field running_field(const struct running *pool, const char *key)
{
	size_t length = strlen(key);
	struct field field = {};

	for (const char *word = pool->mapping.words; word && *word; word += strspn(word, " ")) {
		size_t end = strcspn(word, " ");

		if (!strncmp(word, key, length) && word[length] == '=')
			snprintf(field.text, sizeof(field.text), "%.*s", (int)(end - length - 1),
				 word + length + 1);
		word += end;
	}
	return field;
}

u64 running_number(const struct running *pool, const char *key)
{
	return strtoull(running_field(pool, key).text, NULL, 10);
}

u64 running_setting_number(const struct running *pool, const char *key)
{
	return (u64)max(read_number("%s/%s", pool->folder.text, key), 0.0);
}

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
	char *subject __autofree = key.subject;
	char *path __autofree = key.scope ?
		text_of("%s/%ss/%s/%s", folder, key.scope, subject, key.name) :
		text_of("%s/%s", folder, key.name);

	return strchr(text, '/') ? NULL : read_setting(path);
}

bool key_assign(const struct running *pool, const char *text, const char *value)
{
	struct key key = parse_key(text);
	char *subject __autofree = mapping_quote(key.subject ? key.subject : "");
	char *name __autofree = mapping_quote(key.name), *quoted __autofree = mapping_quote(value);
	bool done;

	if (!*name || !*quoted || (key.scope && !*subject))
		done = complain("'%s' cannot be set to '%s': a part is empty", text, value);
	else
		done = mapping_message(pool->name, "%s %s set %s %s", key.scope ? key.scope : "",
				       subject, name, quoted);
	free(key.subject);
	return done;
}
