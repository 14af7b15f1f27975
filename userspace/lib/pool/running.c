// SPDX-License-Identifier: GPL-2.0-only
/* Asking the kernel about a pool. */

#include <stdarg.h>
#include <sys/sysmacros.h>

#include "lib/device/device.h"
#include "running.h"

#define MAPPER	"/dev/mapper/"

char **running_names(void)
{
	char **names = mapping_names();
	size_t kept = 0;

	for (size_t i = 0; names[i]; i++) {
		struct mapping mapping = {};

		if (mapping_table(names[i], &mapping) && !strcmp(mapping.type, "aclb"))
			names[kept++] = names[i];
		else
			free(names[i]);
		free(mapping.words);
	}
	names[kept] = NULL;
	return names;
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
	} else {
		running_close(pool);
	}
	free(table.words);
	return found;
}

bool running_exists(const char *name_or_uuid)
{
	char **names = running_names();
	bool found = false;

	for (char **name = names; *name && !found; name++) {
		struct running pool;

		found = running_find(&pool, *name) &&
			(!strcmp(*name, name_or_uuid) ||
			 !strcmp(running_field(&pool, "uuid").text, name_or_uuid));
		running_close(&pool);
	}
	mapping_names_free(names);
	return found;
}

void running_open(struct running *pool, const char *name)
{
	if (!strncmp(name, MAPPER, strlen(MAPPER)))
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

char *running_path(const struct running *pool, const char *format, ...)
{
	char *relative, *path;
	va_list args;

	va_start(args, format);
	relative = text_of_list(format, args);
	va_end(args);
	path = text_of("/sys/dev/block/%u:%u/aclb/%s", major(pool->mapping.device),
		       minor(pool->mapping.device), relative);
	free(relative);
	return path;
}

/* Takes over @path. */
static u64 read_number(char *path)
{
	char *value = read_value(path);
	u64 number = value ? strtoull(value, NULL, 10) : 0;

	free(value);
	free(path);
	return number;
}

u64 running_member_number(const struct running *pool, unsigned int member, const char *file)
{
	return read_number(running_path(pool, "members/%u/%s", member, file));
}

u64 running_setting_number(const struct running *pool, const char *key)
{
	return read_number(running_path(pool, "%s", key));
}
