/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Work on devices that may hang.  A process that waits for a disk cannot even be killed, so
 * other processes run the errands, and one that takes too long is left behind.
 */
#ifndef ACLB_HOST_ERRANDS_H
#define ACLB_HOST_ERRANDS_H

#include "lib/device/device.h"

/* For a few reads. */
#define READ_PATIENCE_SECONDS	5

struct errands {
	struct device_list devices;	/* the one that each errand depends on */
	unsigned int patience_seconds;	/* for each */
	size_t result_bytes;
	/* It may print, and die.  All else that it changes in memory is lost, but for @result. */
	void (*run)(const void *context, size_t index, void *result);
	const void *context;
};

/*
 * Returns the results one after another, for free().  That of an errand which did not end
 * in time is zeroes.  While it goes on, later errands to its device are not even begun.
 */
void *errands_run(const struct errands *errands);

#endif /* ACLB_HOST_ERRANDS_H */
