/* SPDX-License-Identifier: GPL-2.0-only */
/* Running a few long jobs side by side. */
#ifndef ACLB_BASE_PARALLEL_H
#define ACLB_BASE_PARALLEL_H

#include <linux/types.h>

/*
 * Call @run with the number of each bit in @jobs, and block until all have returned.  They
 * allocate without starting I/O.  Returns -ENOMEM, or the error of one that failed.
 */
int aclb_in_parallel(u64 jobs, int (*run)(void *context, unsigned int nr), void *context);

#endif /* ACLB_BASE_PARALLEL_H */
