/* SPDX-License-Identifier: GPL-2.0-only */
/* The daemon's config file. */
#ifndef ACLB_TUNE_CONF_H
#define ACLB_TUNE_CONF_H

#include "lib/pool/verdicts.h"
#include "lib/util/text_list.h"

#define DEFAULT_CONF	"/etc/aclb.conf"

struct pool_conf {
	char *name;		/* NULL in the defaults */
	struct text_list pins;	/* keys as for "aclb set" */
	double reserve;		/* the share of the pool that no objective may have */
};

struct tenant_conf {
	char *name;
	char *pool;		/* NULL for every pool */
	char *cgroup;		/* at most one of these three; with none, */
	char *range;		/* the stream must have been named already */
	char *volume;
	struct objective objective;
	int priority;		/* the higher is served first */
};

struct conf {
	double interval;	/* seconds */
	char *prometheus;	/* a URL, or NULL */
	struct pool_conf defaults;
	size_t nr_pools;
	struct pool_conf *pools;
	size_t nr_tenants;
	struct tenant_conf *tenants;
};

void conf_free(struct conf *conf);

/* The defaults, unless the pool has a section. */
const struct pool_conf *conf_of_pool(const struct conf *conf, const char *name);

/* Say how the file was understood. */
void conf_print(const struct conf *conf, FILE *out);

#endif /* ACLB_TUNE_CONF_H */
