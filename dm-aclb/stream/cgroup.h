/* SPDX-License-Identifier: GPL-2.0-only */
/* Whose I/O a bio is. */
#ifndef ACLB_STREAM_CGROUP_H
#define ACLB_STREAM_CGROUP_H

#include <linux/bio.h>
#include <linux/cgroup.h>

struct cgroup *aclb_cgroup_of_kthread(struct bio *bio);

/*
 * The cgroup of a bio in the target's map function.  Needs the RCU read lock,
 * which keeps the result alive.
 *
 * dm core gives a target a clone that is not associated with any cgroup yet, so
 * this has to find what the submitter would have found.
 */
static inline struct cgroup *aclb_cgroup_of(struct bio *bio)
{
	if (current->flags & PF_KTHREAD)
		return aclb_cgroup_of_kthread(bio);
	return task_css(current, io_cgrp_id)->cgroup;
}

#endif /* ACLB_STREAM_CGROUP_H */
