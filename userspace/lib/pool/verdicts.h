/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How a pool's tenants are doing.  The daemon leaves this in /run after each
 * interval, and the views read it.
 */
#ifndef ACLB_LIB_POOL_VERDICTS_H
#define ACLB_LIB_POOL_VERDICTS_H

#include "lib/util/cli.h"

#define NR_OBJECTIVE_KINDS	2

struct json_object;

struct objective {
	enum { HIT_RATIO, LATENCY } kind;
	double value;		/* 0 to 1, or seconds */
};

enum standing {
	STANDING_IDLE,		/* too few reads to tell */
	STANDING_MET,
	STANDING_MISSED,	/* and the daemon is working on it */
	STANDING_CROWDED,	/* missed: the other tenants leave it too little room */
	STANDING_UNREACHABLE,	/* missed: the whole pool would not be enough */
	NR_STANDINGS
};

extern const char *const standing_names[NR_STANDINGS];

struct verdict {
	char *tenant;
	struct objective objective;
	int priority;
	double measured;	/* in the objective's unit; negative while idle */
	unsigned int phase;	/* from 1; 0 while it has none */
	u64 wanted_bytes;
	enum standing standing;
};

struct verdicts {
	size_t count;
	struct verdict *list;
};

/* @uuid is the pool's.  They hold for a few times @interval seconds. */
bool verdicts_publish(const char *uuid, const struct verdicts *verdicts, double interval);
void verdicts_withdraw(const char *uuid);

/* Quietly none if no daemon has published any lately. */
struct verdicts verdicts_read(const char *uuid);
void verdicts_free(struct verdicts *verdicts);

/* Add its keys to @object. */
void put_verdict(struct json_object *object, const struct verdict *verdict);

#endif /* ACLB_LIB_POOL_VERDICTS_H */
