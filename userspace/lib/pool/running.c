// SPDX-License-Identifier: GPL-2.0-only
/* Asking the kernel about a pool. */

#include <stdarg.h>
#include <sys/sysmacros.h>

#include "lib/device/device.h"
#include "running.h"

#define MAPPER	"/dev/mapper/"

struct text_list running_names(void)
{
	struct text_list all = mapping_names(), pools = {};

	for (size_t i = 0; i < all.count; i++) {
		struct mapping mapping = {};

		if (mapping_table(all.texts[i], &mapping) && !strcmp(mapping.type, "aclb"))
			text_list_add(&pools, "%s", all.texts[i]);
		free(mapping.words);
	}
	text_list_clear(&all);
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
	struct text_list names = running_names();
	bool found = false;

	for (size_t i = 0; i < names.count && !found; i++) {
		struct running pool;

		found = running_find(&pool, names.texts[i]) &&
			(!strcmp(pool.name, name_or_uuid) ||
			 !strcmp(running_field(&pool, "uuid").text, name_or_uuid));
		running_close(&pool);
	}
	text_list_clear(&names);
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
