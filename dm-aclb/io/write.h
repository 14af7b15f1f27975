/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_IO_WRITE_H
#define ACLB_IO_WRITE_H

#include "io/io.h"

/* The target's map and end_io functions, for a write with data. */
int aclb_write_map(struct aclb_io *io);
int aclb_write_end(struct aclb_io *io, blk_status_t *status);

#endif /* ACLB_IO_WRITE_H */
