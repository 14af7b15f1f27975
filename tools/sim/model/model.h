/* SPDX-License-Identifier: GPL-2.0-only */
/* One pool of modelled devices, and what a trace does to it. */
#ifndef SIM_MODEL_H
#define SIM_MODEL_H

#include "config/settings.h"
#include "report/record.h"
#include "trace/trace.h"

enum device_kind {
	DEVICE_FIXED,		/* each request takes latency + size / bandwidth */
	DEVICE_DISK,		/* for an origin */
	DEVICE_SSD,		/* for a member */
};

/* It serves @at_once requests at a time.  Unless it is fixed, its speeds are only nominal. */
struct device_spec {
	enum device_kind kind;
	u64 latency_ns;
	u64 bytes_per_sec;
	u32 at_once;
};

struct member_spec {
	struct device_spec device;
	u64 bytes;		/* room for data: at least one block */
	unsigned int streams;	/* that a modelled SSD keeps apart */
	struct aclb_member_params params;
};

struct model_spec {
	struct aclb_settings settings;
	/* The baseline: one LRU of whole blocks, with no admission and no prefetch. */
	bool lru;
	bool oracle;		/* rebalancing, which is greedy, knows the next interval */
	bool clean_at_end;
	u32 queue_depth;	/* a volume waits while so many of its requests are in flight */
	struct device_spec origin;	/* each volume has one like it */
	unsigned int nr_members;
	struct member_spec members[ACLB_MAX_MEMBERS];
};

struct model;

/* NULL if there is too little memory.  Both arguments must outlive the model. */
struct model *model_create(const struct model_spec *spec, struct record *record);
void model_submit(struct model *model, const struct trace_request *request);

/* How many of those submitted are not yet issued. */
u32 model_queued(const struct model *model);

/* After the last request: issue up to @count of them. */
void model_drain(struct model *model, u32 count);

/* After the last request: issue all the rest, and complete the record's totals. */
void model_finish(struct model *model);
void model_destroy(struct model *model);

#endif /* SIM_MODEL_H */
