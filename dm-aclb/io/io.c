// SPDX-License-Identifier: GPL-2.0-only
/* The steps that every kind of I/O shares. */

#include "io/io.h"

int aclb_io_remap_to_origin(struct aclb_io *io, enum aclb_route route)
{
	io->route = route;
	bio_set_dev(io->bio, io->volume->origin.dev->bdev);
	aclb_origin_begin(&io->volume->origin, &io->timing, io->opf);
	return DM_MAPIO_REMAPPED;
}

void aclb_io_transfer(struct aclb_io *io, void (*done)(struct aclb_transfer *))
{
	aclb_transfer_init(&io->transfer, &io->volume->transfers, done);
	io->transfer.submitter = &io->submitter;
	io->transfer.random_share = aclb_stream_random_share(io->stream);
}

void aclb_io_defer(struct aclb_io *io, struct workqueue_struct *wq, work_func_t fn)
{
	INIT_WORK(&io->waiter.work, fn);
	io->waiter.wq = wq;
	queue_work(wq, &io->waiter.work);
}

void aclb_io_complete(struct aclb_io *io, blk_status_t status)
{
	io->route = ACLB_ROUTE_DONE;
	io->bio->bi_status = status;
	bio_endio(io->bio);
}
