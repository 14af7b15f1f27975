// SPDX-License-Identifier: GPL-2.0-only
/* Of a thousand volumes, those that are not running and those that cache most stand for all. */

#include "columns.h"
#include "volume_list.h"

#define MAX_LISTED_VOLUMES	12U
#define NAME_COLUMNS		20
#define ORIGIN_COLUMNS		11
#define FORMAT			"  %s %s %-12s %8s %8s %8s %5s\n"

static int most_notable_first(const void *one, const void *other)
{
	const struct volume_snapshot *a = *(void *const *)one, *b = *(void *const *)other;

	return ORDER(b->state != VOLUME_RUNNING, a->state != VOLUME_RUNNING) ?:
	       ORDER(b->figures[VOLUME_USED_BYTES], a->figures[VOLUME_USED_BYTES]) ?: ORDER(a, b);
}

static void print_row(const struct pool_snapshot *pool, const struct volume_snapshot *volume)
{
	const u64 *figures = volume->figures;
	u64 reads = figures[VOLUME_READ_HITS] + figures[VOLUME_READ_MISSES];

	printf(FORMAT, padded(volume_label(pool, volume), NAME_COLUMNS).text,
	       padded(volume->origin_path ? basename(volume->origin_path) : "-",
		      ORIGIN_COLUMNS).text,
	       volume_way(volume), in_bytes(figures[VOLUME_ORIGIN_BYTES]).text,
	       in_bytes(figures[VOLUME_USED_BYTES]).text,
	       in_bytes(figures[VOLUME_DIRTY_BYTES]).text,
	       in_percent(figures[VOLUME_READ_HITS], reads).text);
}

void print_volume_list(const struct pool_snapshot *pool)
{
	unsigned int count = pool->volumes.count, listed = min(count, MAX_LISTED_VOLUMES);
	const struct volume_snapshot **order __autofree = allocate(count * sizeof(void *));

	if (!count)
		return;
	for (unsigned int i = 0; i < count; i++)
		order[i] = &pool->volumes.list[i];
	if (listed < count)
		qsort(order, count, sizeof(void *), most_notable_first);

	printf("\n" FORMAT, padded("VOLUME", NAME_COLUMNS).text,
	       padded("ORIGIN", ORIGIN_COLUMNS).text, "MODE", "SIZE", "CACHED", "DIRTY", "HITS");
	for (unsigned int i = 0; i < listed; i++)
		print_row(pool, order[i]);
	if (listed < count)
		printf("  and %u more; see 'aclb status VOLUME', --json or 'aclb top'\n",
		       count - listed);
}

void print_in_place_note(const struct pool_snapshot *pool)
{
	for_each_volume(volume, pool) {
		if (!volume->in_place)
			continue;
		puts("  A volume attached in place is write-through, and starts empty after LVM\n"
		     "  reloads it, as for lvextend, a snapshot or a reboot.");
		return;
	}
}
