// SPDX-License-Identifier: GPL-2.0-only
/*
 * What leads up to a cut, and what follows it.
 */
#include "actions.h"
#include "content.h"
#include "cut.h"
#include "disks.h"
#include "totals.h"

unsigned int cuts_within;

/* Most is unflushed just before a flush takes effect, so half the cuts aim at one. */
void arm(struct pool *pool, enum reach reach)
{
	bool at_flush = rng_percent(&pool->rng, 50);
	unsigned int after = rng_magnitude(&pool->rng, at_flush ? reach - 2 : reach);

	disks_command("cut %u %u %s", rng_next(&pool->rng), after,
		      at_flush ? "flush,fua" : "write,flush,discard");
}

void work(struct pool *pool, unsigned int most_ops)
{
	pool_work(pool);
	workload_wait(rng_between(&pool->rng, most_ops / 8, most_ops));
}

void warm_up(struct pool *pool)
{
	work(pool, 200);
	for_each_volume(volume, pool)
		if (rng_percent(&pool->rng, 60))
			workload_flush(volume->span);
	work(pool, 100);
}

void write_spot(struct pool *pool)
{
	pool_work_on(pool, WRITE_SPOT);
	workload_wait(rng_magnitude(&pool->rng, 7));
}

void cache_clean_data(struct pool *pool)
{
	pool_work_on(pool, READ_HOT);
	workload_wait(rng_between(&pool->rng, 40, 120));
	action_settle(pool);
}

/* Now and then the next writes meet sectors that nothing has read since the cut. */
void recover(struct pool *pool)
{
	pool_start(pool);
	if (rng_percent(&pool->rng, 90))
		pool_verify(pool, false);
}

void crash_and_recover(struct pool *pool)
{
	pool_crash(pool);
	recover(pool);
}

/*
 * Once every sector has been read, what the origin was never asked for came from the cache,
 * and was there before the start. Cleaning touches the origin too, so this can only be too low.
 */
void recover_warm(struct pool *pool)
{
	bool witnessed = pool->witnessed;
	unsigned long long dirty[NR_VOLUMES] = {}, warm = 0;

	pool_start(pool);
	for_each_volume(volume, pool)
		dirty[volume - pool->volumes] = volume_dirty_sectors(volume, &pool->device);
	/* Reading all of one volume would evict what is left of the others, stale or not. */
	for_each_volume(volume, pool)
		workload_read_hot(&pool->geometry, volume->span);
	pool_verify(pool, false);
	for_each_volume(volume, pool) {
		unsigned long long other = dirty[volume - pool->volumes] +
			disks_count(volume->disk, "pages_touched") * PAGE_SECTORS;

		if (volume->span->fd >= 0 && volume->span->sectors > other)
			warm += volume->span->sectors - other;
	}
	if (warm && !witnessed)
		fail("%llu clean sectors have outlasted a cut, though there is no witness", warm);
	totals[WARM_SECTORS] += warm;
	totals[WARM_CUTS] += warm > 0;
}

void cut_load(struct pool *pool)
{
	warm_up(pool);
	arm(pool, FAR);
	workload_wait(400);
	pool_crash(pool);
	if (rng_percent(&pool->rng, 50))
		recover_warm(pool);
	else
		recover(pool);
}

/* Without the workload, the few operations of the step itself get all the cuts. */
void aim(struct pool *pool, enum reach reach)
{
	bool busy = rng_percent(&pool->rng, 50);

	if (!busy)
		workload_stop();
	arm(pool, busy || rng_percent(&pool->rng, 30) ? reach + MIDDLE - NEAR : reach);
}

void follow_through(struct pool *pool)
{
	cuts_within += !disks_powered();
	if (rng_percent(&pool->rng, 60))
		work(pool, 100);
	crash_and_recover(pool);
}
