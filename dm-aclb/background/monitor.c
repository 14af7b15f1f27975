// SPDX-License-Identifier: GPL-2.0-only
/* Sampling the streams every tick, and the members every epoch. */

#include "background/discarder.h"
#include "background/member_sampler.h"
#include "background/monitor.h"
#include "background/pending_work.h"
#include "background/rebalancer.h"
#include "background/unmark.h"
#include "base/compat.h"
#include "metadata/commit.h"
#include "policy/sleep.h"
#include "stream/trace.h"

/* The members catch up with the index this often under load, and when the load ends. */
#define PASS_INTERVAL_NS	(10 * NSEC_PER_SEC)

static unsigned long expiry_of(struct aclb_pool *pool,
			       const struct aclb_stream *stream)
{
	return stream->last_active +
	       (unsigned long)READ_ONCE(pool->config->values.stream_expiry) * HZ;
}

static bool has_expired(struct aclb_pool *pool, const struct aclb_stream *stream)
{
	return READ_ONCE(stream->kind) == ACLB_STREAM_CGROUP &&
	       time_after_eq(jiffies, expiry_of(pool, stream));
}

/* Returns true if the stream is spiking now. */
static bool feed_stream(struct aclb_pool *pool, struct aclb_stream *stream,
			u64 elapsed_ns)
{
	const struct aclb_params *params = aclb_params(pool->config);
	enum aclb_regime before = stream->verdict.regime;
	struct aclb_monitor *monitor = pool->monitor;
	struct aclb_stream_sample sample;
	unsigned int i;

	aclb_for_each_id(i, aclb_stream_sample(stream, READ_ONCE(params->burst.aspect_working_set),
					       &sample))
		monitor->streams_on[i]++;
	if (sample.bytes) {
		stream->last_active = jiffies;
		WRITE_ONCE(monitor->last_request, jiffies);
	}

	aclb_dispersion_feed(&stream->dispersion, params, &sample, elapsed_ns);
	stream->verdict = stream->dispersion.verdict;
	if (stream->verdict.regime != before)
		trace_aclb_regime(pool->md, stream, before);

	if (!aclb_dispersion_quiet(&stream->dispersion)) {
		WRITE_ONCE(stream->needs_sample, true);
		stream->regime_ns[stream->verdict.regime] += elapsed_ns;
		monitor->streams_quiet = false;
	} else {
		/* A request that just missed this is counted with the stream's next. */
		WRITE_ONCE(stream->needs_sample, false);
		if (has_expired(pool, stream))
			aclb_stream_retire(&pool->cache.streams, stream);
	}
	return aclb_dispersion_spiking(&stream->dispersion, &sample);
}

static void tick(struct aclb_pool *pool, u64 elapsed_ns)
{
	struct aclb_monitor *monitor = pool->monitor;
	struct aclb_streams *streams = &pool->cache.streams;
	struct aclb_stream *stream;
	bool spiking = false;

	monitor->streams_quiet = true;
	memset(monitor->streams_on, 0, sizeof(monitor->streams_on));
	aclb_for_each_stream(stream, streams) {
		if (!READ_ONCE(stream->needs_sample) && !has_expired(pool, stream))
			continue;
		spin_lock(&streams->lock);
		if (stream->kind != ACLB_STREAM_UNUSED)
			spiking |= feed_stream(pool, stream, elapsed_ns);
		else
			WRITE_ONCE(stream->needs_sample, false);
		spin_unlock(&streams->lock);
	}
	if (spiking != monitor->spiking)
		WRITE_ONCE(monitor->spiking, spiking);
}

static void epoch(struct aclb_pool *pool, u64 elapsed_ns)
{
	struct aclb_monitor *monitor = pool->monitor;
	struct aclb_outcomes outcomes;
	struct aclb_volume *volume;

	aclb_percpu_sum(&outcomes, pool->cache.streams.outcomes);
	aclb_extents_set_time(&pool->cache.requests->extents,
			      outcomes.misses[READ] + outcomes.misses[WRITE]);

	monitor->members_quiet = !aclb_sampler_sample(pool, monitor->streams_on, elapsed_ns);
	if (!monitor->members_quiet)
		pool->cache.members.watch(&pool->cache.members);

	mutex_lock(&pool->config_lock);
	aclb_for_each_volume(volume, pool)
		aclb_origin_sample(&volume->origin, aclb_params(pool->config), elapsed_ns);
	aclb_kick_cleaners(pool);
	aclb_kick_discarder(pool, false);
	mutex_unlock(&pool->config_lock);
}

/* Arrange to be woken once more: in @delay_ns, when a stream expires, or for sleeping origins. */
static void set_alarm(struct aclb_pool *pool, u64 delay_ns)
{
	struct aclb_streams *streams = &pool->cache.streams;
	struct aclb_stream *stream;
	long soonest = LONG_MAX;

	spin_lock(&streams->lock);
	aclb_for_each_stream(stream, streams)
		if (stream->kind == ACLB_STREAM_CGROUP)
			soonest = min_t(long, soonest, expiry_of(pool, stream) - jiffies);
	spin_unlock(&streams->lock);

	if (soonest != LONG_MAX)
		delay_ns = min(delay_ns, jiffies_to_nsecs(max(soonest, 0L) + 1));
	if (aclb_origins_may_sleep(&pool->cache))
		delay_ns = min_t(u64, delay_ns, ACLB_SLEEP_POLL_MS * NSEC_PER_MSEC);
	if (delay_ns != U64_MAX)
		hrtimer_start(&pool->monitor->timer, delay_ns, HRTIMER_MODE_REL);
}

/* If @period_ms is nearly up, return the time since @last_ns and move that on. */
static u64 due(u64 *last_ns, u64 now_ns, u32 period_ms)
{
	u64 elapsed_ns = now_ns - *last_ns;

	if (elapsed_ns < (u64)period_ms * NSEC_PER_MSEC * 3 / 4)
		return 0;
	*last_ns = now_ns;
	return elapsed_ns;
}

static void monitor_work_fn(struct work_struct *work)
{
	struct aclb_monitor *monitor = container_of(work, struct aclb_monitor, work);
	struct aclb_pool *pool = monitor->pool;
	u64 woken_ns = xchg(&monitor->woken_ns, 0);
	u64 now_ns = ktime_get_ns(), elapsed_ns, balance_in_ns;
	u32 tick_ms, epoch_ms;
	bool sleep;

	if (!READ_ONCE(pool->running))
		return;
	tick_ms = READ_ONCE(aclb_params(pool->config)->burst.tick);
	epoch_ms = READ_ONCE(aclb_params(pool->config)->place.epoch);

	/* The first burst must not be averaged over the time slept. */
	if (woken_ns) {
		monitor->tick_ns = woken_ns;
		monitor->epoch_ns = woken_ns;
		monitor->pass_ns = woken_ns;
		monitor->streams_quiet = false;
	}
	elapsed_ns = due(&monitor->tick_ns, now_ns, tick_ms);
	if (elapsed_ns)
		tick(pool, elapsed_ns);
	elapsed_ns = due(&monitor->epoch_ns, now_ns, epoch_ms);
	if (elapsed_ns)
		epoch(pool, elapsed_ns);
	balance_in_ns = aclb_rebalancer_run(pool, now_ns);

	sleep = monitor->streams_quiet && monitor->members_quiet;
	if (sleep || now_ns - monitor->pass_ns > PASS_INTERVAL_NS) {
		monitor->pass_ns = now_ns;
		aclb_commit_start_passes(pool, sleep);
		mutex_lock(&pool->config_lock);
		aclb_kick_unmarkers(pool, sleep);
		aclb_kick_discarder(pool, sleep);
		mutex_unlock(&pool->config_lock);
	}

	if (sleep) {
		set_alarm(pool, balance_in_ns);
		/* A request that just missed this is counted at the next wake. */
		smp_store_release(&monitor->awake, false);
	} else {
		WRITE_ONCE(monitor->awake, true);
		hrtimer_start(&monitor->timer,
			      min(monitor->tick_ns + (u64)tick_ms * NSEC_PER_MSEC,
				  monitor->epoch_ns + (u64)epoch_ms * NSEC_PER_MSEC),
			      HRTIMER_MODE_ABS);
	}
}

static enum hrtimer_restart timer_fn(struct hrtimer *timer)
{
	struct aclb_pool *pool = container_of(timer, struct aclb_monitor, timer)->pool;

	queue_work(pool->background_wq, &pool->monitor->work);
	return HRTIMER_NORESTART;
}

void aclb_monitor_refresh(struct aclb_pool *pool)
{
	struct aclb_stream *stream;

	/* Even a silent stream's verdict follows the settings. */
	aclb_for_each_stream(stream, &pool->cache.streams)
		WRITE_ONCE(stream->needs_sample, true);
	aclb_kick_monitor(pool);
	queue_work(pool->background_wq, &pool->monitor->work);
}

void aclb_monitor_init(struct aclb_pool *pool)
{
	pool->monitor->pool = pool;
	aclb_hrtimer_setup(&pool->monitor->timer, timer_fn);
	INIT_WORK(&pool->monitor->work, monitor_work_fn);
}

void aclb_monitor_start(struct aclb_pool *pool)
{
	/* After a reload the I/O is about to go on, so do not look idle. */
	pool->monitor->last_request = jiffies;
	aclb_sampler_replan(pool);
	WRITE_ONCE(pool->monitor->awake, false);
	aclb_kick_monitor(pool);
}

void aclb_monitor_stop(struct aclb_pool *pool)
{
	/* Once the pool is not running, the work no longer sets the timer. */
	cancel_work_sync(&pool->monitor->work);
	hrtimer_cancel(&pool->monitor->timer);
	cancel_work_sync(&pool->monitor->work);
}
