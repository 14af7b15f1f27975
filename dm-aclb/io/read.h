/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_IO_READ_H
#define ACLB_IO_READ_H

#include "io/io.h"

/* The target's map and end_io functions, for a read. */
int aclb_read_map(struct aclb_io *io, struct aclb_request_state *state);
int aclb_read_end_origin(struct aclb_io *io, blk_status_t status);
int aclb_read_end(struct aclb_io *io, blk_status_t status);

#endif /* ACLB_IO_READ_H */
