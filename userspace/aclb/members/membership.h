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

/* Reload.  The settings are saved, so @table need not repeat them. */
bool membership_change(struct running *pool, const struct pool_table *table);

/*
 * These two give the module a long job, and poll the status.  The module does the work,
 * so a signal may end the wait at any moment, and the job goes on.
 */
bool await_clean(struct running *pool);

/* @members is a mask.  Those that have failed count as drained once nothing is left to rescue. */
bool await_drain(struct running *pool, u64 members);

#endif /* ACLB_MEMBERS_MEMBERSHIP_H */
