// SPDX-License-Identifier: GPL-2.0-only
/*
 * A pool is known by its UUID.  A new table restarts its counters and may renumber
 * its members, so the duties then begin again.
 */

#include "duties.h"
#include "pools.h"

static const struct duty *const duties[] = {
	&peers_duty, &wear_duty, &tenants_duty, &placement_duty,
};

struct charge {
	struct charge *next;
	struct steered pool;
	void *states[ARRAY_SIZE(duties)];
};

static void begin_duties(struct charge *charge)
{
	for (size_t i = 0; i < ARRAY_SIZE(duties); i++)
		charge->states[i] = duties[i]->begin(&charge->pool);
}

static void end_duties(struct charge *charge, bool there)
{
	for (size_t i = 0; i < ARRAY_SIZE(duties); i++)
		duties[i]->end(charge->states[i], &charge->pool, there);
}

/* False if @name is no longer that pool's. */
static bool look_again(struct steered *pool, const char *name)
{
	struct running fresh;

	if (!running_find(&fresh, name))
		return false;
	if (strcmp(running_field(&fresh, "uuid").text, pool->uuid.text) != 0) {
		running_close(&fresh);
		return false;
	}
	running_close(&pool->running);
	pool->running = fresh;
	pool->options = conf_of_pool(pool->conf, fresh.name);
	return true;
}

static void take_charge(struct pools *pools, const struct pool_snapshot *seen)
{
	struct charge *charge = allocate(sizeof(*charge));

	charge->pool.uuid = seen->uuid;
	charge->pool.conf = pools->conf;
	charge->pool.dry_run = pools->dry_run;
	if (!look_again(&charge->pool, seen->name)) {
		free(charge);
		return;
	}
	steer_log(&charge->pool, "steering it");
	begin_duties(charge);
	charge->next = pools->charges;
	pools->charges = charge;
}

static void drop_charge(struct charge **link, bool there)
{
	struct charge *charge = *link;

	end_duties(charge, there);
	steer_forget(&charge->pool);
	running_close(&charge->pool.running);
	*link = charge->next;
	free(charge);
}

static bool has_new_table(const struct pool_snapshot *before, const struct pool_snapshot *after)
{
	static const enum pool_figure counters[] = {
		POOL_READ_HITS, POOL_READ_MISSES, POOL_WRITE_HITS, POOL_WRITE_MISSES,
	};
	bool differs = before->nr_members != after->nr_members;

	for (unsigned int i = 0; i < before->nr_members; i++)
		differs |= before->members[i].device != after->members[i].device;
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++)
		differs |= after->figures[counters[i]] < before->figures[counters[i]];
	return differs;
}

static void act(struct charge *charge, struct interval interval)
{
	if (interval.pool->suspended || !interval.before)
		return;
	if (interval.before->suspended || has_new_table(interval.before, interval.pool)) {
		end_duties(charge, true);
		begin_duties(charge);
		return;
	}
	charge->pool.interval = interval;
	for (size_t i = 0; i < ARRAY_SIZE(duties); i++)
		duties[i]->act(charge->states[i], &charge->pool);
	charge->pool.interval = (struct interval){};
}

/* Its place in @snapshot, or -1. */
static int find_pool(const struct snapshot *snapshot, const struct charge *charge)
{
	for (unsigned int i = 0; i < snapshot->nr_pools; i++)
		if (!strcmp(snapshot->pools[i].uuid.text, charge->pool.uuid.text))
			return (int)i;
	return -1;
}

static bool is_charge(const struct pools *pools, const struct pool_snapshot *seen)
{
	for (const struct charge *charge = pools->charges; charge; charge = charge->next)
		if (!strcmp(charge->pool.uuid.text, seen->uuid.text))
			return true;
	return false;
}

void pools_act(struct pools *pools)
{
	struct charge **link = &pools->charges;
	struct snapshot now;

	snapshot_take(&now, NULL);
	while (*link) {
		int place = find_pool(&now, *link);

		if (place < 0 || !look_again(&(*link)->pool, now.pools[place].name)) {
			steer_log(&(*link)->pool, "it has stopped");
			drop_charge(link, false);
			continue;
		}
		act(*link, interval_of(&pools->last, &now, place));
		link = &(*link)->next;
	}
	for (unsigned int i = 0; i < now.nr_pools; i++)
		if (!now.pools[i].suspended && !is_charge(pools, &now.pools[i]))
			take_charge(pools, &now.pools[i]);
	snapshot_free(&pools->last);
	pools->last = now;
}

void pools_glance(struct pools *pools)
{
	for (struct charge *charge = pools->charges; charge; charge = charge->next)
		for (size_t i = 0; i < ARRAY_SIZE(duties); i++)
			if (duties[i]->glance)
				duties[i]->glance(charge->states[i], &charge->pool);
}

void pools_undo(const struct pools *pools)
{
	struct snapshot now;

	snapshot_take(&now, NULL);
	for (struct pool_snapshot *seen = now.pools; seen < now.pools + now.nr_pools; seen++) {
		struct steered pool = {
			.uuid = seen->uuid, .conf = pools->conf, .dry_run = pools->dry_run,
		};

		if (seen->suspended || !look_again(&pool, seen->name))
			continue;
		for (size_t i = 0; i < ARRAY_SIZE(duties); i++)
			if (duties[i]->undo)
				duties[i]->undo(&pool);
		steer_forget(&pool);
		running_close(&pool.running);
	}
	snapshot_free(&now);
}

void pools_release(struct pools *pools)
{
	while (pools->charges) {
		struct steered *pool = &pools->charges->pool;

		drop_charge(&pools->charges, look_again(pool, pool->running.name));
	}
	snapshot_free(&pools->last);
}
