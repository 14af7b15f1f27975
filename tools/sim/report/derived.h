/* SPDX-License-Identifier: GPL-2.0-only */
/* What the reports work out from a record.  A figure that does not exist is NAN. */
#ifndef SIM_DERIVED_H
#define SIM_DERIVED_H

#include <math.h>

#include "runs.h"

enum { READS, WRITES };

extern const char *const regime_names[ACLB_NR_REGIMES];

static inline double ratio(u64 part, u64 whole)
{
	return whole ? (double)part / (double)whole : NAN;
}

static inline u64 both(const u64 pair[2])
{
	return pair[READS] + pair[WRITES];
}

double hit_ratio(const struct traffic *traffic, int direction);
double block_hit_ratio(const struct totals *totals, int direction);

/* The share of the time for which a stream was not silent. */
double regime_share(const struct traffic *traffic, enum aclb_regime regime);

double origin_utilisation(const struct run *run, unsigned int volume);
double mean_origin_utilisation(const struct run *run);
double device_latency_ns(const struct device_totals *device);

/* Of an origin's time.  It is negative if the pool costs more than it saves. */
double saved_ns(const struct device_totals *origin);

/* At the run's rate. */
double daily(const struct run *run, u64 amount);
double member_utilisation(const struct run *run, unsigned int member);

static inline bool has_flash(const struct run *run, unsigned int member)
{
	return run->spec.members[member].device.kind == DEVICE_SSD;
}

/* Until a new SSD has used up its endurance, if the trace goes on for ever. */
double lifetime_seconds(const struct run *run, unsigned int member);

struct aclb_class_counts all_classes(const struct totals *totals);

/* What a reader needs to make sense of the comparison, in ASCII; usually empty. */
const char *note_on_runs(const struct runs *runs);

/* Fill @order with the volumes' numbers, the one with the most requests first. */
void rank_volumes(const struct record *record, unsigned int order[TRACE_MAX_VOLUMES]);

#endif /* SIM_DERIVED_H */
