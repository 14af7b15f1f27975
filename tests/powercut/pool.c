// SPDX-License-Identifier: GPL-2.0-only
/*
 * A pool's life, from blank disks through starts, stops and crashes.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "content.h"
#include "disks.h"
#include "dm.h"
#include "model.h"
#include "pool.h"

#define ORIGIN		0U
#define MIB_SECTORS	2048
#define TEXT_BYTES	1024

const char * const mode_names[NR_MODES] = {
	[WRITETHROUGH] = "writethrough",
	[WRITEBACK] = "writeback",
	[WRITEAROUND] = "writearound",
	[PASSTHROUGH] = "passthrough",
};

/* Moves commit, which could hide a missing flush, so many pools make next to none. */
static const char * const balancings[] = {
	"rebalance predict rebalance_interval 500 rebalance_payback 30 rebalance_budget 50 spill_wait 2000",
	"rebalance greedy rebalance_interval 10 rebalance_payback 0 rebalance_budget 100 spill_wait 0",
	"rebalance off rebalance_interval 500 rebalance_payback 30 rebalance_budget 50 spill_wait 0",
	"rebalance predict rebalance_interval 10 rebalance_payback 0 rebalance_budget 100 spill_wait 1",
	"rebalance predict rebalance_interval 20 rebalance_payback 0 rebalance_budget 100 spill_wait 1",
};

/* Each table counts from zero.  @seen is the part of @total that is the live table's. */
static struct { const char *key; unsigned long long total, seen; } moves[] = {
	{ .key = "moved_blocks" }, { .key = "copied_blocks" }, { .key = "spilled_reads" },
};

static unsigned int create_disk(struct pool *pool, unsigned int sectors, bool discards)
{
	struct rng *rng = &pool->rng;
	bool write_cache = rng_percent(rng, pool->write_cache_percent);
	bool write_zeroes = rng_percent(rng, 75);
	unsigned int latency_us = rng_pick(rng, 0, 50, 200, 600);
	bool interrupts = rng_percent(rng, 70);

	disks_command("create " DISK_NAME " size=%zu write_cache=%d discard=%d write_zeroes=%d",
		      pool->nr_disks, sectors * SECTOR_BYTES, write_cache, discards, write_zeroes);
	disks_command("set " DISK_NAME " latency_us=%u completion=%s seed=%u", pool->nr_disks,
		      latency_us, interrupts ? "mixed" : "task", rng_next(rng));
	return pool->nr_disks++;
}

static int open_origin(int flags)
{
	char path[32];
	int fd;

	snprintf(path, sizeof(path), DISK_PATH, ORIGIN);
	fd = open(path, flags | O_DIRECT);
	if (fd < 0)
		fail("%s: %m", path);
	return fd;
}

/* A member's first MiB is metadata, and one more is the least that it may have. */
void pool_append_blank(struct pool *pool)
{
	unsigned int sectors = 2 * MIB_SECTORS + rng_pick(&pool->rng, 0, 0, 77, 512, 1024);
	unsigned int disk = create_disk(pool, sectors, rng_percent(&pool->rng, 75));

	if (pool->plan.member_options)
		disks_command("set " DISK_NAME " %s", disk, pool->plan.member_options);
	pool->members[pool->nr_members++] = (struct member){ .disk = disk };
	pool->joining = true;
}

void pool_leave_out(struct pool *pool, unsigned int index)
{
	pool->members[index] = pool->members[--pool->nr_members];
}

/* The ranges do not meet, so the two can be set in either order. */
void pool_draw_dirty_marks(struct pool *pool)
{
	pool->dirty_low = rng_between(&pool->rng, 5, 20);
	pool->dirty_high = rng_between(&pool->rng, 25, 95);
}

void pool_set_mode(struct pool *pool, enum mode mode)
{
	pool->plan.mode = mode;
	pool->may_be_dirty |= mode == WRITEBACK;
}

void pool_create(struct pool *pool, const struct plan *plan, unsigned int seed)
{
	struct geometry *geometry = &pool->geometry;
	struct rng *rng = &pool->rng;
	unsigned int members;
	int fd;

	*pool = (struct pool){ .plan = *plan, .rng = rng_from(seed), .fd = -1 };
	members = plan->copies == 2 ? rng_pick(rng, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4) :
				      rng_pick(rng, 1, 1, 2, 2, 3, 4);
	pool->write_cache_percent = rng_pick(rng, 100, 100, 100, 100, 100, 60, 60, 0);
	pool->balancing = balancings[seed % ARRAY_SIZE(balancings)];
	pool_set_mode(pool, plan->mode);
	pool_draw_dirty_marks(pool);

	geometry->block_sectors = rng_pick(rng, 64, 64, 128, 128, 256, 512);
	geometry->cache_sectors = members * MIB_SECTORS;
	/* The length is seldom a multiple of the block. */
	geometry->sectors = 3 * geometry->cache_sectors + MIB_SECTORS + rng_below(rng, 512);
	geometry->hot_first = rng_below(rng, geometry->sectors);
	geometry->discards = rng_percent(rng, 85);

	create_disk(pool, geometry->sectors, geometry->discards);
	model_reset(geometry->sectors);
	fd = open_origin(O_RDWR);
	workload_prefill(fd, geometry);
	close(fd);
	if (plan->origin_options)
		disks_command("set " DISK_NAME " %s", ORIGIN, plan->origin_options);
	while (!plan->linear && pool->nr_members < members)
		pool_append_blank(pool);
}

void pool_destroy(struct pool *pool)
{
	pool_stop(pool);
	while (pool->nr_disks)
		disks_command("destroy " DISK_NAME, --pool->nr_disks);
}

/* A failed resume leaves the device suspended, and its I/O waiting for ever. */
static void release_waiting_io(const struct pool *pool)
{
	if (dm_is_suspended() && !(dm_load("error", pool->geometry.sectors, "") && dm_resume()))
		fail("cannot replace the table with the error target: %m");
}

/* Returns whether the step succeeded before any cut. */
static bool check(bool succeeded, const char *step)
{
	int err = errno;

	if (!disks_powered())
		return false;
	if (!succeeded)
		fail("%s failed: %s; the kernel's log may say why", step, strerror(err));
	return true;
}

static bool resume(const struct pool *pool)
{
	bool resumed = dm_resume();
	int err = errno;

	if (!resumed && disks_powered()) {
		journal_report("resuming failed: %s; the kernel's log may say why", strerror(err));
		/* The process could not exit while its threads wait for the device. */
		if (dm_load("error", pool->geometry.sectors, ""))
			dm_resume();
		journal_exit();
	}
	return disks_powered();
}

static void shuffle_members(struct pool *pool)
{
	/* One draw from the pool's sequence, whether or not a cut left it joining. */
	struct rng rng = rng_from(rng_next(&pool->rng));

	for (unsigned int left = pool->nr_members; left > 1 && !pool->joining; left--) {
		unsigned int pick = rng_below(&rng, left);
		struct member picked = pool->members[pick];

		pool->members[pick] = pool->members[left - 1];
		pool->members[left - 1] = picked;
	}
}

static void write_arguments(const struct pool *pool, FILE *text)
{
	fprintf(text, DISK_PATH " %u", ORIGIN, pool->nr_members);
	/* With no members, that reads as dm-linear's device and offset. */
	if (pool->plan.linear)
		return;
	for (unsigned int i = 0; i < pool->nr_members; i++) {
		if (pool->members[i].missing)
			fputs(" -", text);
		else
			fprintf(text, " " DISK_PATH, pool->members[i].disk);
	}
	fprintf(text, " 20 mode %s dirty_copies %u block_kib %u dirty_high %u dirty_low %u %s",
		mode_names[pool->plan.mode], pool->plan.copies, pool->geometry.block_sectors / 2,
		pool->dirty_high, pool->dirty_low, pool->balancing);
}

static const char *status_value(const char *text, const char *key)
{
	size_t length = strlen(key);

	for (const char *word = text; *word; word += strspn(word, " ")) {
		if (!strncmp(word, key, length) && word[length] == '=')
			return word + length + 1;
		word += strcspn(word, " ");
	}
	fail("the status has no %s: %s", key, text);
}

static void count_moves(const struct pool *pool)
{
	char text[4 * TEXT_BYTES];

	if (pool->fd < 0 || !dm_status(text, sizeof(text)) || !strstr(text, moves[0].key))
		return;
	for (unsigned int i = 0; i < ARRAY_SIZE(moves); i++) {
		unsigned long long now = strtoull(status_value(text, moves[i].key), NULL, 10);

		if (now > moves[i].seen)
			moves[i].total += now - moves[i].seen;
		moves[i].seen = now;
	}
}

static bool activate_table(struct pool *pool)
{
	const char *target = pool->plan.linear ? "linear" : "aclb";
	char arguments[TEXT_BYTES];
	FILE *text = fmemopen(arguments, sizeof(arguments), "w");

	if (!text)
		fail("out of memory");
	shuffle_members(pool);
	write_arguments(pool, text);
	fclose(text);

	count_moves(pool);
	journal_note("%s: 0 %u %s %s", pool->fd < 0 ? "start" : "reload", pool->geometry.sectors,
		     target, arguments);
	if (!check(dm_load(target, pool->geometry.sectors, arguments), "loading the table") ||
	    !resume(pool))
		return false;
	pool->joining = false;
	for (unsigned int i = 0; i < ARRAY_SIZE(moves); i++)
		moves[i].seen = 0;
	return true;
}

/* Neither a cut nor a stop is a reason to call a member failed, or data dirty. */
static void check_start(const struct pool *pool)
{
	struct status status;

	if (pool->plan.linear || !pool_status(pool, &status))
		return;
	journal_note("started: members=%s dirty_bytes=%llu lone_bytes=%llu", status.members,
		     status.dirty_bytes, status.lone_bytes);
	if (status.dirty_bytes && !pool->may_be_dirty)
		fail("data is called dirty, but the pool has not been writing back");
	if (strpbrk(status.members, "F-") && !pool->may_have_failed)
		fail("a healthy member is shown as failed or missing");
}

void pool_start(struct pool *pool)
{
	dm_create();
	pool->created = true;
	if (!activate_table(pool))
		return;
	pool->fd = dm_open();
	check_start(pool);
}

void pool_reload(struct pool *pool)
{
	activate_table(pool);
}

void pool_suspend_and_resume(struct pool *pool)
{
	bool noflush = rng_percent(&pool->rng, 30);

	journal_note("suspend%s, and resume", noflush ? " without flushing" : "");
	if (check(dm_suspend(noflush), "suspending"))
		resume(pool);
}

void pool_message(const char *format, ...)
{
	char text[TEXT_BYTES];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	journal_note("message: %s", text);
	check(dm_message(text), "the message");
}

bool pool_status(const struct pool *pool, struct status *status)
{
	char text[4 * TEXT_BYTES];
	const char *letters;

	if (!check(dm_status(text, sizeof(text)), "reading the status"))
		return false;
	letters = status_value(text, "members");
	if (strcspn(letters, " ") != pool->nr_members)
		fail("the status does not show %u members: %s", pool->nr_members, text);
	snprintf(status->members, pool->nr_members + 1, "%s", letters);
	status->dirty_bytes = strtoull(status_value(text, "dirty_bytes"), NULL, 10);
	status->lone_bytes = strtoull(status_value(text, "lone_bytes"), NULL, 10);
	return true;
}

static void remove_device(struct pool *pool)
{
	if (pool->fd >= 0)
		close(pool->fd);
	pool->fd = -1;
	if (pool->created)
		dm_remove();
	pool->created = false;
}

void pool_stop(struct pool *pool)
{
	bool known_clean = false;
	struct status status;
	unsigned int flush;

	if (pool->fd < 0 || !disks_powered())
		return;
	workload_stop();
	if (pool->plan.linear)
		workload_flush(pool->fd);
	else if (pool->plan.mode != WRITEBACK && pool_status(pool, &status))
		known_clean = !status.dirty_bytes;
	count_moves(pool);

	/* A clean stop promises all that a flush does. */
	journal_note("stop");
	flush = model_begin(OP_FLUSH, 0, 0);
	remove_device(pool);
	if (!disks_powered())
		return;
	model_end(flush);
	if (known_clean)
		pool->may_be_dirty = false;
}

void pool_print_moves(void)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(moves); i++)
		printf(" %s=%llu", moves[i].key, moves[i].total);
}

void pool_crash(struct pool *pool)
{
	unsigned int seed = rng_next(&pool->rng);

	if (disks_powered())
		disks_command("cut %u", seed);
	journal_note("power is off");
	count_moves(pool);
	if (pool->fd >= 0)
		release_waiting_io(pool);
	workload_stop();
	remove_device(pool);
	disks_command("restore");
	model_cut();
	pool->cuts++;
}

void pool_work(struct pool *pool)
{
	struct rng rng = rng_from(rng_next(&pool->rng));

	if (pool->fd >= 0 && disks_powered())
		workload_start(pool->fd, &pool->geometry, &rng);
}

void pool_verify(struct pool *pool, bool origin_too)
{
	struct rng rng = rng_from(rng_next(&pool->rng));
	int origin_fd;

	if (pool->fd < 0 || !disks_powered())
		return;
	origin_fd = origin_too ? open_origin(O_RDONLY) : -1;
	workload_verify(pool->fd, origin_fd, &pool->geometry, &rng);
	if (origin_too)
		close(origin_fd);
}
