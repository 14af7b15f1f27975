/* SPDX-License-Identifier: GPL-2.0-only */
/* Bringing new SSDs into a running pool. */
#ifndef ACLB_MEMBERS_JOIN_H
#define ACLB_MEMBERS_JOIN_H

#include "lib/pool/running.h"
#include "takeover.h"

struct join {
	bool force;
	unsigned int count;
	struct device ssds[ACLB_MAX_MEMBERS];	/* held, so that nothing else takes them */
	struct takeover takeover;
};

/* Check and hold the SSDs at @paths, at most ACLB_MAX_MEMBERS.  It writes nothing. */
bool join_prepare(struct join *join, const struct running *pool, char **paths, unsigned int count,
		  bool force);

/* Put them in service.  The mask @missing is of members to drop; there must then be room. */
bool join_finish(struct join *join, struct running *pool, u64 missing);

#endif /* ACLB_MEMBERS_JOIN_H */
