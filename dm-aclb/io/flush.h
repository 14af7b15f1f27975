/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_IO_FLUSH_H
#define ACLB_IO_FLUSH_H

#include "io/io.h"

/* Complete @io once every write that has been acknowledged is durable. */
void aclb_flush(struct aclb_io *io);

/*
 * The last step of a flush or FUA write, after its commit.  It blocks.
 * -EINPROGRESS means that io->waiter.work will be queued again when a rescue is over.
 */
int aclb_flush_confirm(struct aclb_io *io);

/* Block until all dirty data is durable, or a rescue cannot make it so. */
void aclb_flush_for_stop(struct aclb_pool *pool);

#endif /* ACLB_IO_FLUSH_H */
