// SPDX-License-Identifier: GPL-2.0-only
/*
 * Where the cuts fall. Each scenario takes a running pool through at least one
 * cut, and leaves it running with no workload.
 */
#include <stdio.h>
#include <unistd.h>

#include "actions.h"
#include "attachment.h"
#include "cut.h"
#include "disks.h"
#include "faults.h"
#include "scenarios.h"

/* Making, filling and ending a pool costs as much as a cut or two. */
#define ROUNDS 9

static void cut_idle(struct pool *pool)
{
	warm_up(pool);
	workload_stop();
	arm(pool, NEAR);
	usleep(1000 * rng_magnitude(&pool->rng, 8));
	crash_and_recover(pool);
}

/*
 * Only part of what is cached has been written lately. Its regions may have been marked,
 * cleared and marked again, and each time the cache may have kept up or not.
 */
static void cut_warm(struct pool *pool)
{
	bool while_clearing = rng_percent(&pool->rng, 40);

	for (unsigned int left = rng_between(&pool->rng, 1, 2); left--;) {
		cache_clean_data(pool);
		if (!left && !while_clearing)
			arm(pool, rng_percent(&pool->rng, 50) ? NEAR : MIDDLE);
		write_spot(pool);
	}
	if (while_clearing) {
		action_hasten_idling(pool);
		workload_stop();
		arm(pool, NEAR);
		for (unsigned int looks = 15; looks && disks_powered(); looks--)
			usleep(10000);
		cuts_within += !disks_powered();
	}
	pool_crash(pool);
	recover_warm(pool);
}

/* The first writes after a start depend on what the start made durable. */
static void cut_start(struct pool *pool)
{
	unsigned int then = rng_below(&pool->rng, 4);

	arm(pool, rng_percent(&pool->rng, 60) ? NEAR : MIDDLE);
	pool_start(pool);
	attachment_gather(pool);
	if (then == 1)
		pool_verify(pool, false);
	else if (then > 1)
		work(pool, 100);
	crash_and_recover(pool);
}

static void cut_recovery(struct pool *pool)
{
	warm_up(pool);
	arm(pool, MIDDLE);
	workload_wait(100);
	pool_crash(pool);
	cut_start(pool);
}

static void cut_restart(struct pool *pool)
{
	warm_up(pool);
	pool_stop(pool);
	cut_start(pool);
}

static void cut_stop(struct pool *pool)
{
	warm_up(pool);
	workload_stop();
	if (rng_percent(&pool->rng, 75))
		arm(pool, NEAR);
	pool_stop(pool);
	crash_and_recover(pool);
}

static void cut_action(struct pool *pool, void (*action)(struct pool *pool))
{
	warm_up(pool);
	aim(pool, NEAR);
	action(pool);
	follow_through(pool);
}

static void cut_reload(struct pool *pool)
{
	cut_action(pool, action_reload);
}

static void cut_mode(struct pool *pool)
{
	cut_action(pool, action_change_mode);
}

static void cut_clean(struct pool *pool)
{
	cut_action(pool, action_clean);
}

static void cut_add(struct pool *pool)
{
	action_mend(pool, 1);
	cut_action(pool, action_add);
}

static void cut_drain(struct pool *pool)
{
	action_mend(pool, 2);
	cut_action(pool, rng_percent(&pool->rng, 60) ? action_drain : action_unplug);
}

static void cut_grow(struct pool *pool)
{
	action_mend(pool, 2);
	cut_action(pool, action_grow);
}

/* Ends only once the pool has the new format. */
static void cut_upgrade(struct pool *pool)
{
	while (pool->format == 1) {
		warm_up(pool);
		aim(pool, AT_HAND);
		attachment_upgrade(pool);
		follow_through(pool);
	}
}

static void detach(struct pool *pool, struct volume *volume)
{
	attachment_clean(volume);
	attachment_detach(pool, volume);
}

/*
 * The origin is written while its volume is outside, which outdates all that the pool
 * had cached. If two volumes leave, one may come back under the other's number.
 */
static void cut_attach(struct pool *pool)
{
	struct volume *volume = attachment_draw_named(pool), *other = attachment_draw_named(pool);

	warm_up(pool);
	detach(pool, volume);
	if (other != volume) {
		detach(pool, other);
		attachment_attach(pool, other);
	}
	warm_up(pool);
	aim(pool, AT_HAND);
	attachment_attach(pool, volume);
	follow_through(pool);
}

static void cut_detach(struct pool *pool)
{
	struct volume *volume = attachment_draw_named(pool);
	bool while_cleaning = rng_percent(&pool->rng, 30);

	warm_up(pool);
	if (while_cleaning)
		aim(pool, NEAR);
	attachment_clean(volume);
	if (!while_cleaning)
		aim(pool, AT_HAND);
	attachment_detach(pool, volume);
	follow_through(pool);
}

/* The others go on without it, and its dirty data must outlast their use of the pool. */
static void send_away(struct pool *pool, struct volume *volume)
{
	warm_up(pool);
	workload_stop();
	if (rng_percent(&pool->rng, 50) && volume->place != FIRST) {
		volume_stop(volume);
		volume->away = true;
	} else {
		volume->away = true;
		crash_and_recover(pool);
	}
	warm_up(pool);
}

static void bring_back(struct pool *pool, struct volume *volume)
{
	volume->away = false;
	pool_activate(pool, volume);
}

static void cut_absent(struct pool *pool)
{
	struct volume *volume = &pool->volumes[rng_below(&pool->rng, NR_VOLUMES)];

	send_away(pool, volume);
	aim(pool, NEAR);
	if (rng_percent(&pool->rng, 50))
		bring_back(pool, volume);
	follow_through(pool);
	bring_back(pool, volume);
	pool_verify(pool, false);
}

static void cut_forget(struct pool *pool)
{
	struct volume *volume = attachment_draw_named(pool);

	if (volume->place == IN_PLACE) {
		detach(pool, volume);
		attachment_gather(pool);
	}
	send_away(pool, volume);
	aim(pool, AT_HAND);
	attachment_forget(pool, volume);
	follow_through(pool);
	/* A cut may leave it listed with only part of its data, so the operator asks again. */
	if (volume->given_up && volume->place == ATTACHED)
		attachment_forget(pool, volume);
	bring_back(pool, volume);
	pool_verify(pool, false);
}

static bool meets(const struct pool *pool, unsigned int need)
{
	if (pool->plan.kind == LINEAR)
		return need == ANY_TARGET;
	return (!(need & OLD_FORMAT) || pool->format == 1) &&
	       (!(need & NEW_FORMAT) || pool->format > 1) &&
	       (!(need & WITNESS) || pool->witnessed) &&
	       (!(need & NO_DIRTY) || !pool->may_be_dirty) &&
	       (!(need & NO_SOLE_COPY) || action_may_kill(pool)) &&
	       (!(need & TWO_COPIES) || pool->plan.copies == 2);
}

enum {
	FORMAT, LOAD, IDLE, RECOVERY, STOP, RESTART, RELOAD, MODE, CLEAN, ADD, DRAIN, KILL, STALE,
	LOSE, SICK, GROW, UPGRADE, ATTACH, DETACH, ABSENT, FORGET, WARM, OUTAGE, PAIR, HANG, LIE,
	ROT, NR_SCENARIOS
};

const struct scenario scenarios[NR_SCENARIOS + 1] = {
	[FORMAT] = { "format", "during the first start", cut_start, ANY_TARGET },
	[LOAD] = { "load", "under the workload", cut_load, ANY_TARGET },
	[IDLE] = { "idle", "during background work", cut_idle, ANY_TARGET },
	[RECOVERY] = { "recovery", "during the start after a cut", cut_recovery, ANY_TARGET },
	[STOP] = { "stop", "during or just after a clean stop", cut_stop, ANY_TARGET },
	[RESTART] = { "restart", "during the start after a clean stop", cut_restart, ANY_TARGET },
	[RELOAD] = { "reload", "during a reload or a suspend", cut_reload, ANY_TARGET },
	[MODE] = { "mode", "during a change of mode", cut_mode, CACHE },
	[CLEAN] = { "clean", "during the clean message", cut_clean, CACHE },
	[ADD] = { "add", "while a member joins", cut_add, CACHE },
	[DRAIN] = { "drain", "while a member drains and leaves", cut_drain, CACHE },
	[KILL] = { "kill", "just after a member has died", cut_kill, NO_SOLE_COPY },
	[STALE] = { "stale", "after a dead member has returned", cut_stale, NO_SOLE_COPY },
	[LOSE] = { "lose", "that takes a member with it", cut_lose, TWO_COPIES },
	[SICK] = { "sick", "while a member refuses writes or its path is down", cut_sick, CACHE },
	[GROW] = { "grow", "while a member grows", cut_grow, NEW_FORMAT },
	[UPGRADE] = { "upgrade", "during the upgrade from format 1", cut_upgrade, OLD_FORMAT },
	[ATTACH] = { "attach", "while a volume joins", cut_attach, NEW_FORMAT },
	[DETACH] = { "detach", "while a volume is cleaned and leaves", cut_detach, NEW_FORMAT },
	[ABSENT] = { "absent", "while a volume is away, or comes back", cut_absent, NEW_FORMAT },
	[FORGET] = { "forget", "while an absent volume is given up", cut_forget, NEW_FORMAT },
	[WARM] = { "warm", "after writes to part of the clean data", cut_warm, WITNESS },
	[OUTAGE] = { "outage", "after writes with every member dead", cut_outage, NO_DIRTY },
	[PAIR] = { "pair", "that leaves one of two members", cut_pair, WITNESS | NO_SOLE_COPY },
	[HANG] = { "hang", "while a member hangs, or rejoins", cut_hang, CACHE },
	[LIE] = { "lie", "while a member's reads are wrong", cut_lie, NEW_FORMAT | NO_SOLE_COPY },
	[ROT] = { "rot", "while altered data is found", cut_rot, NEW_FORMAT | NO_SOLE_COPY },
};

static struct { unsigned int cuts, within; } tally[NR_SCENARIOS];

static void run(struct pool *pool, const struct scenario *scenario)
{
	unsigned int before = pool->cuts;

	journal_scenario(scenario->name);
	cuts_within = 0;
	scenario->run(pool);
	tally[scenario - scenarios].cuts += pool->cuts - before;
	tally[scenario - scenarios].within += cuts_within;
	attachment_gather(pool);
}

/* The length is prime, so that in time every scenario meets every mode. */
static const struct scenario *next_in_turn(unsigned int turn)
{
	static const unsigned char turns[] = {
		LOAD, STOP, RECOVERY, ADD, KILL, RESTART, FORGET, DRAIN, ATTACH,
		WARM, LIE, CLEAN, ROT, HANG, DETACH, STALE, PAIR, LOSE,
		WARM, ROT, OUTAGE, GROW, LIE, ABSENT, HANG, IDLE, MODE,
		LOAD, RELOAD, SICK, ATTACH, WARM, DETACH, ADD, LOAD, ATTACH,
		OUTAGE, PAIR, SICK, DETACH, LOSE,
	};

	return &scenarios[turns[turn % ARRAY_SIZE(turns)]];
}

/* All that the cuts left must also come through a warm restart, and reach the origin. */
static void finish(struct pool *pool)
{
	journal_scenario("final check");
	work(pool, 100);
	pool_stop(pool);
	pool_start(pool);
	if (meets(pool, NEW_FORMAT) && rng_percent(&pool->rng, 40))
		action_scrub(pool);
	if (meets(pool, CACHE) && rng_percent(&pool->rng, 50))
		action_clean(pool);
	else
		pool_verify(pool, false);
}

void scenarios_run(struct pool *pool, unsigned int seed, const struct scenario *only)
{
	const struct scenario *format = &scenarios[FORMAT], *upgrade = &scenarios[UPGRADE];
	unsigned int rounds = only == format ? 0 : only == upgrade ? 1 : ROUNDS;
	unsigned int upgrade_round = rng_below(&pool->rng, 3);

	if (only ? only == format : seed % 3 == 1) {
		run(pool, format);
	} else {
		pool_start(pool);
		attachment_gather(pool);
	}

	for (unsigned int round = 0; round < rounds; round++) {
		const struct scenario *next = only ? only : next_in_turn(seed * ROUNDS + round);

		if (!only && meets(pool, OLD_FORMAT) &&
		    (round == upgrade_round || (next->need & (NEW_FORMAT | WITNESS))))
			run(pool, upgrade);
		if (!meets(pool, next->need) ||
		    (!only && pool->plan.keep_mode && next == &scenarios[MODE]))
			next = &scenarios[LOAD];
		/* How much one round draws depends on timing; the next must not. */
		pool->rng = rng_from(~(seed * ROUNDS + round));
		run(pool, next);
	}
	finish(pool);
}

void scenarios_print_tally(void)
{
	printf("cuts by scenario (and those within its step):");
	for (unsigned int i = 0; i < NR_SCENARIOS; i++) {
		if (tally[i].cuts)
			printf(" %s=%u", scenarios[i].name, tally[i].cuts);
		if (tally[i].within)
			printf("(%u)", tally[i].within);
	}
	putchar('\n');
}
