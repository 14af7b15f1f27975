// SPDX-License-Identifier: GPL-2.0-only
/*
 * The pool's own table: its line, and the counters that end with it.
 */
#include <stdio.h>
#include <string.h>

#include "disks.h"
#include "table.h"
#include "totals.h"

#define POOL_SECTORS 8	/* of an aclb-pool table */

static bool maps_first(const struct pool *pool)
{
	return pool->volumes[0].place == FIRST && !pool->volumes[0].away;
}

static void shuffle_members(struct pool *pool)
{
	/* One draw from the pool's sequence, whether or not a cut left it joining. */
	struct rng rng = rng_from(rng_next(&pool->rng));

	if (pool->joining || pool_is_held(pool))
		return;
	for (unsigned int left = pool->nr_members; left > 1; left--) {
		unsigned int pick = rng_below(&rng, left);
		struct member picked = pool->members[pick];

		pool->members[pick] = pool->members[left - 1];
		pool->members[left - 1] = picked;
	}
}

static bool names_witness(const struct pool *pool)
{
	return pool->plan.witness && pool->format > 1;
}

static void write_arguments(const struct pool *pool, FILE *text)
{
	if (maps_first(pool))
		fprintf(text, DISK_PATH " ", pool->volumes[0].disk);
	fprintf(text, "%u", pool->nr_members);
	for (unsigned int i = 0; i < pool->nr_members; i++) {
		if (pool->members[i].missing)
			fputs(" -", text);
		else
			fprintf(text, " " DISK_PATH, pool->members[i].disk);
	}
	fprintf(text, " %u", names_witness(pool) ? 38 : 36);
	fprintf(text, " mode %s dirty_copies %u block_kib %u dirty_high %u dirty_low %u %s",
		mode_names[pool->volumes[0].mode], pool->plan.copies,
		pool->geometry.block_sectors / 2, pool->dirty_high, pool->dirty_low,
		pool->balancing);
	fprintf(text, " page_ram_mib %s verify %s", pool->paged ? "auto" : "0",
		pool->verify_always ? "always" : "background");
	fprintf(text, " %s sleep_minutes %d", pool->pricing, pool->sleeps);
	/* Scenarios change these for a while, and a cut may leave that saved. */
	fprintf(text, " window %u tick %u member_timeout_ms 5000", pool->window, TICK_MS);
	if (names_witness(pool))
		fprintf(text, " witness " DISK_PATH, pool->witness);
}

static void read_counters(struct pool *pool, bool new_table)
{
	static unsigned long long seen[NR_TOTALS];
	char text[DM_TEXT_BYTES];

	pool->checksum_errors = 0;
	if (!pool->device.live || !dm_status(pool->device.name, text) ||
	    !strstr(text, total_names[MOVED_BLOCKS]))
		return;
	for (enum total total = MOVED_BLOCKS; total <= SPILLED_READS; total++) {
		unsigned long long now = status_number(text, total_names[total]);

		if (now > seen[total] && !new_table)
			totals[total] += now - seen[total];
		seen[total] = now;
	}
	pool->checksum_errors = status_number(text, "checksum_errors");
	if (pool->checksum_errors && !pool->deceived)
		fail("data has failed its checksum, though no member lies: %s", text);
	/* No scenario harms the only copy of dirty data, but a cut takes the mirror away. */
	if (status_number(text, "corrupt_bytes") && (disks_powered() || !pool->deceived))
		fail("dirty data is called corrupt: %s", text);
}

void table_read_counters(struct pool *pool)
{
	read_counters(pool, false);
}

bool table_activate(struct pool *pool)
{
	struct volume *first = maps_first(pool) ? &pool->volumes[0] : NULL;
	char arguments[DM_TEXT_BYTES];
	FILE *text = fmemopen(arguments, sizeof(arguments), "w");

	if (!text)
		fail("out of memory");
	shuffle_members(pool);
	write_arguments(pool, text);
	fclose(text);

	read_counters(pool, false);
	if (!device_activate(&pool->device, first ? "aclb" : "aclb-pool",
			     first ? first->span->sectors : POOL_SECTORS, arguments))
		return false;
	read_counters(pool, true);
	pool->joining = false;
	pool->witnessed = names_witness(pool);
	if (first)
		volume_open(first);
	return true;
}
