/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A pool that the daemon steers.  Every change goes through here, so that it is
 * logged with its reason, and is not made in a dry run or against a pin.
 */
#ifndef ACLB_TUNE_STEER_H
#define ACLB_TUNE_STEER_H

#include "conf.h"
#include "lib/pool/rates.h"

struct watched;

struct steered {
	struct field uuid;
	struct running running;
	bool dry_run;

	/* These three last until the duty returns. */
	const struct conf *conf;
	const struct pool_conf *options;
	struct interval interval;	/* in act(); it has a "before" with the same members */

	struct watched *watched;	/* steer.c's own */
};

/* One of the things that the daemon does for each pool. */
struct duty {
	/* Returns its state.  A reload or a change of members ends each duty, and begins it. */
	void *(*begin)(struct steered *pool);
	/* Optional: a quick look, several times an interval. */
	void (*glance)(void *state, struct steered *pool);
	/* At the end of each interval. */
	void (*act)(void *state, struct steered *pool);
	/* Undo what must not outlast the daemon, if the pool is @there, and free the state. */
	void (*end)(void *state, struct steered *pool, bool there);
	/* Optional, and without begin(): undo that for a daemon that never got to. */
	void (*undo)(struct steered *pool);
};

extern const struct duty peers_duty, placement_duty, tenants_duty, wear_duty;

/* Starts with the pool's name. */
PRINTF_LIKE(2) void steer_log(const struct steered *pool, const char *format, ...);

bool steer_is_pinned(const struct steered *pool, const char *key);

/*
 * Whether the daemon may change the setting @key, which is as for "aclb set".  It may
 * not if the file pins it, or if someone else has changed it since the last reload.
 */
bool steer_is_free(struct steered *pool, const char *key);

/* True if the setting now has @value.  That is never so in a dry run that would change it. */
PRINTF_LIKE(4) bool steer_set(struct steered *pool, const char *key, const char *value,
			      const char *reason, ...);

/* For what is not a setting.  With a NULL @reason, as for a renewal, it is not logged. */
bool steer_message(struct steered *pool, const char *message, const char *reason);

/*
 * The same, with "member INDEX" before @words.  Members can move up at any time, so the
 * index is looked up now.  Quietly false if @device has left the pool.
 */
bool steer_member(struct steered *pool, dev_t device, const char *words, const char *reason);

/* Forget which settings others have changed. */
void steer_forget(struct steered *pool);

#endif /* ACLB_TUNE_STEER_H */
