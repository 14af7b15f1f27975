// SPDX-License-Identifier: GPL-2.0-only
/*
 * One action after another on a pool whose workload hardly ever pauses.
 */
#include <time.h>

#include "actions.h"
#include "attachment.h"
#include "scenarios.h"

static void add(struct pool *pool)
{
	action_mend(pool, 1);
	action_add(pool);
}

static void drain(struct pool *pool)
{
	action_mend(pool, 2);
	action_drain(pool);
}

/* Takes a pool of format 1 to where it can have volumes first. */
static void detach_and_attach(struct pool *pool)
{
	struct volume *volume;

	if (pool->format == 1)
		attachment_upgrade(pool);
	attachment_gather(pool);
	volume = attachment_draw_named(pool);
	attachment_clean(volume);
	attachment_detach(pool, volume);
	workload_wait(100);
	attachment_attach(pool, volume);
}

static void kill_and_revive(struct pool *pool)
{
	unsigned int index;

	if (!action_may_kill(pool))
		return;
	action_mend(pool, 2);
	index = action_kill(pool);
	action_await_failure(pool, index);
	workload_wait(100);
	action_revive(pool, index);
}

static void verify(struct pool *pool)
{
	pool_verify(pool, false);
}

static void restart(struct pool *pool)
{
	pool_stop(pool);
	pool_start(pool);
}

/* The first NR_GENERIC suit any target. */
#define NR_GENERIC 4
static void (* const steps[])(struct pool *pool) = {
	action_reload, action_reload, verify, restart,
	action_change_settings, action_change_mode, action_clean, add, drain, kill_and_revive,
	detach_and_attach,
};

void soak_run(struct pool *pool, unsigned int seconds)
{
	unsigned int nr_steps = pool->plan.kind == LINEAR ? NR_GENERIC : ARRAY_SIZE(steps);
	time_t end = time(NULL) + seconds;

	journal_scenario("soak");
	pool_start(pool);
	attachment_gather(pool);
	while (time(NULL) < end) {
		pool_work(pool);
		workload_wait(rng_magnitude(&pool->rng, 10));
		steps[rng_below(&pool->rng, nr_steps)](pool);
		workload_wait(rng_magnitude(&pool->rng, 8));
	}
	restart(pool);
	verify(pool);
}
