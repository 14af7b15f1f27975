// SPDX-License-Identifier: GPL-2.0-only
/* Devices are given by number, which needs no node and no quoting. */

#include <sys/sysmacros.h>

#include "device.h"
#include "tables.h"

/* An aclb-pool device holds no data, but dm wants a length. */
#define BARE_POOL_SECTORS	ACLB_PAGE_SECTORS

static FILE *begin_arguments(struct table_line *line, size_t *size)
{
	FILE *out = open_memstream(&line->arguments, size);

	if (!out)
		die("out of memory");
	return out;
}

static void put_device(FILE *out, dev_t device)
{
	if (device)
		fprintf(out, "%u:%u", major(device), minor(device));
	else
		fputc('-', out);
}

static void end_arguments(FILE *out, const char *options)
{
	unsigned int words = 1;

	if (options && *options) {
		for (const char *letter = options; *letter; letter++)
			words += *letter == ' ';
		fprintf(out, " %u %s", words, options);
	}
	if (fclose(out))
		die("out of memory");
}

struct table_line pool_table_line(const struct pool_table *table)
{
	struct table_line line = { .sectors = BARE_POOL_SECTORS, .type = POOL_TARGET };
	size_t size;
	FILE *out = begin_arguments(&line, &size);

	if (table->origin) {
		line.sectors = table->sectors;
		line.type = FIRST_TARGET;
		put_device(out, table->origin);
		fputc(' ', out);
	}
	fprintf(out, "%u", table->nr_members);
	for (unsigned int i = 0; i < table->nr_members; i++) {
		fputc(' ', out);
		put_device(out, table->members[i]);
	}
	end_arguments(out, table->options);
	return line;
}

struct table_line volume_table_line(const struct volume_table *table)
{
	struct table_line line = { .sectors = table->sectors, .type = VOLUME_TARGET };
	const char *given = table->options ?: "";
	char *options __autofree = table->in_place ?
		text_of("in_place 1%s%s", *given ? " " : "", given) : text_of("%s", given);
	size_t size;
	FILE *out = begin_arguments(&line, &size);

	put_device(out, table->pool);
	fputc(' ', out);
	put_device(out, table->origin);
	fprintf(out, " %s", table->name);
	end_arguments(out, options);
	return line;
}

bool pool_table_parse(struct pool_table *table, const struct mapping *mapping)
{
	char *words __autofree = text_of("%s", mapping->words), *rest = words;

	*table = (struct pool_table){};
	if (!strcmp(mapping->type, FIRST_TARGET)) {
		table->sectors = mapping->sectors;
		table->origin = parse_device(strsep(&rest, " "));
	} else if (strcmp(mapping->type, POOL_TARGET) != 0) {
		return false;
	}
	if (rest)
		table->nr_members = min_t(unsigned long, strtoul(strsep(&rest, " "), NULL, 10),
					  ACLB_MAX_MEMBERS);
	for (unsigned int i = 0; i < table->nr_members; i++)
		table->members[i] = parse_device(strsep(&rest, " "));
	return true;
}

bool volume_table_parse(struct volume_table *table, const struct mapping *mapping)
{
	char *words __autofree = text_of("%s", mapping->words), *rest = words;

	*table = (struct volume_table){};
	if (strcmp(mapping->type, VOLUME_TARGET) != 0)
		return false;
	table->sectors = mapping->sectors;
	table->pool = parse_device(strsep(&rest, " "));
	table->origin = parse_device(strsep(&rest, " "));
	snprintf(table->name, sizeof(table->name), "%s", strsep(&rest, " ") ?: "");
	table->in_place = rest && strstr(rest, " in_place 1");
	return true;
}
