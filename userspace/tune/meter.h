/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading a tenant's counters in sysfs, an interval at a time. */
#ifndef ACLB_TUNE_METER_H
#define ACLB_TUNE_METER_H

#include "page_cache.h"
#include "sizer.h"
#include "steer.h"

/* It starts as zeroes. */
struct meter {
	bool started;
	struct reads reads;		/* totals, as last read */
	struct miss_curve curve;	/* likewise */
	struct page_cache page_cache;
};

/* A number in the stream's folder, or -1 if there is none. */
double stream_number(const struct steered *pool, const char *stream, const char *file);

/* Fills in all of @seen but the capacity.  It has no reads if they cannot be told. */
void meter_read(struct meter *meter, const struct steered *pool, const char *stream,
		struct observation *seen);
void meter_free(struct meter *meter);

#endif /* ACLB_TUNE_METER_H */
