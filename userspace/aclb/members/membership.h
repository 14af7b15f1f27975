/* SPDX-License-Identifier: GPL-2.0-only */
/* Changing which SSDs a running pool has, and moving the data off them first. */
#ifndef ACLB_MEMBERS_MEMBERSHIP_H
#define ACLB_MEMBERS_MEMBERSHIP_H

#include "lib/pool/running.h"

/* Dies if the device is suspended. */
void membership_check(const struct running *device);

/* running_open(), and that check. */
void membership_open(struct running *pool, const char *name);

/* The position of a device in the table, or quietly -1. */
int membership_position(const struct running *pool, const char *path);

/* The position of the member that a user names by its path or its index.  Dies if none. */
unsigned int membership_parse(const struct running *pool, const char *text);

/* Those of the mask @members whose letter in the status is one of @letters. */
u64 members_in(const struct running *pool, u64 members, const char *letters);

/* Whether the pool's format lets its members change by message, with no reload. */
bool membership_is_live(const struct running *pool);

/*
 * Take out the mask @leaving, which must hold no data, and append the blank devices @joining,
 * for which there must be room.  If it fails, a part may have been done; @pool shows which.
 */
bool membership_change(struct running *pool, u64 leaving, const dev_t *joining, unsigned int count);

/*
 * These two give the module a long job, and poll the status.  The module does the work,
 * so a signal may end the wait at any moment, and the job goes on.
 */
bool await_clean(struct running *pool);

/* @members is a mask.  Those that have failed count as drained once nothing is left to rescue. */
bool await_drain(struct running *pool, u64 members);

#endif /* ACLB_MEMBERS_MEMBERSHIP_H */
