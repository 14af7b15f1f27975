// SPDX-License-Identifier: GPL-2.0-only
/*
 * Cuts that fall while members die, hang or lie.
 */
#include <unistd.h>

#include "actions.h"
#include "cut.h"
#include "disks.h"
#include "faults.h"
#include "media.h"
#include "table.h"
#include "totals.h"

#define SILENCE_MS	40
#define PATIENCE_MS	1000	/* for what a hanging member may prevent */

/* The member comes back with the power, whether or not its failure was recorded. */
static void cut_fault(struct pool *pool, unsigned int (*fault)(struct pool *pool))
{
	unsigned int index;

	action_mend(pool, 2);
	warm_up(pool);
	index = fault(pool);
	arm(pool, MIDDLE);
	workload_wait(150);
	pool_crash(pool);
	action_revive(pool, index);
	recover(pool);
}

void cut_kill(struct pool *pool)
{
	cut_fault(pool, action_kill);
}

void cut_sick(struct pool *pool)
{
	cut_fault(pool, action_sicken);
}

static void expect_failed(const struct pool *pool, unsigned int disk)
{
	struct status status;

	if (!pool_status(pool, &status))
		return;
	for (unsigned int i = 0; i < pool->nr_members; i++)
		if (pool->members[i].disk == disk && status.members[i] != 'F')
			fail("stale member %u is not shown as failed: members=%s", i,
			     status.members);
}

void cut_stale(struct pool *pool)
{
	unsigned int index, disk;

	action_mend(pool, 2);
	warm_up(pool);
	index = action_kill(pool);
	disk = pool->members[index].disk;
	action_await_failure(pool, index);
	work(pool, 200);
	pool_stop(pool);
	action_revive(pool, index);
	recover(pool);
	expect_failed(pool, disk);
	cut_load(pool);
	expect_failed(pool, disk);
}

void cut_lose(struct pool *pool)
{
	action_mend(pool, 2);
	warm_up(pool);
	arm(pool, MIDDLE);
	workload_wait(150);
	pool_crash(pool);
	pool->members[rng_below(&pool->rng, pool->nr_members)].missing = true;
	pool->may_have_failed = true;
	recover(pool);
	if (rng_percent(&pool->rng, 50))
		return;

	/* Its records are intact, and older than what has been served and written since. */
	work(pool, 100);
	pool_crash(pool);
	for (unsigned int i = 0; i < pool->nr_members; i++)
		pool->members[i].missing = false;
	recover(pool);
}

/*
 * The cut takes one of two members, and the other starts alone if the witness vouches for it,
 * as at boot. That may be one that had died, whether or not its failure has been recorded.
 */
void cut_pair(struct pool *pool)
{
	bool dies = rng_percent(&pool->rng, 60);
	unsigned int survivor = rng_below(&pool->rng, 2), dead = 0;

	action_make_pair(pool);
	warm_up(pool);
	if (dies) {
		dead = action_kill(pool);
		if (rng_percent(&pool->rng, 60))
			survivor = dead;
		if (rng_percent(&pool->rng, 40))
			action_await_failure(pool, dead);
	}
	arm(pool, MIDDLE);
	workload_wait(150);
	pool_crash(pool);
	action_revive(pool, dead);

	if (media_vouches(pool->witness, pool->members[survivor].disk)) {
		pool->members[!survivor].missing = true;
		pool->may_have_failed = true;
		totals[STARTS_ALONE]++;
	} else if (dies) {
		totals[STALE_SURVIVORS]++;
	} else {
		fail("the witness does not vouch for member %u of a healthy pair", survivor);
	}
	recover(pool);
}

/* The origins go on alone, and the members come back believing in what they had cached. */
void cut_outage(struct pool *pool)
{
	action_mend(pool, 1);
	cache_clean_data(pool);
	pool->may_have_failed = true;
	for (unsigned int i = 0; i < pool->nr_members; i++)
		disks_command("set " DISK_NAME " fail=all", pool->members[i].disk);
	if (rng_percent(&pool->rng, 30))
		arm(pool, NEAR);
	write_spot(pool);
	for_each_volume(volume, pool)
		workload_flush(volume->span);
	pool_crash(pool);
	for (unsigned int i = 0; i < pool->nr_members; i++)
		action_revive(pool, i);
	recover_warm(pool);
}

static bool is_silent(const struct status *status, unsigned int index)
{
	return status->silent_members || status->members[index] == 'F';
}

static bool has_failed(const struct status *status, unsigned int index)
{
	return status->members[index] == 'F';
}

static bool is_active(const struct status *status, unsigned int index)
{
	return status->members[index] == 'A';
}

static bool comes_to(const struct pool *pool, unsigned int index, unsigned int most_ms,
		     bool (*reached)(const struct status *status, unsigned int index))
{
	unsigned long long end = journal_ms() + most_ms;
	struct status status;

	while (pool_status(pool, &status)) {
		if (reached(&status, index))
			return true;
		if (journal_ms() > end)
			break;
		usleep(5000);
	}
	return false;
}

/*
 * A thread whose own pages the member holds waits for as long as it hangs, and the pool does
 * if it has dirty data of its own. So until it is let go, every wait here has a limit.
 */
void cut_hang(struct pool *pool)
{
	unsigned int index, ending = rng_below(&pool->rng, 3);
	struct rng rng = rng_from(rng_next(&pool->rng));
	bool expelled;

	action_mend(pool, 2);
	warm_up(pool);
	device_message(&pool->device, "set member_timeout_ms %u", SILENCE_MS);
	index = action_hang(pool);
	expelled = comes_to(pool, index, PATIENCE_MS / 4, is_silent) &&
		   comes_to(pool, index, 2 * SILENCE_MS, has_failed);
	totals[EXPELLED] += expelled;
	workload_reinforce(&rng);
	if (!ending)
		arm(pool, MIDDLE);
	workload_wait_ms(100, 2 * SILENCE_MS);

	if (ending) {
		action_revive(pool, index);
		/* A rejoin is a few dozen operations, and leaves the member blank on the way. */
		pool->joining = true;
		if (ending == 1) {
			workload_stop();
			arm(pool, NEAR);
		}
		totals[REJOINED] += expelled && comes_to(pool, index, PATIENCE_MS, is_active);
		cuts_within += !disks_powered();
		arm(pool, MIDDLE);
		work(pool, 100);
	}
	pool_crash(pool);
	action_revive(pool, index);
	recover(pool);
}

/*
 * Only reads lie, and only until the cut. So if anything fails its checksum after that, the pool
 * has stored a lie.
 */
void cut_lie(struct pool *pool)
{
	unsigned int index;

	action_mend(pool, 2);
	action_verify_always(pool);
	action_scrub(pool);
	warm_up(pool);
	index = action_lie(pool);
	/* Some mixes hardly read what is cached. */
	for (unsigned int mixes = 5; mixes--;) {
		work(pool, 100);
		table_read_counters(pool);
		if (pool->checksum_errors)
			break;
	}
	arm(pool, MIDDLE);
	workload_wait(150);
	pool_crash(pool);
	totals[LIES_CAUGHT] += pool->checksum_errors;
	action_revive(pool, index);
	pool->deceived = false;
	recover(pool);
}

/* A scrub, cleaning or reads: each has its own way to the data. */
static void meet_rot(struct pool *pool, bool reads_are_verified)
{
	unsigned int step = rng_below(&pool->rng, reads_are_verified ? 3 : 2);

	if (step == 0)
		action_scrub(pool);
	else if (step == 1)
		action_clean_now(pool);
	else
		pool_verify(pool, false);
}

/*
 * Nothing is written until all is repaired: a block that is written as power goes has no
 * checksums to tell rot from a torn write. After a cut, every pool verifies its reads.
 */
void cut_rot(struct pool *pool)
{
	unsigned int cuts = rng_between(&pool->rng, 1, 3);

	action_mend(pool, 2);
	warm_up(pool);
	action_rot(pool);
	for (unsigned int cut = 0; cut < cuts; cut++) {
		arm(pool, rng_percent(&pool->rng, 50) ? NEAR : MIDDLE);
		if (cut)
			pool_start(pool);
		if (pool->running)
			meet_rot(pool, cut || pool->verify_always);
		cuts_within += !disks_powered();
		pool_crash(pool);
		totals[ROT_CAUGHT] += pool->checksum_errors;
	}
	recover(pool);
	action_scrub(pool);
	if (rng_percent(&pool->rng, 30))
		action_clean(pool);

	/* The stop makes the repairs durable, and from then on nothing may be left to find. */
	pool_stop(pool);
	totals[ROT_CAUGHT] += pool->checksum_errors;
	pool->deceived = false;
	pool_start(pool);
	action_scrub(pool);
}
