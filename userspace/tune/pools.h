/* SPDX-License-Identifier: GPL-2.0-only */
/* Following the pools as they come and go, and doing each one's duties. */
#ifndef ACLB_TUNE_POOLS_H
#define ACLB_TUNE_POOLS_H

#include "conf.h"
#include "lib/pool/snapshot.h"
#include "load_file.h"

struct managed_pool;

/* It starts as zeroes, but for the first two. */
struct pools {
	const struct conf *conf;
	bool dry_run;
	struct managed_pool *managed;
	struct snapshot last;
	struct load_file load_file;
};

void pools_glance(struct pools *pools);

/* End an interval and begin the next. */
void pools_act(struct pools *pools);

/* Instead of all the rest: take back what a daemon that did not end in good order has left. */
void pools_undo(const struct pools *pools);

/* End every duty.  After this, @conf may be replaced. */
void pools_release(struct pools *pools);

#endif /* ACLB_TUNE_POOLS_H */
