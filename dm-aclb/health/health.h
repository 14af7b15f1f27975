/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeping the superblocks ahead of what the pool does. */
#ifndef ACLB_HEALTH_HEALTH_H
#define ACLB_HEALTH_HEALTH_H

#include "cache/rot.h"
#include "health/rescue.h"
#include "metadata/superblock.h"

enum aclb_state {
	ACLB_STATE_OK,
	ACLB_STATE_DEGRADED,
	ACLB_STATE_FAILED,
};

struct aclb_health {
	struct aclb_pool *pool;
	/* Called after each update of a running pool, to set the background work going. */
	void (*updated)(struct aclb_pool *pool);
	struct delayed_work work;
	struct work_struct event_work;

	/* Written under pool->lock, read anywhere. */
	unsigned long failure_settled;	/* the failed members that have been dealt with */
	unsigned int dirty_copies;	/* as the superblocks allow */
	bool has_lost;
	bool needs_mirrors;	/* there is lone data, and should not be */
	bool writes_refused;	/* they could be undone by a returning member */
	struct aclb_super_state recorded;	/* as last written */
	struct aclb_rescue rescue;

	/* Under pool->lock. */
	unsigned long activating;	/* draining, but to be recorded as active */
	enum aclb_state reported_state;	/* by the last dm event */
};

/* Those that are not inline may block. */
void aclb_health_init(struct aclb_pool *pool, void (*updated)(struct aclb_pool *pool));

/* Start afresh, from the roles that the superblocks give the members.  Needs pool->lock. */
void aclb_health_reset(struct aclb_pool *pool);

/* The pool is as badly off as its worst volume.  These need pool->lock or pool->config_lock. */
enum aclb_state aclb_health_state(const struct aclb_pool *pool);
enum aclb_state aclb_health_volume_state(const struct aclb_volume *volume);

/* Drop what is known of a member that is leaving, so that its id can be used again. */
void aclb_health_forget_member(struct aclb_pool *pool, const struct aclb_member *member);

/* Only that it has failed, for one that is about to join again. */
void aclb_health_forget_failure(struct aclb_pool *pool, const struct aclb_member *member);

/* Put a draining member back into service.  Needs pool->lock. */
void aclb_health_activate(struct aclb_pool *pool, struct aclb_member *member);

/*
 * Bring the superblocks up to date with the settings and the members, and then
 * let I/O do what they allow.  Unless @in_use, they also say that the pool has
 * stopped cleanly.  Needs pool->lock.
 */
void aclb_health_update(struct aclb_pool *pool, bool in_use);

/*
 * Call it before acknowledging a write or flush, to wait until the superblocks
 * allow for every failure.  An error means that it must not be acknowledged.
 */
int aclb_health_settle(struct aclb_pool *pool);

/* After this, aclb_fingerprint_may_write() is always true. */
void aclb_health_release_witnesses(struct aclb_volume *volume);

/* Tell user space that the status has changed.  Any context. */
static inline void aclb_health_raise_event(struct aclb_pool *pool)
{
	schedule_work(&pool->health->event_work);
}

/* The first sector has been listed as rotten, or the last is no longer.  It may block. */
void aclb_health_rot_changed(struct aclb_pool *pool);

/* Have an update made soon.  Any context.  A stopped pool ignores it. */
static inline void aclb_kick_health(struct aclb_pool *pool)
{
	mod_delayed_work(pool->health_wq, &pool->health->work, 0);
}

static inline bool aclb_verifies_reads(const struct aclb_pool *pool)
{
	return READ_ONCE(pool->config->values.verify) == ACLB_VERIFY_ALWAYS ||
	       READ_ONCE(pool->cache.doubted) || aclb_has_rot(&pool->cache);
}

/* While this is so, no write or flush may be acknowledged. */
static inline bool aclb_failure_pending(const struct aclb_pool *pool)
{
	unsigned long failed = READ_ONCE(pool->cache.members.failed);

	/* Pairs with the release in health.c, so writes_refused is current. */
	return failed != smp_load_acquire(&pool->health->failure_settled);
}

static inline bool aclb_has_stranded(const struct aclb_pool *pool)
{
	return READ_ONCE(pool->health->rescue.failed_with_data);
}

/* Whether what has been committed may be acknowledged as durable, with nothing more to do. */
static inline bool aclb_health_is_settled(const struct aclb_pool *pool)
{
	return !aclb_failure_pending(pool) && !aclb_has_stranded(pool) &&
	       !READ_ONCE(pool->health->writes_refused);
}

#endif /* ACLB_HEALTH_HEALTH_H */
