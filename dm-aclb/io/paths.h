/* SPDX-License-Identifier: GPL-2.0-only */
/* The ways that a bio can take. */
#ifndef ACLB_IO_PATHS_H
#define ACLB_IO_PATHS_H

#include "io/io.h"

/* dispatch.c: the map and end_io functions of a volume's target. */
int aclb_map(struct aclb_volume *volume, struct bio *bio);
int aclb_end_io(struct dm_target *ti, struct bio *bio, blk_status_t *status);

/* read.c: their part for a read. */
int aclb_read_map(struct aclb_io *io, struct aclb_request_state *state);
int aclb_read_end_origin(struct aclb_io *io, blk_status_t status);
int aclb_read_end(struct aclb_io *io, blk_status_t status);

/* verified_read.c: serve a read from wherever its sectors are, but only with their checksums. */
void aclb_read_verified(struct aclb_io *io, unsigned long members);

/* write.c: their part for a write with data. */
int aclb_write_map(struct aclb_io *io, const struct aclb_request *request);
int aclb_write_end(struct aclb_io *io, blk_status_t *status);

/* flush.c: complete @io once every write that has been acknowledged is durable. */
void aclb_flush(struct aclb_io *io);

/*
 * The last step of a flush or FUA write, after its commit.  It blocks.
 * -EINPROGRESS means that io->waiter.work will be queued again when a rescue is over.
 */
int aclb_flush_confirm(struct aclb_io *io);

/* Block until all dirty data is durable, or a rescue cannot make it so. */
void aclb_flush_for_stop(struct aclb_pool *pool);

#endif /* ACLB_IO_PATHS_H */
