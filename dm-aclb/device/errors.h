/* SPDX-License-Identifier: GPL-2.0-only */
/* What an error's status means, and the errors that a member has yet to be judged on. */
#ifndef ACLB_DEVICE_ERRORS_H
#define ACLB_DEVICE_ERRORS_H

#include <linux/blkdev.h>

#include "policy/defects.h"

struct aclb_member;

/* I/O within one slot that has failed. */
struct aclb_error {
	sector_t sector;
	unsigned int bytes;
	bool write;
	blk_status_t status;	/* BLK_STS_OK if the data did not match its checksum */
};

struct aclb_error_list {
	unsigned int count;
	struct aclb_error errors[ACLB_MAX_DEFECTS];
};

struct aclb_errors {
	atomic_t reads;		/* of users; the pool's own do not count */
	atomic_t writes;
	atomic_long_t mismatches;	/* sectors */
	spinlock_t lock;	/* guards @pending; interrupts off */
	struct aclb_error_list pending;
	struct aclb_defects defects;	/* written under pool->lock */
};

/* The request itself is at fault.  Older kernels have no name for this status. */
static inline bool aclb_status_invalid(blk_status_t status)
{
	return blk_status_to_errno(status) == -EINVAL;
}

/* A submitter can cause these, by where its pages lie or by changing them. */
static inline bool aclb_status_of_pages(blk_status_t status)
{
	return aclb_status_invalid(status) || status == BLK_STS_PROTECTION;
}

/* The same request may succeed a moment later. */
static inline bool aclb_status_transient(blk_status_t status)
{
	return blk_path_error(status) && !aclb_status_invalid(status);
}

/* Of a write: the device will take none anywhere else either. */
static inline bool aclb_status_refuses_writes(blk_status_t status)
{
	return status == BLK_STS_NOSPC || status == BLK_STS_TARGET || status == BLK_STS_NOTSUPP ||
	       blk_status_to_errno(status) == -EBADE;
}

/*
 * How many jiffies to wait before sending a request again that @member has been
 * failing since @first_error.  0 means to give up.
 */
unsigned long aclb_retry_delay(const struct aclb_member *member, blk_status_t status,
			       unsigned long first_error);

/*
 * Leave @error for diagnosis.c.  A write must have been from the pool's own pages.
 * Any context.
 */
void aclb_error_report(struct aclb_member *member, const struct aclb_error *error);

/* Likewise for @count sectors of the slot at @sector, which have failed their checksums. */
void aclb_error_report_mismatch(struct aclb_member *member, sector_t sector, unsigned int count);

void aclb_errors_take(struct aclb_member *member, struct aclb_error_list *list);

static inline unsigned int aclb_errors_bad_slots(const struct aclb_errors *errors)
{
	return aclb_defects_count(&errors->defects, ktime_get_seconds());
}

#endif /* ACLB_DEVICE_ERRORS_H */
