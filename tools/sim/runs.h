/* SPDX-License-Identifier: GPL-2.0-only */
/* The pools to simulate: one for each way to pick a value from every list. */
#ifndef SIM_RUNS_H
#define SIM_RUNS_H

#include "devices.h"

#define MAX_RUNS	64
#define MAX_LISTS	(ACLB_NR_POOL_SETTINGS + 8)

/* More miss-ratio curves than this could not be told apart. */
#define MAX_CURVES	6

struct run {
	struct model_spec spec;
	u64 cache_bytes;
	char *label;		/* what sets it apart from the others; may be empty */
	char *curve_label;	/* likewise, but for the size */
	unsigned int curve;	/* runs that differ only in size share it */
	struct record *record;
	struct model *model;
};

/* The values given to one option.  To compare something new, write an apply() for it. */
struct list {
	const char *name;	/* in messages, and in labels if @named */
	bool named;
	void (*apply)(struct run *run, const struct list *list, const char *value);
	const struct aclb_setting *setting;
	unsigned int nr_values;
	const char *values[MAX_RUNS];
};

struct lists {
	unsigned int count;
	struct list each[MAX_LISTS];
};

/* These cut up @text, which must outlive @lists.  A mistake is a usage error. */
void list_sizes(struct lists *lists, char *text);
void list_members(struct lists *lists, char *text);
void list_policies(struct lists *lists, char *text);
void list_rebalancings(struct lists *lists, char *text);
void list_setting(struct lists *lists, char *text);

struct runs {
	unsigned int nr_asked;
	unsigned int count;	/* those past @nr_asked are for the miss-ratio curves alone */
	unsigned int nr_curves;
	struct run *each;
};

void runs_plan(struct runs *runs, const struct lists *lists, const struct devices *devices);
void runs_add_curves(struct runs *runs, const struct devices *devices);
void runs_free(struct runs *runs);

const struct run *first_of_curve(const struct runs *runs, unsigned int curve);

/* As --policy and --rebalance spell them. */
const char *run_policy(const struct run *run);
const char *run_rebalancing(const struct run *run);

/* Give each run its record of the whole of @trace, or say why not and return false. */
bool replay(struct trace *trace, struct runs *runs, u64 interval_ns);

#endif /* SIM_RUNS_H */
