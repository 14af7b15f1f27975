// SPDX-License-Identifier: GPL-2.0-only
/*
 * A member is *silent* when it has I/O and ends none for member_timeout_ms.  That I/O may only be
 * throttled, so halfway it is sent a probe, which has to go unanswered too.  A silent member gets
 * no new data, and no read that can go elsewhere.
 *
 * If it has no dirty data that others lack, it is also *expelled*: it fails, and the pool stops
 * waiting for it.  Otherwise waiting is better, for a failure would turn into errors what may
 * be only the reset of a controller.
 *
 * Whoever has pool->lock may be waiting for the member, so nothing here takes it.
 */

#include "health/health.h"
#include "health/watchdog.h"

#define LOOKS		8	/* in a timeout */

/* One that hangs more often than this costs more than it gives. */
#define MAX_REJOINS	3

static unsigned long timeout_of(const struct aclb_pool *pool)
{
	return msecs_to_jiffies(READ_ONCE(pool->config->values.member_timeout_ms));
}

/* Probing the others too shows whether they are there to go on with. */
static void probe_all(struct aclb_watchdog *watchdog)
{
	struct aclb_members *members = &watchdog->pool->cache.members;
	struct aclb_member *member;

	watchdog->answered = 0;
	aclb_for_each_member(member, members, aclb_working(members) | watchdog->suspects)
		queue_work(watchdog->probe_wq, &member->silence.probe);
	watchdog->suspects = 0;
}

/* Returns false if it has no I/O. */
static bool look_at(struct aclb_watchdog *watchdog, struct aclb_member *member,
		    unsigned long timeout)
{
	struct aclb_silence *silence = &member->silence;
	struct aclb_member_counters sum;
	bool busy, silent = false;
	u64 progress;

	aclb_percpu_sum(&sum, member->counters);
	busy = aclb_in_flight(&sum) || atomic_read(&silence->blocking);
	progress = sum.completed[READ] + sum.completed[WRITE] + atomic_read(&silence->answers);
	if (progress != silence->progress)
		watchdog->answered |= BIT(member->id);
	if (!busy || !timeout || progress != silence->progress || !silence->heard) {
		silence->progress = progress;
		silence->heard = busy ? jiffies | 1 : 0;
		silence->probing = false;
	} else if (silence->probing) {
		silent = time_after_eq(jiffies, silence->probed + timeout / 2);
	} else if (time_after_eq(jiffies, silence->heard + timeout / 2)) {
		silence->probing = true;
		silence->probed = jiffies;
		watchdog->suspects |= BIT(member->id);
	}

	if (silent != test_bit(member->id, &member->set->silent)) {
		assign_bit(member->id, &member->set->silent, silent);
		aclb_log(DMWARN, member->set, "member %u (%s) %s", member->position,
			 aclb_member_name(member), silent ? "is silent" : "answers again");
		aclb_health_raise_event(watchdog->pool);
	}
	return busy;
}

static bool can_do_without(struct aclb_pool *pool, struct aclb_member *member)
{
	struct aclb_members *members = &pool->cache.members;
	unsigned long others = aclb_working(members) & ~member->same_drive;
	unsigned long answering = others & pool->watchdog->answered;

	/* Some member has to record the failure. */
	if (!answering)
		return false;
	if (!aclb_member_claimed_slots(member))
		return true;
	/* Any of the others may have the mirrors. */
	return answering == others && !aclb_failure_pending(pool) &&
	       !(READ_ONCE(pool->health->recorded.flags) & ACLB_SUPER_LONE);
}

/* The members of a drive go together, or the first would leave data lone on the rest. */
static void expel(struct aclb_pool *pool, struct aclb_member *silent)
{
	struct aclb_members *members = &pool->cache.members;
	unsigned long drive = silent->same_drive & aclb_working(members);
	struct aclb_member *member;

	aclb_for_each_member(member, members, drive)
		if (!can_do_without(pool, member))
			return;
	aclb_for_each_member(member, members, drive) {
		if (!test_bit(member->id, &members->draining) &&
		    member->silence.rejoins++ < MAX_REJOINS)
			set_bit(member->id, &members->expelled);
		aclb_member_fail(member, "it is silent");
	}
}

bool aclb_watchdog_has_caught_up(struct aclb_member *member)
{
	struct aclb_member_counters sum;

	aclb_percpu_sum(&sum, member->counters);
	return test_bit(member->id, &member->set->expelled) && !aclb_in_flight(&sum) &&
	       aclb_silence_is_drained(member) &&
	       !(READ_ONCE(member->set->silent) & member->same_drive);
}

static void kick(struct aclb_members *members)
{
	struct aclb_pool *pool = container_of(members, struct aclb_pool, cache.members);

	if (!delayed_work_pending(&pool->watchdog->work))
		queue_delayed_work(pool->watchdog->wq, &pool->watchdog->work,
				   READ_ONCE(pool->watchdog->period));
}

static void watchdog_fn(struct work_struct *work)
{
	struct aclb_watchdog *watchdog = container_of(work, struct aclb_watchdog, work.work);
	struct aclb_pool *pool = watchdog->pool;
	struct aclb_members *members = &pool->cache.members;
	struct aclb_member *member;
	unsigned long timeout;
	bool busy = false;

	mutex_lock(&pool->config_lock);
	timeout = timeout_of(pool);
	WRITE_ONCE(watchdog->period, timeout ? clamp_t(unsigned long, timeout / LOOKS, 1, HZ) : HZ);
	aclb_for_each_member(member, members, ~0UL)
		busy |= look_at(watchdog, member, timeout);
	if (watchdog->suspects)
		probe_all(watchdog);
	aclb_for_each_member(member, members, members->silent) {
		if (aclb_member_works(member) && READ_ONCE(pool->table->started))
			expel(pool, member);
		if (!aclb_member_works(member))
			aclb_member_abandon(member);
	}
	aclb_for_each_member(member, members, READ_ONCE(members->expelled))
		if (READ_ONCE(pool->running) && aclb_watchdog_has_caught_up(member))
			queue_delayed_work(pool->background_wq, &watchdog->rejoin, timeout);
	mutex_unlock(&pool->config_lock);
	if (busy)
		kick(members);
}

void aclb_watchdog_init(struct aclb_pool *pool, work_func_t rejoin)
{
	struct aclb_watchdog *watchdog = pool->watchdog;

	watchdog->pool = pool;
	watchdog->period = 1;
	INIT_DELAYED_WORK(&watchdog->work, watchdog_fn);
	INIT_DELAYED_WORK(&watchdog->rejoin, rejoin);
	pool->cache.members.watch = kick;
}
