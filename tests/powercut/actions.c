// SPDX-License-Identifier: GPL-2.0-only
/*
 * The actions that the scenarios and the soak are made of.
 */
#include <string.h>
#include <unistd.h>

#include "actions.h"
#include "content.h"
#include "disks.h"
#include "media.h"

#define HURRIED_TICK_MS 2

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

static bool is_scrubbed(const struct status *status)
{
	return !status->scrub_bytes;
}

static bool is_settled(const struct status *status)
{
	return !status->unsettled_bytes && !status->warming_bytes;
}

static bool empty_member(const struct pool *pool, unsigned int index)
{
	struct status status;

	device_message(&pool->device, "member %u drain", index);
	if (!await(pool, is_drained, "no member is draining", &status))
		return false;
	if (status.members[index] != 'E')
		fail("the drain of member %u ended with members=%s", index, status.members);
	return true;
}

static bool changes_by_message(struct pool *pool)
{
	return (rng_percent(&pool->rng, 50) && pool->format > 1) || pool_is_held(pool);
}

static void remove_member(struct pool *pool, unsigned int index, bool by_message)
{
	pool_leave_out(pool, index);
	if (by_message)
		device_message(&pool->device, "member %u remove", index);
}

static void drop_inactive(struct pool *pool)
{
	bool by_message = changes_by_message(pool);
	unsigned int listed = pool->nr_members;
	struct status status;

	if (!await(pool, is_drained, "no member is draining", &status))
		return;
	for (unsigned int index = listed; index--;)
		if (status.members[index] != 'A')
			remove_member(pool, index, by_message);
	if (pool->nr_members != listed && !by_message)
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

/* A pool of format 1 has only its first. */
static struct volume *draw_volume(struct pool *pool)
{
	unsigned int index = rng_below(&pool->rng, NR_VOLUMES);

	return &pool->volumes[pool->volumes[index].away ? 0 : index];
}

void action_reload(struct pool *pool)
{
	struct volume *volume = draw_volume(pool);
	bool whole_pool = rng_percent(&pool->rng, 40) && pool->device.live;

	pool_draw_dirty_marks(pool);
	if (rng_percent(&pool->rng, 30))
		device_suspend_and_resume(whole_pool ? &pool->device : volume->device,
					  rng_percent(&pool->rng, 30));
	else if (whole_pool)
		pool_reload(pool);
	else
		pool_activate(pool, volume);
}

void action_change_settings(struct pool *pool)
{
	static const char * const placements[] = {
		"adaptive", "distribution", "greedy", "random", "round-robin",
	};

	pool_draw_dirty_marks(pool);
	device_message(&pool->device, "set dirty_high %u", pool->dirty_high);
	device_message(&pool->device, "set dirty_low %u", pool->dirty_low);
	device_message(&pool->device, "set placement %s",
		       placements[rng_below(&pool->rng, ARRAY_SIZE(placements))]);
}

/* Changes to and from write-back have the most to get wrong. */
void action_change_mode(struct pool *pool)
{
	struct volume *volume = draw_volume(pool);
	enum mode mode = (volume->mode + rng_between(&pool->rng, 1, NR_MODES - 1)) % NR_MODES;

	if (volume->mode != WRITEBACK && rng_percent(&pool->rng, 60))
		mode = WRITEBACK;
	pool_set_mode(pool, volume, mode);
	if (rng_percent(&pool->rng, 70) && volume->place != IN_PLACE)
		device_message(volume->device, "set mode %s", mode_names[mode]);
	else
		pool_activate(pool, volume);
}

void action_clean_now(struct pool *pool)
{
	struct status status;

	device_message(&pool->device, "clean");
	await(pool, is_clean, "nothing is dirty", &status);
}

void action_clean(struct pool *pool)
{
	device_message(&pool->device, "clean");
	workload_wait(rng_magnitude(&pool->rng, 7));
	workload_stop();
	/* The first request need not cover what was written after it. */
	action_clean_now(pool);
	pool_verify(pool, true);
}

void action_verify_always(struct pool *pool)
{
	pool->verify_always = true;
	device_message(&pool->device, "set verify always");
}

/* The workload would throttle it. */
void action_scrub(struct pool *pool)
{
	struct status status;

	workload_stop();
	device_message(&pool->device, "scrub");
	await(pool, is_scrubbed, "the scrub has ended", &status);
}

void action_hasten_idling(struct pool *pool)
{
	device_message(&pool->device, "set window %u", SHORTEST_WINDOW);
	device_message(&pool->device, "set tick %u", HURRIED_TICK_MS);
}

/* The status does not show the marks, so what comes next may meet their clearing. */
void action_settle(struct pool *pool)
{
	struct status status;

	workload_stop();
	action_hasten_idling(pool);
	await(pool, is_settled, "all has settled", &status);
	usleep(1000 * rng_between(&pool->rng, 10, 80));
	device_message(&pool->device, "set tick %u", TICK_MS);
	device_message(&pool->device, "set window %u", pool->window);
}

void action_make_pair(struct pool *pool)
{
	action_mend(pool, 2);
	while (pool->nr_members > 2 && empty_member(pool, 0))
		action_mend(pool, 2);
}

void action_add(struct pool *pool)
{
	pool_append_blank(pool);
	if (!changes_by_message(pool))
		pool_reload(pool);
	else if (device_message(&pool->device, "add " DISK_PATH, pool->nr_disks - 1))
		pool->joining = false;
}

void action_drain(struct pool *pool)
{
	unsigned int index = rng_below(&pool->rng, pool->nr_members);

	if (empty_member(pool, index) && rng_percent(&pool->rng, 75))
		drop_inactive(pool);
}

void action_unplug(struct pool *pool)
{
	unsigned int index = rng_below(&pool->rng, pool->nr_members);

	if (!empty_member(pool, index))
		return;
	if (rng_percent(&pool->rng, 50)) {
		pool->members[index].missing = true;
		pool->may_have_failed = true;
	} else {
		pool_leave_out(pool, index);
	}
}

/* A member's table may then take more room, which moves its slots. */
void action_grow(struct pool *pool)
{
	unsigned int index = rng_below(&pool->rng, pool->nr_members);
	struct member *member = &pool->members[index];

	member->sectors += rng_pick(&pool->rng, 1024, 2048, 16384);
	disks_command("set " DISK_NAME " size=%zu", member->disk, member->sectors * SECTOR_BYTES);
	if (empty_member(pool, index) && device_message(&pool->device, "member %u grow", index))
		device_message(&pool->device, "member %u activate", index);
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

unsigned int action_hang(struct pool *pool)
{
	unsigned int index = rng_below(&pool->rng, pool->nr_members);

	pool->may_have_failed = true;
	disks_command("set " DISK_NAME " %s=all", pool->members[index].disk,
		      rng_percent(&pool->rng, 70) ? "hold" : "hold_done");
	return index;
}

/* With only a few slots bad, a member is repaired and not drained. */
unsigned int action_lie(struct pool *pool)
{
	unsigned int index = rng_below(&pool->rng, pool->nr_members), first, count;

	media_find_slots(pool->members[index].disk, &first, &count);
	if (rng_percent(&pool->rng, 30)) {
		first += rng_below(&pool->rng, count - count / 4);
		count /= 4;
	}
	pool->deceived = true;
	disks_command("set " DISK_NAME " lie=read@%u+%u", pool->members[index].disk, first, count);
	return index;
}

void action_rot(struct pool *pool)
{
	unsigned int index = rng_below(&pool->rng, pool->nr_members);

	workload_stop();
	for_each_volume(volume, pool)
		workload_flush(volume->span);
	device_message(&pool->device, "set rebalance off");
	action_scrub(pool);
	action_settle(pool);
	pool->deceived = true;
	media_rot(pool->members[index].disk, rng_pick(&pool->rng, 1, 20, 100, 100), &pool->rng);
}

/* The workload may never send the member the kind of I/O that fails. */
void action_await_failure(struct pool *pool, unsigned int index)
{
	struct status status;

	workload_wait(100);
	if (pool_status(pool, &status) && status.members[index] != 'F')
		device_message(&pool->device, "member %u fail", index);
	journal_note("wait until member %u has failed", index);
	while (pool_status(pool, &status) && status.members[index] != 'F')
		usleep(3000);
}

void action_revive(const struct pool *pool, unsigned int index)
{
	disks_command("set " DISK_NAME " fail=none status=medium fail_count=0 %s",
		      pool->members[index].disk, "lie=none hold=none hold_done=none");
}
