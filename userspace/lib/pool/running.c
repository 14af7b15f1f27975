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
		struct pool_table table;

		if (mapping_table(all.texts[i], &mapping) && pool_table_parse(&table, &mapping))
			text_list_add(&pools, "%s", all.texts[i]);
		free(mapping.words);
	}
	return pools;
}

enum kinds { POOLS = 1, VOLUMES = 2 };

static bool find(struct running *device, const char *name, unsigned int kinds)
{
	struct mapping table = {};
	bool found;

	*device = (struct running){};
	found = *name && !strchr(name, '/') && mapping_table(name, &table) &&
		(((kinds & POOLS) && pool_table_parse(&device->table, &table)) ||
		 ((kinds & VOLUMES) && volume_table_parse(&device->volume, &table))) &&
		mapping_status(name, &device->mapping) && !strcmp(device->mapping.type, table.type);
	if (found) {
		device->name = text_of("%s", name);
		device->folder = words_of(SYSFS_BLOCK "aclb", major(device->mapping.device),
					  minor(device->mapping.device));
	} else {
		running_close(device);
	}
	free(table.words);
	return found;
}

bool running_find(struct running *pool, const char *name)
{
	return find(pool, name, POOLS);
}

bool running_find_volume(struct running *volume, const char *name)
{
	return find(volume, name, VOLUMES);
}

bool running_at(struct running *device, dev_t number)
{
	char *name __autofree = device_attribute(number, "dm/name");
	char *suspended __autofree = device_attribute(number, "dm/suspended");

	*device = (struct running){};
	/* Only root may ask dm, so it is not asked about what cannot be ours. */
	return name && (device_has(number, "aclb") || (suspended && *suspended == '1')) &&
	       find(device, name, POOLS | VOLUMES);
}

bool running_pool_of(struct running *pool, const struct running *volume)
{
	char *name __autofree = device_attribute(volume->volume.pool, "dm/name");

	*pool = (struct running){};
	return name && running_find(pool, name);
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
	struct running volume __cleanup(running_close) = {};

	name = without_mapper(name);
	if (running_find(pool, name))
		return;
	if (running_find_volume(&volume, name) && running_pool_of(pool, &volume))
		die("%s is a volume; its pool is %s", name, pool->name);
	die("no pool called '%s' is running", name);
}

void running_open_any(struct running *device, const char *name)
{
	if (!running_find_volume(device, without_mapper(name)))
		running_open(device, name);
}

void running_refresh(struct running *pool)
{
	struct running fresh;

	running_open_any(&fresh, pool->name);
	running_close(pool);
	*pool = fresh;
}

void running_close(struct running *pool)
{
	free(pool->name);
	free(pool->mapping.words);
	*pool = (struct running){};
}

struct field field_in(const char *line, const char *key)
{
	size_t length = strlen(key);
	struct field field = {};

	for (const char *word = line; word && *word; word += strspn(word, " ")) {
		size_t end = strcspn(word, " ");

		if (!strncmp(word, key, length) && word[length] == '=')
			snprintf(field.text, sizeof(field.text), "%.*s", (int)(end - length - 1),
				 word + length + 1);
		word += end;
	}
	return field;
}

u64 number_in(const char *line, const char *key)
{
	return strtoull(field_in(line, key).text, NULL, 10);
}

struct field running_field(const struct running *pool, const char *key)
{
	return field_in(pool->mapping.words, key);
}

u64 running_number(const struct running *pool, const char *key)
{
	return number_in(pool->mapping.words, key);
}

unsigned int running_format(const struct running *pool)
{
	if (!*running_field(pool, "format").text)
		die("the loaded module is older than this command; stop the pools and reload it");
	return running_number(pool, "format");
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
