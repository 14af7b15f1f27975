/* SPDX-License-Identifier: GPL-2.0-only */
/* Making what the index says durable on the members. */
#ifndef ACLB_METADATA_COMMIT_H
#define ACLB_METADATA_COMMIT_H

#include "core/pool.h"

/* Sets member->commit, for aclb_commit_destroy() even if it fails.  It may block. */
int aclb_commit_create(struct aclb_pool *pool, struct aclb_member *member);
void aclb_commit_destroy(struct aclb_commit *commit);

/* Between these two no commit runs on the member.  The first blocks. */
void aclb_commit_pause(struct aclb_member *member);
void aclb_commit_resume(struct aclb_member *member);

/* Those of @members that have something to commit. */
unsigned long aclb_commit_needed(struct aclb_pool *pool, unsigned long members);

/*
 * Block until every dirty sector and every change of a claim that the index had
 * on entry is durable on @members, or the member has failed.
 */
void aclb_commit(struct aclb_pool *pool, unsigned long members);

/* The same for one member, in any context: get a ticket, and then aclb_shared_work_follow(). */
int aclb_commit_start(struct aclb_member *member);
bool aclb_commit_follow(struct aclb_member *member, int ticket, struct aclb_follower *follower);

/*
 * For after a write to @members, in any context.  Start commits if the next FUA write would
 * wait for many records, or to make dead cells free, if those are many or that is @needed.
 */
void aclb_commit_ahead(struct aclb_pool *pool, unsigned long members, bool needed);

/*
 * A pass writes the checksums, and then all records that are behind, a step with each commit.
 * These two start one in any context.  See aclb_sheets_write() for @thorough.
 */
void aclb_commit_start_passes(struct aclb_pool *pool, bool thorough);
void aclb_commit_hurry(struct aclb_member *member);

/* Block until a pass has made all records durable that were behind on entry. */
void aclb_commit_pass(struct aclb_pool *pool, bool thorough);

/*
 * Likewise for one @member, with no checksums, and in steps that a flush need not wait long for.
 * The caller has some of its slots, so that it cannot be changed.
 */
void aclb_commit_records(struct aclb_pool *pool, struct aclb_member *member);

/* Block until the members have the whole index, and all data, durably. */
void aclb_commit_everything(struct aclb_pool *pool);

#endif /* ACLB_METADATA_COMMIT_H */
