/* SPDX-License-Identifier: GPL-2.0-only */
/* Which volume of a stopped pool a device is the origin of.  Refusals are for free(). */
#ifndef ACLB_OFFLINE_ORIGINS_H
#define ACLB_OFFLINE_ORIGINS_H

#include "offline.h"

/* What the operator has said. */
struct origin_request {
	struct device origin;
	const char *volume;	/* its name, or NULL to tell it by the origin */
	bool accept_loss;
	bool accept_origin;
};

/* Why @request must not be carried out on the pool, or NULL and then its @volume. */
char *origin_refusal(const struct offline_pool *pool, const struct origin_request *request,
		     const struct offline_volume **volume);

/* False only if the record shows that @device is neither the origin nor under it. */
bool origin_may_be_real(struct known_pool known, dev_t device);

#endif /* ACLB_OFFLINE_ORIGINS_H */
