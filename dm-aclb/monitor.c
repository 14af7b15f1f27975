// SPDX-License-Identifier: GPL-2.0-only
/* Sampling the streams every tick, and the members every epoch. */

#include "commit.h"
#include "trace.h"

/* Enough to learn a member from, and few enough to cost nothing. */
#define TIMED_PER_EPOCH		8U
#define TIMED_PER_POOL		64U

/* Hints are written this often under load, and when the load ends. */
#define HINT_INTERVAL_NS	(5 * NSEC_PER_SEC)
#define HINT_PAGES		256

/* Returns the members that the stream has used since the last call. */
static unsigned long take_sample(struct aclb_stream *stream, bool sketched,
				 struct aclb_stream_sample *sample)
{
	struct aclb_stream_totals now;
	unsigned long members = 0;
	int cpu;

	aclb_stream_sum(stream, &now);
	*sample = (struct aclb_stream_sample){
		.bytes = now.bytes - stream->fed.bytes,
		.requests = now.requests - stream->fed.requests,
		.writes = now.writes - stream->fed.writes,
		.sequential = now.sequential - stream->fed.sequential,
	};
	stream->fed = now;
	if (!sample->bytes)
		return 0;

	for_each_possible_cpu(cpu) {
		struct aclb_stream_counters *own = per_cpu_ptr(stream->counters, cpu);
		u64 bytes = READ_ONCE(own->totals.bytes);

		if (bytes == own->fed_bytes)
			continue;
		WRITE_ONCE(own->fed_bytes, bytes);
		members |= xchg(&own->members, 0);
		if (!sketched)
			continue;
		aclb_sketch_merge(&sample->blocks, &own->blocks);
		memset(&own->blocks, 0, sizeof(own->blocks));
	}
	return members;
}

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
	struct aclb_monitor *monitor = &pool->monitor;
	struct aclb_stream_sample sample;
	unsigned long members = take_sample(stream, READ_ONCE(params->aspect_working_set), &sample);
	unsigned int i;

	for_each_set_bit(i, &members, pool->nr_members)
		monitor->streams_on[i]++;
	if (sample.bytes) {
		stream->last_active = jiffies;
		WRITE_ONCE(monitor->last_request, jiffies);
	}

	aclb_dispersion_feed(&stream->dispersion, params, &sample, elapsed_ns);
	stream->verdict = stream->dispersion.verdict;
	if (stream->verdict.regime != before)
		trace_aclb_regime(pool, stream, before);

	if (!aclb_dispersion_quiet(&stream->dispersion)) {
		WRITE_ONCE(stream->stirred, true);
		stream->regime_ns[stream->verdict.regime] += elapsed_ns;
		monitor->streams_quiet = false;
	} else {
		/* A request that just missed this is counted with the stream's next. */
		WRITE_ONCE(stream->stirred, false);
		if (has_expired(pool, stream))
			aclb_stream_retire(pool, stream);
	}
	return sample.bytes && stream->verdict.regime != ACLB_CALM;
}

static void tick(struct aclb_pool *pool, u64 elapsed_ns)
{
	struct aclb_monitor *monitor = &pool->monitor;
	struct aclb_streams *streams = &pool->streams;
	bool spiking = false;
	unsigned int i;

	monitor->streams_quiet = true;
	memset(monitor->streams_on, 0, sizeof(monitor->streams_on));
	for (i = 0; i < ACLB_NR_STREAMS; i++) {
		struct aclb_stream *stream = &streams->table[i];

		if (!READ_ONCE(stream->stirred) && !has_expired(pool, stream))
			continue;
		spin_lock(&streams->lock);
		if (stream->kind != ACLB_STREAM_UNUSED)
			spiking |= feed_stream(pool, stream, elapsed_ns);
		else
			WRITE_ONCE(stream->stirred, false);
		spin_unlock(&streams->lock);
	}
	if (spiking != monitor->spiking)
		WRITE_ONCE(monitor->spiking, spiking);
}

/* Returns true if the member is doing I/O. */
static bool sample_member(struct aclb_member *member, u64 elapsed_ns)
{
	const struct aclb_member_counters *before = &member->sampled;
	struct aclb_monitor *monitor = &member->pool->monitor;
	const struct aclb_config *config = member->pool->config;
	u32 parallelism = monitor->plans[monitor->current_plan].parallelism;
	struct aclb_member_counters now;
	struct aclb_load_sample sample;
	u32 timed = min(TIMED_PER_EPOCH, TIMED_PER_POOL / member->pool->nr_members);
	u64 completed;

	aclb_member_sum(member, &now);
	sample = (struct aclb_load_sample){
		.reads = now.completed[READ] - before->completed[READ],
		.writes = now.completed[WRITE] - before->completed[WRITE],
		.bytes = now.bytes[READ] - before->bytes[READ] +
			 now.bytes[WRITE] - before->bytes[WRITE],
		.timed = now.timed - before->timed,
		.latency_ns = now.timed_ns - before->timed_ns,
		.depth = now.timed_depth - before->timed_depth,
		.in_flight = aclb_in_flight(&now),
		.reading = now.submitted[READ] > now.completed[READ],
		.streams = monitor->streams_on[member->index],
	};
	member->sampled = now;
	aclb_load_update(&member->load, aclb_params(config),
			 &config->members[member->index].values, &sample, elapsed_ns, parallelism);
	aclb_pace_update(&member->pace, &member->load, aclb_params(config), elapsed_ns,
			 parallelism);

	if (sample.timed) {
		u64 mean_ns = div64_u64(sample.latency_ns, sample.timed);

		WRITE_ONCE(member->latency_ns, member->latency_ns ?
			   (3 * member->latency_ns + mean_ns) / 4 : mean_ns);
	}
	completed = sample.reads + sample.writes;
	WRITE_ONCE(member->timing_mask,
		   rounddown_pow_of_two(completed / timed + 1) - 1);
	return completed || sample.in_flight;
}

/* With the plan lock. */
static void replan(struct aclb_pool *pool)
{
	unsigned long active = aclb_active_members(pool);
	struct aclb_monitor *monitor = &pool->monitor;
	struct aclb_plan *plan;
	unsigned int i;

	for (i = 0; i < pool->nr_members; i++) {
		const struct aclb_member *member = &pool->members[i];

		monitor->states[i] = (struct aclb_member_state){
			.params = &pool->config->members[i].values,
			.load = &member->load,
			.blocks = active & BIT(i) ? member->clock.slots : 0,
			.used_blocks = aclb_member_used_slots(member),
			.unreclaimable_blocks = READ_ONCE(member->clock.count[ACLB_HELD]),
			.wear_bytes = member->earlier_wear_bytes + member->sampled.wear_bytes,
			.foreign = aclb_member_foreign(member),
		};
	}
	monitor->current_plan ^= 1;
	plan = &monitor->plans[monitor->current_plan];
	aclb_plan_build(plan, aclb_params(pool->config), monitor->states,
			pool->nr_members, to_bytes(pool->block_sectors));
	aclb_space_set_plan(pool, plan);
}

void aclb_monitor_replan(struct aclb_pool *pool)
{
	mutex_lock(&pool->monitor.plan_lock);
	replan(pool);
	mutex_unlock(&pool->monitor.plan_lock);
}

void aclb_monitor_set_wear(struct aclb_member *member, u64 bytes)
{
	mutex_lock(&member->pool->monitor.plan_lock);
	WRITE_ONCE(member->earlier_wear_bytes, bytes - member->sampled.wear_bytes);
	replan(member->pool);
	mutex_unlock(&member->pool->monitor.plan_lock);
}

void aclb_monitor_set_foreign(struct aclb_member *member, struct aclb_foreign foreign,
			      u32 seconds)
{
	mutex_lock(&member->pool->monitor.plan_lock);
	WRITE_ONCE(member->foreign.iops, foreign.iops);
	WRITE_ONCE(member->foreign.bytes_per_sec, foreign.bytes_per_sec);
	WRITE_ONCE(member->foreign_until_ns, ktime_get_ns() + (u64)seconds * NSEC_PER_SEC);
	replan(member->pool);
	mutex_unlock(&member->pool->monitor.plan_lock);
}

static void epoch(struct aclb_pool *pool, u64 elapsed_ns)
{
	struct aclb_monitor *monitor = &pool->monitor;
	struct aclb_outcomes outcomes;
	unsigned int i;

	aclb_streams_sum(&pool->streams, &outcomes);
	aclb_extents_set_time(&pool->intake.extents,
			      outcomes.misses[READ] + outcomes.misses[WRITE]);

	aclb_origin_sample(&pool->origin, aclb_params(pool->config), elapsed_ns);

	mutex_lock(&monitor->plan_lock);
	monitor->members_quiet = true;
	for (i = 0; i < pool->nr_members; i++)
		if (sample_member(&pool->members[i], elapsed_ns))
			monitor->members_quiet = false;
	replan(pool);
	mutex_unlock(&monitor->plan_lock);

	if (aclb_cleaner_wanted(pool))
		aclb_kick_cleaner(pool);
}

/* Arrange to be woken once more: in @delay_ns, or when a stream is due to expire. */
static void set_alarm(struct aclb_pool *pool, u64 delay_ns)
{
	struct aclb_streams *streams = &pool->streams;
	long soonest = LONG_MAX;
	unsigned int i;

	spin_lock(&streams->lock);
	for (i = 0; i < ACLB_NR_STREAMS; i++)
		if (streams->table[i].kind == ACLB_STREAM_CGROUP)
			soonest = min_t(long, soonest,
					expiry_of(pool, &streams->table[i]) - jiffies);
	spin_unlock(&streams->lock);

	if (soonest != LONG_MAX)
		delay_ns = min(delay_ns, jiffies_to_nsecs(max(soonest, 0L) + 1));
	if (delay_ns != U64_MAX)
		hrtimer_start(&pool->monitor.timer, delay_ns, HRTIMER_MODE_REL);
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
	struct aclb_pool *pool = container_of(work, struct aclb_pool, monitor.work);
	u32 tick_ms = READ_ONCE(aclb_params(pool->config)->tick);
	u32 epoch_ms = READ_ONCE(aclb_params(pool->config)->epoch);
	struct aclb_monitor *monitor = &pool->monitor;
	u64 woken_ns = xchg(&monitor->woken_ns, 0);
	u64 now_ns = ktime_get_ns(), elapsed_ns, balance_in_ns;
	bool sleep;

	if (!READ_ONCE(pool->running))
		return;

	/* The first burst must not be averaged over the time slept. */
	if (woken_ns) {
		monitor->tick_ns = woken_ns;
		monitor->epoch_ns = woken_ns;
		monitor->hints_ns = woken_ns;
		monitor->streams_quiet = false;
	}
	elapsed_ns = due(&monitor->tick_ns, now_ns, tick_ms);
	if (elapsed_ns)
		tick(pool, elapsed_ns);
	elapsed_ns = due(&monitor->epoch_ns, now_ns, epoch_ms);
	if (elapsed_ns)
		epoch(pool, elapsed_ns);
	balance_in_ns = aclb_balancer_run(pool, now_ns);

	sleep = monitor->streams_quiet && monitor->members_quiet;
	if (sleep || now_ns - monitor->hints_ns > HINT_INTERVAL_NS) {
		monitor->hints_ns = now_ns;
		aclb_commit_hints(pool, HINT_PAGES);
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
	struct aclb_pool *pool = container_of(timer, struct aclb_pool, monitor.timer);

	queue_work(pool->background_wq, &pool->monitor.work);
	return HRTIMER_NORESTART;
}

void aclb_monitor_rouse(struct aclb_monitor *monitor)
{
	struct aclb_pool *pool = container_of(monitor, struct aclb_pool, monitor);

	WRITE_ONCE(monitor->awake, true);
	WRITE_ONCE(monitor->woken_ns, ktime_get_ns());
	queue_work(pool->background_wq, &monitor->work);
}

void aclb_monitor_refresh(struct aclb_pool *pool)
{
	unsigned int i;

	/* Even a silent stream's verdict follows the settings. */
	for (i = 0; i < ACLB_NR_STREAMS; i++)
		WRITE_ONCE(pool->streams.table[i].stirred, true);
	aclb_monitor_wake(&pool->monitor);
	queue_work(pool->background_wq, &pool->monitor.work);
}

void aclb_monitor_init(struct aclb_monitor *monitor)
{
	hrtimer_init(&monitor->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	monitor->timer.function = timer_fn;
	INIT_WORK(&monitor->work, monitor_work_fn);
	mutex_init(&monitor->plan_lock);
}

void aclb_monitor_start(struct aclb_pool *pool)
{
	/* After a reload the I/O is about to go on, so do not look idle. */
	pool->monitor.last_request = jiffies;
	aclb_monitor_replan(pool);
	aclb_monitor_rouse(&pool->monitor);
}

void aclb_monitor_stop(struct aclb_pool *pool)
{
	/* Once the pool is not running, the work no longer sets the timer. */
	cancel_work_sync(&pool->monitor.work);
	hrtimer_cancel(&pool->monitor.timer);
	cancel_work_sync(&pool->monitor.work);
}
