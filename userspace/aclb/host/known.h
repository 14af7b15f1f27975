/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What this host remembers of its pools, in /etc/aclb/pools/<uuid>.conf.  A pool's record is
 * also that of its first volume, if it has one.  Each other volume has its own.
 *
 * The members say all else, but only the host can know an origin before they have
 * appeared, or that the members it sees are older than some it has seen.
 */
#ifndef ACLB_HOST_KNOWN_H
#define ACLB_HOST_KNOWN_H

#include "format/super.h"
#include "label.h"
#include "lib/pool/running.h"

#define KNOWN_POOL_FOLDER	"/etc/aclb/pools"

/* Bounds a walk down the records, which anyone may have edited into a ring. */
#define KNOWN_MAX_TIERS		16

struct known_pool {
	char uuid[40];
	char pool[40];		/* empty in a pool's own record */
	char origin[LABEL_BYTES];
	u64 diskseq;		/* of that label */
	u64 origin_sectors;
	u64 lookalikes;		/* how many there were, with the origin itself */
	u64 events;		/* that every working member had reached */
};

struct known_list {
	size_t count;
	struct known_pool *records;
};

/* The records of a pool and its volumes; with NULL, of all. */
struct known_list known_of_pool(const char *uuid);

static inline void known_list_free(struct known_list *list)
{
	free(list->records);
}

/* The UUID of the pool, given its own or a volume's. */
struct words known_pool_of(const char *uuid);

void known_set_origin(struct known_pool *known, dev_t origin);

bool origin_label_lasts(const struct known_pool *known);
bool known_has_origin(const struct known_pool *known, dev_t device);

/* The same, given label_of() the device. */
bool known_has_labelled(const struct known_pool *known, dev_t device, const struct label *label);

/* Whether the origin is a volume of another pool; if so, @uuid is that volume's. */
bool known_lower_pool(const struct known_pool *known, struct words *uuid);

/* Replace @known by the record of the volume that is its origin, if there is one. */
bool known_descend(struct known_pool *known);

/* A lookalike has the size of an origin with no lasting identity, and has none either. */
bool is_lookalike(const struct known_pool *known, dev_t device);
u64 count_lookalikes(const struct known_pool *known);

/* How many of its pool's origins are among those. */
u64 known_count_alike(const struct known_pool *known);

/* These three are quietly false if there is none.  The last has the volume @uuid as origin. */
bool known_load(struct known_pool *known, const char *uuid);
bool known_by_origin(struct known_pool *known, dev_t origin);
bool known_above(struct known_pool *known, const char *uuid);

/*
 * A volume whose origin has no lasting identity, has not been found in this boot,
 * and could be @device.
 */
bool known_by_likeness(struct known_pool *known, dev_t device);

/* The device that is its origin, or 0 if that is not here. */
dev_t known_find_origin(const struct known_pool *known);

/* Whether it has been running at some time since the machine started. */
bool known_has_run(const char *uuid);
bool known_volume_has_run(const char *uuid);

/*
 * Stale members cannot tell that they are, but the host has seen later ones.  Returns NULL,
 * or why @newest may be older than the record or the witness says, if some members or none are
 * @missing.
 */
const char *known_stale_cause(const struct aclb_super *newest, bool missing);

bool known_is_same(const struct known_pool *a, const struct known_pool *b);
void known_make_folder(void);
bool known_save(const struct known_pool *known);

/*
 * Record the pool and its running volumes, and forget those that have left it.  A pool works
 * without this, so failing is only a warning.
 */
void known_remember(const struct running *pool);
void known_forget(const char *uuid);

/* The volume @uuid has @origin now, so no earlier one does.  The rest of that pool stays. */
void known_claim(dev_t origin, const char *uuid);

/*
 * For a pool that has ended, but whose members could not be told.  Its record stays, with
 * no origin, so that nothing is hidden and every member is stale.
 */
void known_retire(const char *uuid);
bool known_is_retired(const struct known_pool *known);

/* Forget a stopped pool, or @retire it, and have udev show what it was hiding for it. */
void known_give_up(const char *uuid, bool retire);

#endif /* ACLB_HOST_KNOWN_H */
