// SPDX-License-Identifier: GPL-2.0-only
/*
 * A pool's life, from blank disks through starts, stops and crashes.
 */
#include <stdio.h>
#include <string.h>

#include "content.h"
#include "disks.h"
#include "media.h"
#include "pool.h"
#include "table.h"
#include "totals.h"

#define MIB_SECTORS	2048

/* Moves commit, which could hide a missing flush, so many pools make next to none. */
static const char * const balancings[] = {
	"rebalance predict rebalance_interval 500 rebalance_payback 30 rebalance_budget 50 spill_wait 2000",
	"rebalance greedy rebalance_interval 10 rebalance_payback 0 rebalance_budget 100 spill_wait 0",
	"rebalance off rebalance_interval 500 rebalance_payback 30 rebalance_budget 50 spill_wait 0",
	"rebalance predict rebalance_interval 10 rebalance_payback 0 rebalance_budget 100 spill_wait 1",
	"rebalance predict rebalance_interval 20 rebalance_payback 0 rebalance_budget 100 spill_wait 1",
};

/* A price keeps blocks in RAM, and a budget sends overwrites of dirty data to the origin. */
static const char *const pricings[] = {
	"write_price 10 write_budget_mib 0", "write_price 0 write_budget_mib 0",
	"write_price 10 write_budget_mib 0", "write_price 0 write_budget_mib 0",
	"write_price 200 write_budget_mib 0", "write_price 0 write_budget_mib 0",
	"write_price 10 write_budget_mib 200",
};

static unsigned int create_disk(struct pool *pool, unsigned int sectors, bool discards)
{
	struct rng *rng = &pool->rng;
	bool write_cache = rng_percent(rng, pool->write_cache_percent);
	bool fua = rng_percent(rng, 60);
	bool write_zeroes = rng_percent(rng, 75);
	unsigned int latency_us = rng_pick(rng, 0, 50, 200, 600);
	bool interrupts = rng_percent(rng, 70);

	disks_command("create " DISK_NAME
		      " size=%zu write_cache=%d fua=%d discard=%d write_zeroes=%d",
		      pool->nr_disks, sectors * SECTOR_BYTES, write_cache, fua, discards,
		      write_zeroes);
	disks_command("set " DISK_NAME " latency_us=%u completion=%s seed=%u", pool->nr_disks,
		      latency_us, interrupts ? "mixed" : "task", rng_next(rng));
	return pool->nr_disks++;
}

/* A member's first MiB is metadata, and one more is the least that it may have. */
void pool_append_blank(struct pool *pool)
{
	unsigned int sectors = 2 * MIB_SECTORS + rng_pick(&pool->rng, 0, 0, 77, 512, 1024);
	unsigned int disk = create_disk(pool, sectors, rng_percent(&pool->rng, 75));

	if (pool->plan.member_options)
		disks_command("set " DISK_NAME " %s", disk, pool->plan.member_options);
	pool->members[pool->nr_members++] = (struct member){ .disk = disk, .sectors = sectors };
	pool->joining = true;
}

void pool_leave_out(struct pool *pool, unsigned int index)
{
	for (pool->nr_members--; index < pool->nr_members; index++)
		pool->members[index] = pool->members[index + 1];
}

/* The ranges do not meet, so the two can be set in either order. */
void pool_draw_dirty_marks(struct pool *pool)
{
	pool->dirty_low = rng_between(&pool->rng, 5, 20);
	pool->dirty_high = rng_between(&pool->rng, 25, 95);
}

void pool_set_mode(struct pool *pool, struct volume *volume, enum mode mode)
{
	volume->mode = mode;
	pool->may_be_dirty |= mode == WRITEBACK;
}

/* A pool that is planned not to write back has no volume that does. */
static enum mode draw_mode(struct pool *pool)
{
	enum mode other = rng_pick(&pool->rng, WRITETHROUGH, WRITEAROUND, PASSTHROUGH);

	return rng_percent(&pool->rng, 25) && !pool->plan.keep_mode ? other : pool->plan.mode;
}

/* Returns where the next volume begins in the model. */
static unsigned int create_volume(struct pool *pool, unsigned int index, unsigned int first)
{
	static const char * const names[NR_VOLUMES] = { "powercut-a", "powercut-b", "powercut-c" };
	unsigned int least = (pool->geometry.cache_sectors + MIB_SECTORS / 4) * (index ? 1 : 2);
	struct span *span = &pool->geometry.spans[index];
	struct volume *volume = &pool->volumes[index];
	enum kind kind = pool->plan.kind;

	*span = (struct span){ .first = first, .fd = -1 };
	/* The length is seldom a multiple of the block. */
	span->sectors = least + rng_below(&pool->rng, 512);
	span->discards = rng_percent(&pool->rng, 85);
	pool->volume_devices[index].name = names[index];
	*volume = (struct volume){
		.name = names[index],
		.disk = create_disk(pool, span->sectors, span->discards),
		.device = &pool->volume_devices[index],
		.span = span,
		.away = index && kind == FORMAT_1,
	};
	pool_set_mode(pool, volume, index ? draw_mode(pool) : pool->plan.mode);
	if (!index && (kind == WITH_FIRST || kind == FORMAT_1)) {
		volume->name = "-";
		volume->device = &pool->device;
		volume->place = FIRST;
	}
	return first + span->sectors;
}

static void make_format_1(struct pool *pool)
{
	bool witness = pool->plan.witness;

	pool->plan.witness = false;
	pool_start(pool);
	pool_stop(pool);
	pool->plan.witness = witness;
	for (unsigned int i = 0; i < pool->nr_members; i++)
		media_relabel(pool->members[i].disk);
	pool->format = 1;
}

void pool_create(struct pool *pool, const struct plan *plan, unsigned int seed)
{
	struct geometry *geometry = &pool->geometry;
	unsigned int members, sectors = 0;
	struct rng *rng = &pool->rng;

	*pool = (struct pool){
		.plan = *plan, .rng = rng_from(seed), .device.name = "powercut", .format = 2,
	};
	members = plan->copies == 2 ? rng_pick(rng, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4) :
				      rng_pick(rng, 1, 1, 2, 2, 3, 4);
	pool->write_cache_percent = rng_pick(rng, 100, 100, 100, 100, 100, 60, 60, 0);
	pool->balancing = balancings[seed % ARRAY_SIZE(balancings)];
	pool->pricing = pricings[seed % ARRAY_SIZE(pricings)];
	pool->pins = seed % 3 == 0;
	pool->sleeps = seed % 8 == 1;
	/* Most small writes go to cells if they can, and slots need their share of them. */
	pool->paged = rng_percent(rng, 65);
	pool->verify_always = rng_percent(rng, 30);
	/* An idle pool flushes and commits, which could also hide a missing flush. */
	pool->window = rng_pick(rng, SHORTEST_WINDOW, 128);
	pool_draw_dirty_marks(pool);

	geometry->block_sectors = rng_pick(rng, 64, 64, 128, 128, 256, 512);
	geometry->cache_sectors = members * MIB_SECTORS;
	geometry->hot_first = rng_below(rng, geometry->cache_sectors + MIB_SECTORS);
	for (unsigned int i = 0; i < NR_VOLUMES; i++)
		sectors = create_volume(pool, i, sectors);

	model_reset(sectors);
	for_each_volume(volume, pool) {
		volume_prefill(volume);
		if (plan->origin_options)
			disks_command("set " DISK_NAME " %s", volume->disk, plan->origin_options);
	}
	if (plan->witness)
		pool->witness = create_disk(pool, PAGE_SECTORS, false);
	while (plan->kind != LINEAR && pool->nr_members < members)
		pool_append_blank(pool);
	if (plan->kind == FORMAT_1)
		make_format_1(pool);
}

void pool_destroy(struct pool *pool)
{
	pool_stop(pool);
	while (pool->nr_disks)
		disks_command("destroy " DISK_NAME, --pool->nr_disks);
}

bool pool_is_held(const struct pool *pool)
{
	for (unsigned int i = 0; i < NR_VOLUMES; i++)
		if (pool->volume_devices[i].live && pool->volumes[i].place != OUTSIDE)
			return true;
	return false;
}

/* Neither a cut nor a stop is a reason to call a member failed, or data dirty. */
static bool check_start(struct pool *pool)
{
	char listing[DM_TEXT_BYTES];
	struct status status;

	if (!pool_status(pool, &status) || !device_ask(&pool->device, "volumes", listing))
		return false;
	journal_note("started: format=%u members=%s dirty_bytes=%llu lone_bytes=%llu",
		     status.format, status.members, status.dirty_bytes, status.lone_bytes);
	if (status.dirty_bytes && !pool->may_be_dirty)
		fail("data is called dirty, but the pool has not been writing back");
	if (strpbrk(status.members, "F-") && !pool->may_have_failed)
		fail("a healthy member is shown as failed or missing");
	if (status.format != pool->format && !pool->upgrading)
		fail("the pool has format %u, and not %u", status.format, pool->format);
	pool->format = status.format;
	pool->upgrading = false;
	for_each_volume(volume, pool)
		volume_reconcile(volume, listing);
	return true;
}

void pool_start(struct pool *pool)
{
	unsigned int earliest = rng_below(&pool->rng, NR_VOLUMES);

	if (pool->plan.kind != LINEAR && !(table_activate(pool) && check_start(pool)))
		return;
	for (unsigned int i = 0; i < NR_VOLUMES; i++) {
		struct volume *volume = &pool->volumes[(earliest + i) % NR_VOLUMES];

		if (volume->place != FIRST && !volume->away &&
		    !volume_activate(volume, &pool->device))
			return;
	}
	pool->running = true;
}

void pool_reload(struct pool *pool)
{
	table_activate(pool);
}

void pool_activate(struct pool *pool, struct volume *volume)
{
	if (volume->place == FIRST)
		table_activate(pool);
	else
		volume_activate(volume, &pool->device);
}

bool pool_status(const struct pool *pool, struct status *status)
{
	char text[DM_TEXT_BYTES];
	const char *letters;

	if (!device_status(&pool->device, text))
		return false;
	letters = status_value(text, "members");
	if (strcspn(letters, " ") != pool->nr_members)
		fail("the status does not show %u members: %s", pool->nr_members, text);
	snprintf(status->members, pool->nr_members + 1, "%s", letters);
	status->dirty_bytes = status_number(text, "dirty_bytes");
	status->lone_bytes = status_number(text, "lone_bytes");
	status->warming_bytes = status_number(text, "warming_bytes");
	status->scrub_bytes = status_number(text, "scrub_bytes");
	status->unsettled_bytes = status_number(text, "unsettled_bytes");
	status->silent_members = status_number(text, "silent_members");
	status->format = status_number(text, "format");
	return true;
}

static bool stays_clean(struct pool *pool)
{
	struct status status;

	for_each_volume(volume, pool)
		if (volume->mode == WRITEBACK)
			return false;
	return pool->device.live && pool_status(pool, &status) && !status.dirty_bytes;
}

void pool_stop(struct pool *pool)
{
	bool known_clean;

	if (!pool->running || !disks_powered())
		return;
	workload_stop();
	known_clean = stays_clean(pool);
	table_read_counters(pool);

	/* The first volume goes last, since its device is the pool's. */
	for (unsigned int i = NR_VOLUMES; i--;)
		volume_stop(&pool->volumes[i]);
	device_remove(&pool->device);
	pool->running = false;
	if (known_clean && disks_powered())
		pool->may_be_dirty = false;
}

static bool has_all_volumes(struct pool *pool)
{
	for_each_volume(volume, pool)
		if (volume->place == OUTSIDE && !volume->in_doubt)
			return false;
	return true;
}

void pool_crash(struct pool *pool)
{
	unsigned int seed = rng_next(&pool->rng);

	if (disks_powered())
		disks_command("cut %u", seed);
	journal_note("power is off");
	table_read_counters(pool);
	for_each_volume(volume, pool)
		device_release_io(volume->device);
	workload_stop();
	for (unsigned int i = 0; i < NR_VOLUMES; i++) {
		volume_close(&pool->volumes[i]);
		device_remove(&pool->volume_devices[i]);
	}
	device_remove(&pool->device);
	pool->running = false;
	disks_command("restore");
	model_cut();
	pool->cuts++;
	totals[CUTS_WITH_ALL_VOLUMES] += has_all_volumes(pool);
}

void pool_work_on(struct pool *pool, enum focus focus)
{
	struct rng rng = rng_from(rng_next(&pool->rng));

	if (pool->running && disks_powered())
		workload_start(&pool->geometry, focus, &rng);
}

/* It may be refused, as for the mode, the format or lack of room. */
static void change_pins(struct pool *pool)
{
	static const char *const orders[] = { "pin", "pin", "warm", "unpin" };
	const struct volume *volume = &pool->volumes[rng_below(&pool->rng, NR_VOLUMES)];
	unsigned int sectors = rng_between(&pool->rng, 1, pool->geometry.cache_sectors / 8);
	const char *order = orders[rng_below(&pool->rng, ARRAY_SIZE(orders))];
	char message[DM_TEXT_BYTES], answer[DM_TEXT_BYTES];

	if (!volume->device->live || volume->place == OUTSIDE)
		return;
	snprintf(message, sizeof(message), "%s %u %u", order,
		 rng_below(&pool->rng, volume->device->sectors), sectors);
	journal_note("message to %s: %s", volume->device->name, message);
	if (dm_message(volume->device->name, message, answer) && !strcmp(order, "pin"))
		totals[PINS]++;
}

void pool_work(struct pool *pool)
{
	pool_work_on(pool, ANYWHERE);
	if (pool->pins && pool->running && !pool->may_have_failed && disks_powered())
		change_pins(pool);
}

/* The first to be read is the least likely to have been evicted by then. */
void pool_verify(struct pool *pool, bool origin_too)
{
	struct rng rng = rng_from(rng_next(&pool->rng));
	unsigned int earliest = rng_below(&rng, NR_VOLUMES);

	for (unsigned int i = 0; i < NR_VOLUMES && pool->running && disks_powered(); i++)
		volume_verify(&pool->volumes[(earliest + i) % NR_VOLUMES], origin_too,
			      pool->geometry.hot_first, &rng);
	table_read_counters(pool);
}
