/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_FLUSH_H
#define ACLB_FLUSH_H

#include "io.h"

/* Complete @io once every write that has been acknowledged is durable. */
void aclb_flush(struct aclb_io *io);

#endif /* ACLB_FLUSH_H */
