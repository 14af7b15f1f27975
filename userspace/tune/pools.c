// SPDX-License-Identifier: GPL-2.0-only
/*
 * A pool is known by its UUID.  When its members change, or a new table restarts its
 * counters, what the duties have measured no longer holds, so they begin again.
 */

#include "pools.h"
#include "steer.h"

static const struct duty *const duties[] = {
	&peers_duty, &wear_duty, &tenants_duty, &placement_duty,
};

struct managed_pool {
	struct managed_pool *next;
	struct steered pool;
	void *states[ARRAY_SIZE(duties)];
};

static void begin_duties(struct managed_pool *managed)
{
	for (size_t i = 0; i < ARRAY_SIZE(duties); i++)
		managed->states[i] = duties[i]->begin(&managed->pool);
}

static void end_duties(struct managed_pool *managed, bool there)
{
	for (size_t i = 0; i < ARRAY_SIZE(duties); i++)
		duties[i]->end(managed->states[i], &managed->pool, there);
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

static void start_managing(struct pools *pools, const struct pool_snapshot *seen)
{
	struct managed_pool *managed = allocate(sizeof(*managed));

	managed->pool.uuid = seen->uuid;
	managed->pool.conf = pools->conf;
	managed->pool.dry_run = pools->dry_run;
	if (!look_again(&managed->pool, seen->name)) {
		free(managed);
		return;
	}
	steer_log(&managed->pool, "steering it");
	begin_duties(managed);
	managed->next = pools->managed;
	pools->managed = managed;
}

static void stop_managing(struct managed_pool **link, bool there)
{
	struct managed_pool *managed __autofree = *link;

	end_duties(managed, there);
	steer_forget(&managed->pool);
	running_close(&managed->pool.running);
	*link = managed->next;
}

static bool has_changed(const struct pool_snapshot *before, const struct pool_snapshot *after)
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

static void act(struct managed_pool *managed, struct interval interval)
{
	if (interval.pool->suspended || !interval.before)
		return;
	if (interval.before->suspended || has_changed(interval.before, interval.pool)) {
		end_duties(managed, true);
		begin_duties(managed);
		return;
	}
	managed->pool.interval = interval;
	for (size_t i = 0; i < ARRAY_SIZE(duties); i++)
		duties[i]->act(managed->states[i], &managed->pool);
	managed->pool.interval = (struct interval){};
}

/* Its index in @snapshot, or -1. */
static int find_pool(const struct snapshot *snapshot, const struct managed_pool *managed)
{
	for (unsigned int i = 0; i < snapshot->nr_pools; i++)
		if (!strcmp(snapshot->pools[i].uuid.text, managed->pool.uuid.text))
			return (int)i;
	return -1;
}

static bool is_managed(const struct pools *pools, const struct pool_snapshot *seen)
{
	for (const struct managed_pool *managed = pools->managed; managed; managed = managed->next)
		if (!strcmp(managed->pool.uuid.text, seen->uuid.text))
			return true;
	return false;
}

void pools_act(struct pools *pools)
{
	struct managed_pool **link = &pools->managed;
	struct snapshot now;

	snapshot_take(&now, NULL);
	if (pools->conf->prometheus && !pools->dry_run)
		load_file_write(&pools->load_file, &now);
	while (*link) {
		int index = find_pool(&now, *link);

		if (index < 0 || !look_again(&(*link)->pool, now.pools[index].name)) {
			steer_log(&(*link)->pool, "it has stopped");
			stop_managing(link, false);
			continue;
		}
		act(*link, interval_of(&pools->last, &now, index));
		link = &(*link)->next;
	}
	for (unsigned int i = 0; i < now.nr_pools; i++)
		if (!now.pools[i].suspended && !is_managed(pools, &now.pools[i]))
			start_managing(pools, &now.pools[i]);
	snapshot_free(&pools->last);
	pools->last = now;
}

void pools_glance(struct pools *pools)
{
	for (struct managed_pool *managed = pools->managed; managed; managed = managed->next)
		for (size_t i = 0; i < ARRAY_SIZE(duties); i++)
			if (duties[i]->glance)
				duties[i]->glance(managed->states[i], &managed->pool);
}

void pools_undo(const struct pools *pools)
{
	struct snapshot now __cleanup(snapshot_free) = {};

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
}

void pools_release(struct pools *pools)
{
	while (pools->managed) {
		struct steered *pool = &pools->managed->pool;

		stop_managing(&pools->managed, look_again(pool, pool->running.name));
	}
	snapshot_free(&pools->last);
}
