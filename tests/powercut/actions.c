// SPDX-License-Identifier: GPL-2.0-only
/*
 * The actions that the scenarios and the soak are made of.
 */
#include <string.h>
#include <unistd.h>

#include "actions.h"
#include "disks.h"

/* The journal's watchdog ends a wait that is too long. */
static bool await(const struct pool *pool, bool (*reached)(const struct status *status),
		  const char *goal, struct status *status)
{
	journal_note("wait until %s", goal);
	while (pool_status(pool, status)) {
		if (reached(status))
			return true;
		usleep(3000);
	}
	return false;
}

static bool is_clean(const struct status *status)
{
	return !status->dirty_bytes;
}

static bool is_mirrored(const struct status *status)
{
	return !status->lone_bytes;
}

static bool is_drained(const struct status *status)
{
	return !strchr(status->members, 'D');
}

static bool empty_member(const struct pool *pool, unsigned int index)
{
	struct status status;

	pool_message("member %u drain", index);
	if (!await(pool, is_drained, "no member is draining", &status))
		return false;
	if (status.members[index] != 'E')
		fail("the drain of member %u ended with members=%s", index, status.members);
	return true;
}

static void drop_inactive(struct pool *pool)
{
	unsigned int listed = pool->nr_members;
	struct status status;

	if (!await(pool, is_drained, "no member is draining", &status))
		return;
	for (unsigned int index = listed; index--;)
		if (status.members[index] != 'A')
			pool_leave_out(pool, index);
	if (pool->nr_members != listed)
		pool_reload(pool);
	pool->may_have_failed = false;
}

void action_mend(struct pool *pool, unsigned int wanted)
{
	struct status status;

	drop_inactive(pool);
	if (pool->nr_members == MAX_MEMBERS && empty_member(pool, 0))
		drop_inactive(pool);
	while (pool->nr_members < wanted)
		action_add(pool);
	if (pool->plan.copies == 2)
		await(pool, is_mirrored, "no dirty data is lone", &status);
}

void action_reload(struct pool *pool)
{
	if (rng_percent(&pool->rng, 30)) {
		pool_suspend_and_resume(pool);
		return;
	}
	pool_draw_dirty_marks(pool);
	pool_reload(pool);
}

void action_change_settings(struct pool *pool)
{
	static const char * const placements[] = {
		"adaptive", "distribution", "greedy", "random", "round-robin",
	};

	pool_draw_dirty_marks(pool);
	pool_message("set dirty_high %u", pool->dirty_high);
	pool_message("set dirty_low %u", pool->dirty_low);
	pool_message("set placement %s", placements[rng_below(&pool->rng, ARRAY_SIZE(placements))]);
}

/* Changes to and from write-back have the most to get wrong. */
void action_change_mode(struct pool *pool)
{
	enum mode mode = (pool->plan.mode + rng_between(&pool->rng, 1, NR_MODES - 1)) % NR_MODES;

	if (pool->plan.mode != WRITEBACK && rng_percent(&pool->rng, 60))
		mode = WRITEBACK;
	pool_set_mode(pool, mode);
	if (rng_percent(&pool->rng, 70))
		pool_message("set mode %s", mode_names[mode]);
	else
		pool_reload(pool);
}

void action_clean(struct pool *pool)
{
	struct status status;

	pool_message("clean");
	workload_wait(rng_magnitude(&pool->rng, 7));
	workload_stop();
	/* The first request need not cover what was written after it. */
	pool_message("clean");
	await(pool, is_clean, "nothing is dirty", &status);
	pool_verify(pool, true);
}

void action_add(struct pool *pool)
{
	pool_append_blank(pool);
	pool_reload(pool);
}

void action_drain(struct pool *pool)
{
	unsigned int index = rng_below(&pool->rng, pool->nr_members);
	unsigned int afterwards = rng_below(&pool->rng, 4);

	if (!empty_member(pool, index) || afterwards == 0)
		return;
	if (afterwards == 1) {
		pool->members[index].missing = true;
		pool->may_have_failed = true;
	} else {
		pool_leave_out(pool, index);
	}
	/* Otherwise it is the next start that finds the member gone. */
	if (afterwards == 3)
		pool_reload(pool);
}

bool action_may_kill(const struct pool *pool)
{
	return pool->plan.copies == 2 || !pool->may_be_dirty;
}

unsigned int action_kill(struct pool *pool)
{
	static const char * const faults[] = { "all", "all", "all", "write", "flush", "read" };
	unsigned int index = rng_below(&pool->rng, pool->nr_members);

	pool->may_have_failed = true;
	disks_command("set " DISK_NAME " fail=%s", pool->members[index].disk,
		      faults[rng_below(&pool->rng, ARRAY_SIZE(faults))]);
	return index;
}

unsigned int action_sicken(struct pool *pool)
{
	/* The table ends before sector 2560. */
	static const char * const faults[] = {
		"fail=write,flush status=target",
		"fail=write,flush status=target",
		"fail=write@2560+1000000 status=medium",
		"fail=write@2560+1000000 status=nospc",
		"fail=all status=path fail_count=12",
	};
	unsigned int index = rng_below(&pool->rng, pool->nr_members);

	pool->may_have_failed = true;
	disks_command("set " DISK_NAME " %s", pool->members[index].disk,
		      faults[rng_below(&pool->rng, ARRAY_SIZE(faults))]);
	return index;
}

/* The workload may never send the member the kind of I/O that fails. */
void action_await_failure(struct pool *pool, unsigned int index)
{
	struct status status;

	workload_wait(100);
	if (pool_status(pool, &status) && status.members[index] != 'F')
		pool_message("member %u fail", index);
	journal_note("wait until member %u has failed", index);
	while (pool_status(pool, &status) && status.members[index] != 'F')
		usleep(3000);
}

void action_revive(const struct pool *pool, unsigned int index)
{
	disks_command("set " DISK_NAME " fail=none status=medium fail_count=0",
		      pool->members[index].disk);
}
