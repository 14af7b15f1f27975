// SPDX-License-Identifier: GPL-2.0-only
/*
 * The hit ratio would flatter.  A long read in small steps mostly hits what was read ahead for it,
 * and yet the disk reads every byte.  So what counts is the seeks or the bytes that were saved.
 */

#include <math.h>

#include "assessment.h"

#define MUCH	0.5
#define LITTLE	0.1
#define SLOWER	2

static bool was_interrupted(const struct interval *interval)
{
	const struct pool_snapshot *before = interval->before, *after = interval->pool;

	if (!before || before->suspended || after->suspended)
		return true;
	for (size_t id = POOL_READ_HITS; id <= POOL_WRITE_MISSES; id++)
		if (after->figures[id] < before->figures[id])
			return true;
	return false;
}

static bool is_counted(const struct load *load)
{
	return volume_knows(load->volume, VOLUME_ORIGIN_REQUESTS);
}

/* Of a volume's requests, as many as the origin was spared bytes. */
static double kept_from(const struct flow *origin, const struct flow *volume)
{
	return volume->requests * share_of(fmax(volume->bytes - origin->bytes, 0), volume->bytes);
}

/* The origin may be sent all of the data, later.  Then it is the wait that was spared. */
static double writes_spared(const struct load *load)
{
	if (!volume_is_writeback(load->volume))
		return 0;
	if (mean_seconds(&load->writes) < load->origin_service / 2)
		return load->writes.requests;
	return kept_from(&load->origin_writes, &load->writes);
}

/* Reads may also wait long because there are more than the origins could ever have served. */
static bool slows(const struct interval *interval, const struct load *sum)
{
	double needed = 0;

	for_each_volume(volume, interval->pool) {
		const struct load load = load_of(interval, volume);

		needed = fmax(needed, load.reads.requests * load.origin_service);
	}
	return sum->reads.requests >= ENOUGH && sum->origin_reads.requests >= ENOUGH &&
	       needed < interval->seconds / 2 &&
	       mean_seconds(&sum->reads) > SLOWER * fmax(mean_seconds(&sum->origin_reads),
							 1.0 / MSEC_PER_SEC);
}

static bool is_filling(const struct interval *interval)
{
	const u64 *figures = interval->pool->figures;

	return figures[POOL_WARMING_BYTES] ||
	       (!pool_is_full(interval->pool) &&
		figures[POOL_USED_BYTES] > interval->before->figures[POOL_USED_BYTES]);
}

struct assessment assess(const struct interval *interval)
{
	struct assessment found = { .help = HELP_INTERRUPTED };
	double reads = 0, writes = 0, uncounted = 0, requests, spared;
	const struct load *sum = &found.load;

	if (was_interrupted(interval))
		return found;
	found.load = load_of_pool(interval);
	for_each_volume(volume, interval->pool) {
		const struct load load = load_of(interval, volume);

		if (is_counted(&load)) {
			reads += kept_from(&load.origin_reads, &load.reads);
			writes += writes_spared(&load);
		} else {
			uncounted += load.reads.requests + load.writes.requests;
		}
	}
	reads = fmax(reads, fmin(pool_rise(interval, POOL_RANDOM_HITS), sum->reads.requests));
	found.reads_spared = share_of(reads, sum->reads.requests);
	found.writes_spared = share_of(writes, sum->writes.requests);
	requests = sum->reads.requests + sum->writes.requests;
	spared = share_of(reads + writes, requests);

	if (requests < ENOUGH)
		found.help = HELP_QUIET;
	else if (slows(interval, sum))
		found.help = HELP_SLOWS;
	else if (spared >= MUCH)
		found.help = HELP_MUCH;
	else if (uncounted >= LITTLE * requests)
		found.help = HELP_UNCOUNTED;
	else if (is_filling(interval) && sum->read_misses >= MUCH * requests)
		found.help = HELP_FILLING;
	else
		found.help = spared >= LITTLE ? HELP_LITTLE : HELP_NONE;
	return found;
}
