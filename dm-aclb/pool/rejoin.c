// SPDX-License-Identifier: GPL-2.0-only
/*
 * Such a member keeps its position and its settings, but joins as a blank one does: empty, and
 * with a new UUID.  Its failure has been recorded by then, so a cut on the way leaves a device
 * that is stale, or as good as blank.
 */

#include <linux/sched/mm.h>
#include <linux/uuid.h>

#include "health/health.h"
#include "health/watchdog.h"
#include "metadata/commit.h"
#include "metadata/slot_table.h"
#include "pool/membership.h"
#include "pool/registry.h"
#include "pool/rejoin.h"

static bool is_ready(struct aclb_pool *pool, struct aclb_member *member)
{
	struct aclb_refusal refusal;

	lockdep_assert_held(&pool->lock);
	/* A table that is being loaded has found it failed, and must do so again. */
	if (aclb_registry_has_newer_table(pool->table))
		return false;
	/* Its copies are the last resort for data that has no new mirror yet. */
	return pool->running && aclb_watchdog_has_caught_up(member) &&
	       !pool->health->needs_mirrors &&
	       !aclb_member_check_unneeded(pool, member, &refusal) &&
	       (pool->health->recorded.failed & BIT(member->id));
}

static int enlist(struct aclb_pool *pool, struct aclb_member *member, const u8 *uuid)
{
	bool wanted;

	aclb_commit_pause(member);
	mutex_lock(&pool->config_lock);
	memcpy(member->uuid, uuid, ACLB_UUID_BYTES);
	mutex_unlock(&pool->config_lock);
	aclb_commit_resume(member);
	member->serial = pool->supers->next_serial++;
	pool->supers->outdated = true;
	if (aclb_superblock_write_initial(pool, member, member->geometry.slots))
		return -EIO;

	mutex_lock(&pool->config_lock);
	/* The operator may have failed it meanwhile. */
	wanted = test_bit(member->id, &pool->cache.members.expelled);
	if (wanted) {
		/* It takes nothing until the superblocks list it. */
		set_bit(member->id, &pool->cache.members.draining);
		aclb_health_forget_failure(pool, member);
	}
	mutex_unlock(&pool->config_lock);
	if (!wanted)
		return -ECANCELED;
	aclb_health_activate(pool, member);
	aclb_health_update(pool, true);
	aclb_placer_forget_turnover(&pool->cache.placer);
	aclb_health_raise_event(pool);
	return 0;
}

/* Returns -EAGAIN if it is too soon. */
static int rejoin(struct aclb_pool *pool, struct aclb_member *member)
{
	u8 uuid[ACLB_UUID_BYTES];
	int r;

	mutex_lock(&pool->lock);
	r = is_ready(pool, member) ? 0 : -EAGAIN;
	mutex_unlock(&pool->lock);
	generate_random_uuid(uuid);
	r = r ?: aclb_slot_table_format(member, uuid, &member->geometry, 0);
	if (r)
		return r;
	mutex_lock(&pool->lock);
	r = is_ready(pool, member) ? enlist(pool, member, uuid) : -EAGAIN;
	mutex_unlock(&pool->lock);
	return r;
}

void aclb_rejoin_fn(struct work_struct *work)
{
	struct aclb_watchdog *watchdog = container_of(work, struct aclb_watchdog, rejoin.work);
	struct aclb_pool *pool = watchdog->pool;
	struct aclb_members *members = &pool->cache.members;
	unsigned int noio = memalloc_noio_save();
	struct aclb_member *member;

	mutex_lock(&pool->change_lock);
	aclb_for_each_member(member, members,
			     READ_ONCE(pool->running) ? READ_ONCE(members->expelled) : 0) {
		int r = rejoin(pool, member);

		if (r == -EAGAIN || r == -ENOMEM) {
			queue_delayed_work(pool->background_wq, &watchdog->rejoin, 3 * HZ);
			continue;
		}
		if (r)
			clear_bit(member->id, &members->expelled);
		aclb_log(DMWARN, pool, "member %u (%s) %s", member->position,
			 aclb_member_name(member), r ? "cannot rejoin" : "has rejoined, empty");
	}
	mutex_unlock(&pool->change_lock);
	memalloc_noio_restore(noio);
}
