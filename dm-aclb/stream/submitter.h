/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * On whose behalf, and how urgently, the pool does I/O.  The devices' io.max,
 * io.cost and schedulers then treat it as they would the submitter's own.
 */
#ifndef ACLB_STREAM_SUBMITTER_H
#define ACLB_STREAM_SUBMITTER_H

#include <linux/blk-cgroup.h>
#include <linux/cgroup.h>

#include "base/compat.h"

struct aclb_submitter {
	struct cgroup_subsys_state *css;	/* of the io controller; referenced */
	u16 priority;
	u8 write_hint;
};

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

/* For a bio of @cgroup in the target's map function.  Needs the RCU read lock. */
static inline void aclb_submitter_get(struct aclb_submitter *submitter, struct bio *bio,
				      struct cgroup *cgroup)
{
	submitter->css = rcu_dereference(cgroup->subsys[io_cgrp_id]);
	if (unlikely(!submitter->css || !css_tryget(submitter->css)))
		submitter->css = blkcg_root_css;
	submitter->priority = bio->bi_ioprio;
	submitter->write_hint = aclb_bio_write_hint(bio);
}

/* @from is NULL for the pool itself. */
static inline void aclb_submitter_copy(struct aclb_submitter *to, const struct aclb_submitter *from)
{
	*to = from ? *from : (struct aclb_submitter){ .css = blkcg_root_css };
	css_get(to->css);
}

/* Any context. */
static inline void aclb_submitter_put(struct aclb_submitter *submitter)
{
	css_put(submitter->css);
}

/* The bio's device must be set. */
static inline void aclb_submitter_sign(const struct aclb_submitter *submitter, struct bio *bio)
{
	bio_associate_blkg_from_css(bio, submitter->css);
	bio->bi_ioprio = submitter->priority;
	aclb_bio_set_write_hint(bio, submitter->write_hint);
}

#endif /* ACLB_STREAM_SUBMITTER_H */
