/* SPDX-License-Identifier: GPL-2.0-only */
/* The target's map and end_io functions.  ti->private is a struct aclb_table. */
#ifndef ACLB_IO_DISPATCH_H
#define ACLB_IO_DISPATCH_H

#include "io/io.h"

int aclb_map(struct dm_target *ti, struct bio *bio);
int aclb_end_io(struct dm_target *ti, struct bio *bio, blk_status_t *status);

#endif /* ACLB_IO_DISPATCH_H */
