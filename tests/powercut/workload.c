// SPDX-License-Identifier: GPL-2.0-only
/*
 * The I/O that the target is put under.
 *
 * No one mix finds every missing flush. Frequent flushes and FUA make promises
 * to break, but they also do the flushing that the target forgot. A small hot
 * area makes threads collide in a block; a wide one makes slots change hands.
 * A flush of one volume may do the work that another's forgot.
 * So every run draws its own mix, and a cut follows several runs.
 */
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "content.h"
#include "disks.h"
#include "workload.h"

#define MAX_THREADS	8
#define SPARE_THREADS	4

/* Threads that wait for a suspended device or a hung disk cannot report a cut. */
#define LOOK_MS		25

struct mix {
	unsigned int favourite;		/* a volume */
	unsigned int favourite_percent;
	unsigned int hot_first;
	unsigned int hot_sectors;
	unsigned int hot_percent;
	unsigned int read_percent;
	unsigned int flush_permille;	/* of all operations */
	unsigned int fua_percent;	/* this and the next two: of the changes */
	unsigned int zero_percent;
	unsigned int discard_percent;
	unsigned int pause_us;		/* background work may be waiting for a lull */
};

struct worker {
	pthread_t thread;
	struct rng rng;
	struct io io;
};

static struct worker workers[MAX_THREADS + SPARE_THREADS];
static unsigned int nr_workers;

/* Changed only while no worker runs. */
static struct geometry shape;
static struct mix mix;

static atomic_bool stopping;
static atomic_ulong total_ops, goal_ops;
static sem_t news;	/* the goal has been reached, or a thread has ended */
static struct io own_io, origin_io;

static unsigned int smaller(unsigned int a, unsigned int b)
{
	return a < b ? a : b;
}

static const struct span *draw_span(struct rng *rng)
{
	unsigned int index = rng_percent(rng, mix.favourite_percent) ? mix.favourite :
								       rng_below(rng, NR_VOLUMES);

	while (shape.spans[index].fd < 0)
		index = (index + 1) % NR_VOLUMES;
	return &shape.spans[index];
}

/* Each volume is hot at the same sectors, so that only its number tells their blocks apart. */
static void draw_extent(struct rng *rng, const struct span *span, unsigned int *first,
			unsigned int *count)
{
	unsigned int kind = rng_below(rng, 100);

	if (rng_percent(rng, mix.hot_percent))
		*first = (mix.hot_first + rng_below(rng, mix.hot_sectors)) % span->sectors;
	else
		*first = rng_below(rng, span->sectors);

	if (kind < 70) {
		*count = rng_magnitude(rng, 6);
	} else if (kind < 85) {
		*count = rng_between(rng, 1, shape.block_sectors);
	} else if (kind < 96) {
		*first -= *first % shape.block_sectors;
		*count = shape.block_sectors;
	} else {
		*count = rng_between(rng, shape.block_sectors, 3 * shape.block_sectors);
	}
	*count = smaller(*count, span->sectors - *first);
}

static enum op_kind draw_change(struct rng *rng, const struct span *span)
{
	if (rng_percent(rng, mix.discard_percent) && span->discards)
		return OP_DISCARD;
	if (rng_percent(rng, mix.zero_percent))
		return OP_ZERO;
	return rng_percent(rng, mix.fua_percent) ? OP_FUA : OP_WRITE;
}

static bool do_one(struct worker *worker)
{
	struct rng *rng = &worker->rng;
	const struct span *span = draw_span(rng);
	unsigned int first, count;

	worker->io.span = span;
	if (mix.pause_us)
		usleep(rng_below(rng, mix.pause_us));
	if (rng_below(rng, 1000) < mix.flush_permille)
		return io_flush(&worker->io);
	draw_extent(rng, span, &first, &count);
	if (rng_percent(rng, mix.read_percent))
		return io_read(&worker->io, "device", first, count);
	return io_change(&worker->io, draw_change(rng, span), first, count);
}

static void *work(void *worker)
{
	while (!stopping && do_one(worker))
		if (++total_ops == goal_ops)
			sem_post(&news);
	sem_post(&news);
	return NULL;
}

static void draw_mix(unsigned int threads, struct rng *rng)
{
	const unsigned int areas[] = {
		shape.block_sectors,
		4 * shape.block_sectors,
		shape.cache_sectors / 4,
		shape.cache_sectors / 2,
		shape.cache_sectors * 3 / 2,
	};

	mix.favourite = rng_below(rng, NR_VOLUMES);
	mix.favourite_percent = rng_pick(rng, 0, 0, 80, 100);
	mix.hot_first = shape.hot_first;
	mix.hot_sectors = areas[rng_below(rng, ARRAY_SIZE(areas))];
	mix.hot_percent = rng_pick(rng, 0, 50, 90, 100);
	mix.read_percent = rng_pick(rng, 5, 30, 30, 60, 60, 100);
	mix.flush_permille = rng_pick(rng, 0, 0, 5, 30, 200);
	mix.fua_percent = rng_pick(rng, 0, 0, 3, 20, 70);
	mix.zero_percent = rng_pick(rng, 0, 3, 15);
	mix.discard_percent = rng_pick(rng, 0, 0, 3, 15);
	mix.pause_us = rng_pick(rng, 0, 0, 0, 0, 0, 500) * threads;
}

static unsigned int kept_sectors(const struct geometry *geometry)
{
	return geometry->cache_sectors / (NR_VOLUMES + 1);
}

static void narrow_mix(enum focus focus, struct rng *rng)
{
	mix.hot_percent = 100;
	mix.hot_sectors = kept_sectors(&shape);
	mix.read_percent = 100;
	if (focus == READ_HOT) {
		mix.favourite_percent = 0;
		mix.flush_permille = 0;
		return;
	}
	mix.hot_first += rng_below(rng, mix.hot_sectors);
	mix.hot_sectors = rng_magnitude(rng, 9);
	mix.read_percent = rng_pick(rng, 0, 20, 50);
}

static void add_workers(unsigned int count, struct rng *rng)
{
	while (count--) {
		struct worker *worker = &workers[nr_workers++];

		io_init(&worker->io);
		worker->rng = rng_from(rng_next(rng));
		if (pthread_create(&worker->thread, NULL, work, worker))
			fail("cannot start a thread");
	}
}

void workload_start(const struct geometry *geometry, enum focus focus, struct rng *rng)
{
	unsigned int threads = rng_pick(rng, 1, 2, 4, 4, 6, MAX_THREADS);

	workload_stop();
	shape = *geometry;
	draw_mix(threads, rng);
	if (focus != ANYWHERE)
		narrow_mix(focus, rng);
	journal_note("%u threads: hot %u%% in %u+%u, read %u%%, flush %u/1000, FUA %u%%",
		     threads, mix.hot_percent, mix.hot_first, mix.hot_sectors,
		     mix.read_percent, mix.flush_permille, mix.fua_percent);
	journal_note("they favour volume %u by %u%%", mix.favourite, mix.favourite_percent);

	stopping = false;
	sem_init(&news, 0, 0);
	add_workers(threads, rng);
}

void workload_reinforce(struct rng *rng)
{
	if (nr_workers)
		add_workers(SPARE_THREADS, rng);
}

void workload_wait_ms(unsigned int ops, unsigned int most_ms)
{
	unsigned long long now = journal_ms(), end = now + most_ms;

	goal_ops = total_ops + ops;
	while (nr_workers && total_ops < goal_ops && disks_powered() && now < end) {
		unsigned long long look = now + LOOK_MS;
		struct timespec until = { (time_t)(look / 1000), (long)(look % 1000) * 1000000 };

		sem_clockwait(&news, CLOCK_MONOTONIC, &until);
		now = journal_ms();
	}
}

void workload_wait(unsigned int ops)
{
	workload_wait_ms(ops, UINT_MAX);
}

void workload_stop(void)
{
	if (!nr_workers)
		return;
	stopping = true;
	while (nr_workers)
		pthread_join(workers[--nr_workers].thread, NULL);
	journal_note("threads stopped");
}

unsigned long workload_total_ops(void)
{
	return total_ops;
}

static struct io *prepare(struct io *io, const struct span *span)
{
	io_init(io);
	io->span = span;
	return io;
}

void workload_flush(const struct span *span)
{
	if (span->fd < 0)
		return;
	journal_note("flush sectors %u+%u", span->first, span->sectors);
	io_flush(prepare(&own_io, span));
}

void workload_prefill(const struct span *span)
{
	for (unsigned int first = 0; first < span->sectors; first += MAX_IO_SECTORS)
		io_change(prepare(&own_io, span), OP_WRITE, first,
			  smaller(MAX_IO_SECTORS, span->sectors - first));
	workload_flush(span);
}

void workload_read_hot(const struct geometry *geometry, const struct span *span)
{
	unsigned int first = geometry->hot_first % span->sectors, count;

	for (unsigned int left = span->fd < 0 ? 0 : kept_sectors(geometry); left; left -= count) {
		count = smaller(smaller(MAX_IO_SECTORS, left), span->sectors - first);
		if (!io_read(prepare(&own_io, span), "device", first, count))
			return;
		first = (first + count) % span->sectors;
	}
}

static bool compare_with_origin(const struct span *origin, unsigned int first, unsigned int count)
{
	if (!io_read(prepare(&origin_io, origin), "origin", first, count))
		return false;
	/* The model leaves a discarded sector two values, but both must have the same one. */
	for (unsigned int i = 0; i < count; i++)
		if (memcmp(own_io.data + i * SECTOR_BYTES, origin_io.data + i * SECTOR_BYTES,
			   SECTOR_BYTES) != 0)
			fail("sector %u is discarded on the origin but not on the device",
			     origin->first + first + i);
	return true;
}

/* The starting point varies, since reading evicts what has not been looked at yet. */
void workload_verify(const struct span *span, const struct span *origin, unsigned int hot_first,
		     struct rng *rng)
{
	struct rng sizes = rng_from(rng_next(rng));
	unsigned int first = (rng_percent(rng, 50) ? hot_first : rng_next(rng)) % span->sectors;
	unsigned int count;

	for (unsigned int left = span->sectors; left; left -= count) {
		count = smaller(rng_between(&sizes, 1, MAX_IO_SECTORS), left);
		count = smaller(count, span->sectors - first);
		if (!io_read(prepare(&own_io, span), "device", first, count) ||
		    (origin && !compare_with_origin(origin, first, count)))
			return;
		first = (first + count) % span->sectors;
	}
}
