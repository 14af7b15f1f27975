/* SPDX-License-Identifier: GPL-2.0-only */
/* One host's pool, which is full of clean blocks.  It times only its own requests. */
#ifndef CONTEST_HOST_H
#define CONTEST_HOST_H

#include "policy/evening.h"
#include "policy/placement.h"
#include "policy/route.h"
#include "shelf.h"

#define CPUS	8

/* What a choice knows of the host's blocks that were placed since the epoch began. */
enum knowledge {
	LIVE,		/* all of them, as in the module on one CPU */
	SHARED,		/* likewise, and it is told the other hosts' load, as by aclb tune */
	PER_CPU,	/* those of its own CPU, as in the module on several */
	STALE,		/* none: the ranking stands for an epoch */
	STALE_REDRAWN,	/* none, but SSDs that tie are ranked anew for each block */
};

struct flight;

struct member {
	struct aclb_pace pace;

	/* Private. */
	struct aclb_member_params params;
	struct aclb_load load;
	struct aclb_load_sample sample;
	u64 wear_bytes;
	struct aclb_foreign foreign;
	struct aclb_foreign next_foreign;	/* on its way to this host */
	u64 foreign_requests;	/* when that was read */
	struct flight *flights;	/* those from @landed up to @issued have not ended */
	u32 landed, issued, room;
};

struct host {
	struct shelf *shelf;
	struct aclb_params params;
	struct member members[MAX_SSDS];
	u64 done_ns;		/* when the newest request will end */

	/* Private. */
	enum knowledge knowledge;
	u32 index;
	u64 dice;
	struct aclb_placement_plan plan;
	struct aclb_tally tallies[CPUS];
	u64 counting;		/* the CPUs whose tally is of this plan */
	u64 told_ns;
	struct aclb_turnover turnover;
	struct aclb_evening evening;
};

struct host *host_create(struct shelf *shelf, u32 index, const struct aclb_params *params,
			 enum knowledge knowledge);
void host_destroy(struct host *host);

static inline u64 host_epoch_ns(const struct host *host)
{
	return (u64)host->params.place.epoch * NSEC_PER_MSEC;
}

/* Call it every host_epoch_ns(). */
void host_epoch(struct host *host);

/* Returns the latency. */
u64 host_submit(struct host *host, u32 ssd, enum purpose purpose, u32 block);

/* Place a new block and write it.  Returns its SSD. */
u32 host_write(struct host *host, u32 cpu, enum aclb_regime regime);

/* Read @block from the best of the SSDs in the mask @copies.  Returns that one. */
u32 host_read(struct host *host, u32 block, u64 copies);

#endif /* CONTEST_HOST_H */
