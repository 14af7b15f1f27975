/* SPDX-License-Identifier: GPL-2.0-only */
/* The share of a cgroup's reads that the page cache serves, which the pool never sees. */
#ifndef ACLB_TUNE_PAGE_CACHE_H
#define ACLB_TUNE_PAGE_CACHE_H

#include "lib/util/cli.h"

struct process;

/* It starts as zeroes. */
struct page_cache {
	double hit_ratio;	/* of the last interval in which its processes read a device */
	size_t count;
	struct process *processes;	/* by number */
};

/* At the end of each interval.  The subtree at @cgroup need not exist. */
void page_cache_sample(struct page_cache *cache, const char *cgroup);
void page_cache_free(struct page_cache *cache);

#endif /* ACLB_TUNE_PAGE_CACHE_H */
