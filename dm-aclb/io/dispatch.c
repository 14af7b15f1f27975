// SPDX-License-Identifier: GPL-2.0-only
/* Where each bio comes in, is counted, and is sent on by its kind. */

#include "background/monitor.h"
#include "health/health.h"
#include "io/erase.h"
#include "io/paths.h"
#include "stream/submitter.h"

/* How the submitter wants its own bio treated; ours do not inherit these. */
#define SUBMITTER_FLAGS	(REQ_POLLED | REQ_NOWAIT | REQ_RAHEAD | REQ_FAILFAST_MASK | \
			 REQ_ALLOC_CACHE | REQ_DRV)

/* Only a stream that has a partition pays for its curve, and for timing its reads. */
static noinline void measure_partition(struct aclb_io *io)
{
	bool read = !op_is_write(io->opf);

	if (read)
		io->start_ns = ktime_get_ns();
	if (read || aclb_io_mode(io) != ACLB_WRITEAROUND)
		aclb_partition_note(&io->stream->partition, io->block, read);
}

static int map_data(struct aclb_pool *pool, struct aclb_io *io, struct bio *bio)
{
	struct aclb_volume *volume = io->volume;
	struct aclb_requests *requests = pool->cache.requests;
	sector_t address = volume->base + bio->bi_iter.bi_sector, next;
	struct aclb_request_state state;
	bool fresh = aclb_requests_begin(requests, aclb_params(pool->config), bio, address, &state);
	struct cgroup *cgroup;
	unsigned int sectors;
	int r;

	io->block = aclb_block_of(&pool->cache, address);
	io->first = address & (pool->cache.block_sectors - 1);
	sectors = min(bio_sectors(bio), pool->cache.block_sectors - io->first);
	io->end = io->first + sectors;
	io->counted = false;
	io->nowait = bio->bi_opf & REQ_NOWAIT;
	io->avoid = 0;
	io->failed_twice = 0;
	io->invalid = false;
	io->shift = 0;
	io->advice = state.advice;
	next = address + sectors;

	rcu_read_lock();
	cgroup = aclb_cgroup_of(bio);
	aclb_submitter_get(&io->submitter, bio, cgroup);
	io->stream = aclb_stream_account(&pool->cache.streams, bio, cgroup, address, io->block,
					 sectors, fresh);
	rcu_read_unlock();
	if (unlikely(aclb_partition_slots(&io->stream->partition)))
		measure_partition(io);
	aclb_kick_monitor(pool);
	if (sectors < bio_sectors(bio))
		dm_accept_partial_bio(bio, sectors);
	io->iter = bio->bi_iter;
	r = state.request.write ? aclb_write_map(io, &state.request) : aclb_read_map(io, &state);

	if (next < state.request.sector + state.request.sectors) {
		aclb_requests_put_by(requests, &state, next);
	} else if (!state.request.write) {
		this_cpu_inc(requests->counters->reads.all);
		this_cpu_inc(volume->counters->reads.all);
		if (state.missed) {
			this_cpu_inc(requests->counters->reads.missed);
			this_cpu_inc(volume->counters->reads.missed);
		} else if (!state.advice.sequential) {
			this_cpu_inc(requests->counters->random_hits);
		}
	}
	return r;
}

int aclb_map(struct aclb_volume *volume, struct bio *bio)
{
	struct aclb_io *io = dm_per_bio_data(bio, sizeof(*io));
	struct aclb_pool *pool = volume->pool;

	io->pool = pool;
	io->volume = volume;
	io->bio = bio;
	io->route = ACLB_ROUTE_DONE;
	io->start_ns = 0;
	io->submitter.css = NULL;
	io->opf = bio->bi_opf & ~SUBMITTER_FLAGS;

	/* dm core sends a flush on its own, before any data that came with it. */
	if (unlikely(!bio_sectors(bio))) {
		aclb_flush(io);
		return DM_MAPIO_SUBMITTED;
	}
	/* Only blk-mq checks this.  A device above may date from smaller sectors. */
	if (unlikely((to_bytes(bio->bi_iter.bi_sector) | bio->bi_iter.bi_size) &
		     (volume->sector_bytes - 1)))
		return DM_MAPIO_KILL;
	if (op_is_write(bio_op(bio)) && unlikely(READ_ONCE(pool->health->writes_refused)))
		return DM_MAPIO_KILL;

	switch (bio_op(bio)) {
	case REQ_OP_READ:
	case REQ_OP_WRITE:
		return map_data(pool, io, bio);
	case REQ_OP_DISCARD:
	case REQ_OP_WRITE_ZEROES:
		io->iter = bio->bi_iter;
		return aclb_erase_map(io);
	default:
		return DM_MAPIO_KILL;
	}
}

static int end_route(struct aclb_io *io, blk_status_t *status)
{
	switch (io->route) {
	case ACLB_ROUTE_ORIGIN:
	case ACLB_ROUTE_SPILL:
		return aclb_read_end_origin(io, *status);
	case ACLB_ROUTE_HIT:
		return aclb_read_end(io, *status);
	case ACLB_ROUTE_WRITE:
		return aclb_write_end(io, status);
	default:
		return DM_ENDIO_DONE;
	}
}

int aclb_end_io(struct dm_target *ti, struct bio *bio, blk_status_t *status)
{
	struct aclb_io *io = dm_per_bio_data(bio, sizeof(*io));
	int r = end_route(io, status);

	/* Unless it is done, it is someone else's by now. */
	if (r != DM_ENDIO_DONE)
		return r;
	if (unlikely(io->start_ns))
		this_cpu_add(io->stream->counters->totals.read_ns[io->hit],
			     ktime_get_ns() - io->start_ns);
	if (io->submitter.css)
		aclb_submitter_put(&io->submitter);
	return r;
}
