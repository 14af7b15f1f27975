/* SPDX-License-Identifier: GPL-2.0-only */
/* --force: erasing SSDs, which may be the end of the stopped pools that they belonged to. */
#ifndef ACLB_MEMBERS_TAKEOVER_H
#define ACLB_MEMBERS_TAKEOVER_H

#include "aclb/host/probe.h"

/* It is empty when zeroed. */
struct takeover {
	unsigned int count;
	struct aclb_super erased[ACLB_MAX_MEMBERS];
};

/* make_blank(), noting whose member the SSD was. */
bool takeover_erase(struct takeover *takeover, const struct device *ssd);

/* Forget the pools of which nothing is left, so that their origins are no longer hidden. */
void takeover_settle(const struct takeover *takeover);

#endif /* ACLB_MEMBERS_TAKEOVER_H */
