/* SPDX-License-Identifier: GPL-2.0-only */
/* What other pools ask of a pool's SSDs, from successive answers of Prometheus's. */
#ifndef ACLB_TUNE_PEERS_LOAD_H
#define ACLB_TUNE_PEERS_LOAD_H

#include "prometheus.h"

/* No reading counts for longer than this, and no rate is taken over longer. */
#define PEERS_MAX_AGE_SECONDS	150

struct reading;

/* It starts as zeroes. */
struct peers {
	unsigned int nr_pools;	/* in the last answer */
	unsigned int nr_fresh;	/* of those, the ones whose load counts */

	size_t nr_readings;
	struct reading *readings;
};

/* Both are a second's. */
struct load {
	double requests;
	double bytes;
};

/* For free(): the query for all pools but @uuid on these @ssds. */
char *peers_query(const char *uuid, const char *const *ssds, size_t count);

/* Take in the answer to that query.  @time is as now(). */
void peers_update(struct peers *peers, struct json_object *samples, double time);

/* The sum over the pools whose figures were fresh at the last update. */
struct load peers_load(const struct peers *peers, const char *ssd);

void peers_free(struct peers *peers);

#endif /* ACLB_TUNE_PEERS_LOAD_H */
