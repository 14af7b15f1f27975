/* SPDX-License-Identifier: GPL-2.0-only */
/* A pool that is read from its SSDs, and judged as the module would judge it. */
#ifndef ACLB_OFFLINE_OFFLINE_H
#define ACLB_OFFLINE_OFFLINE_H

#include "aclb/host/known.h"
#include "aclb/host/probe.h"
#include "cells.h"
#include "claims.h"
#include "format/roster.h"

#define ACCEPT_LOSS_ADVICE	"--accept-loss goes on with the origin's older data"

#define NAMED_RUNS	8

/* Sectors that something is wrong with, and the addresses of the first few runs of them. */
struct sector_tally {
	u64 sectors;
	u64 end;			/* after the last */
	u64 nr_runs;
	struct {
		u64 first;
		u64 last;
	} runs[NAMED_RUNS];
};

struct offline_ssd {
	struct device device;
	struct superblocks supers;
	void *raw;			/* the best superblock, with its settings */
	struct slot_table slot_table;	/* read only if it is in service */
	struct sector_tally damaged;	/* dirty in its slots; see verify_dirty() */
	bool in_service;
	bool stale;
};

struct offline_volume {
	struct aclb_volume_info info;	/* the first volume is named ACLB_FIRST_NAME */
	u64 dirty_sectors;
	u64 lone_sectors;
	u64 dirty_end;			/* 0 if it has no claim */
	struct sector_tally lost;	/* dirty, with no intact copy; see verify_dirty() */
	struct sector_tally differing;	/* dirty, in mirrors that should be alike */
};

struct offline_pool {
	unsigned int nr_ssds;
	struct offline_ssd ssds[ACLB_MAX_MEMBERS];
	/* The SSDs' member infos, then empty ones for whoever is missing. */
	struct aclb_member_info infos[2 * ACLB_MAX_MEMBERS];
	struct aclb_roster roster;
	char *refusal;			/* if they are no pool; nothing below is then set */

	const struct offline_ssd *newest;	/* whose superblock speaks for the pool */
	unsigned int nr_volumes;
	struct offline_volume *volumes;	/* as aclb_super_volume() counts them */
	struct offline_volume *numbered[ACLB_MAX_VOLUMES];
	struct claims claims;
	struct cells cells;
	unsigned int damaged;		/* members whose damage may hide dirty data */
	bool drop_lone;			/* see aclb_roster_drops_lone() */
	u64 dirty_sectors;
	u64 lone_sectors;
};

/* Reads all the metadata.  Skips a path of "-", and dies if one cannot be opened. */
struct offline_pool *offline_open(char **paths, unsigned int count, enum device_use use);
void offline_close(struct offline_pool *pool);

/* The SSD that is the member at @position in the pool's list, or NULL. */
const struct offline_ssd *offline_member(const struct offline_pool *pool, unsigned int position);

/* What its device is called: the first volume has the pool's name. */
const char *offline_volume_name(const struct offline_pool *pool,
				const struct offline_volume *volume);

/* The first volume has the pool's. */
struct words offline_volume_uuid(const struct offline_pool *pool,
				 const struct offline_volume *volume);

/* This host's record of it.  Quietly false if there is none. */
bool offline_volume_record(struct known_pool *known, const struct offline_pool *pool,
			   const struct offline_volume *volume);

/* Why the pool must not be started, for free(), or NULL. */
char *offline_refusal(const struct offline_pool *pool, bool accept_loss);

#endif /* ACLB_OFFLINE_OFFLINE_H */
