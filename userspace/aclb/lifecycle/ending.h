/* SPDX-License-Identifier: GPL-2.0-only */
/* The end of a pool or a volume.  No dirty data goes unless the operator has said how much. */
#ifndef ACLB_LIFECYCLE_ENDING_H
#define ACLB_LIFECYCLE_ENDING_H

#include "lib/pool/volumes.h"
#include "stopped.h"

struct ending {
	bool erase;
	bool give_up;
	u64 give_up_bytes;
};

/* The options of detach and destroy, and their one argument, which it returns. */
const char *ending_parse(struct ending *ending, int argc, char **argv);

/* Whether just so much dirty data may be given up.  Otherwise it says how to. */
bool ending_allows(const struct ending *ending, const char *name, u64 bytes);

/* False, naming it, if another pool has the volume as its origin, whether or not it runs. */
bool ending_is_top_tier(const char *name, const char *uuid, dev_t device);

/* False if the next boot needs that volume, or with no @name, that pool. */
bool ending_spares_boot(const char *pool_uuid, const char *name);

/* With every SSD failed, a rescue can make the origins whole but cannot tell the SSDs so. */
bool ending_is_whole(const struct running *pool);

/* Forget an absent volume, with whatever it holds. */
bool ending_drop_volume(struct running *pool, const struct volume *volume);

/* Clean every volume, stop the pool and blank its members. */
bool end_running(struct running *pool, const struct ending *ending);
bool end_stopped(struct stopped *stopped, const struct ending *ending);

#endif /* ACLB_LIFECYCLE_ENDING_H */
