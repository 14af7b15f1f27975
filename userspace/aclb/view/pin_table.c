// SPDX-License-Identifier: GPL-2.0-only
/* Each path's figures are the pool's own, so they show what an SSD's loss has taken. */

#include <limits.h>

#include "aclb/pins/pin_list.h"
#include "columns.h"
#include "pin_table.h"

#define ROW	"%s  %9s  %6s  %6s  %s\n"
#define VOLUME_COLUMNS	16

struct table {
	json_object *rows;	/* NULL unless it is for JSON */
	size_t count;
	bool lacking;
};

/* Rounded down, so that 100% means all. */
static struct words share(u64 part, u64 whole)
{
	return words_of("%llu%%", whole ? part * 100 / whole : 100);
}

/* @name is NULL for pins that are in no list.  It is not known how much of those is cached. */
static void add_row(struct table *table, const struct part *part, const char *name,
		    struct coverage coverage)
{
	json_object *row;

	table->lacking |= name && min(coverage.cached, coverage.pinned) < coverage.bytes;
	if (table->rows) {
		row = append_object(table->rows);
		put_text(row, "pool", part->pool.name);
		put_text(row, "volume", volume_title(&part->pool, &part->volume));
		put_text(row, "path", name);
		put_number(row, "bytes", coverage.bytes, true);
		put_number(row, "pinned_bytes", coverage.pinned, true);
		put_number(row, "cached_bytes", coverage.cached, name);
		return;
	}
	if (!table->count++)
		printf(ROW, padded("Volume", VOLUME_COLUMNS).text, "Size", "Pinned", "Cached",
		       "Path");
	printf(ROW, padded(volume_title(&part->pool, &part->volume), VOLUME_COLUMNS).text,
	       in_bytes(coverage.bytes).text, share(coverage.pinned, coverage.bytes).text,
	       name ? share(coverage.cached, coverage.bytes).text : "-",
	       name ? clipped(name, UINT_MAX).text : "(pinned by message, or on another host)");
}

static struct coverage coverage_of(const struct part *part, json_object *list, const char *name)
{
	struct ranges ranges __cleanup(ranges_free) = pin_list_ranges(part, list, name);

	return part_coverage(part, &ranges);
}

static void add_volume(struct table *table, const struct part *part)
{
	json_object *list __cleanup(json_free) = NULL;
	u64 listed;

	if (!*running_field(&part->pool, "pinned_bytes").text)
		return;
	list = pin_list_read(part);
	json_object_object_foreach(list, name, value) {
		(void)value;
		add_row(table, part, name, coverage_of(part, list, name));
	}
	listed = coverage_of(part, list, NULL).pinned;
	if (part->volume.pinned_bytes > listed)
		add_row(table, part, NULL, (struct coverage){
			.bytes = part->volume.pinned_bytes - listed,
			.pinned = part->volume.pinned_bytes - listed,
		});
}

static void print_shares(const struct selection *volumes)
{
	const char *last = "";
	const struct part *part;

	for_each_part(part, volumes) {
		u64 pinned = running_number(&part->pool, "pinned_bytes");

		if (pinned && strcmp(last, part->pool.name) != 0)
			printf("%s has %s pinned, and can have %s.\n", part->pool.name,
			       in_bytes(pinned).text, in_bytes(part_pin_limit(part)).text);
		last = part->pool.name;
	}
}

void print_pins(bool json)
{
	struct selection volumes __cleanup(selection_free) = selection_of_volumes();
	json_object *root = json ? made(json_object_new_object()) : NULL;
	struct table table = { .rows = json ? put_array(root, "pins") : NULL };
	const struct part *part;

	for_each_part(part, &volumes)
		add_volume(&table, part);
	if (json) {
		print_json(root);
		return;
	}
	puts(table.count ? "" : "Nothing is pinned on the volumes that run.");
	print_shares(&volumes);
	if (table.lacking)
		puts("To fetch what a path lacks, pin it again.");
}
