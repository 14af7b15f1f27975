// SPDX-License-Identifier: GPL-2.0-only
/*
 * The file is written on one clock and scraped on another, so the time of a scrape
 * says little about when its counters were read.  Each pair carries that time itself.
 * Neither label can hold anything that needs quoting.
 */

#include <time.h>

#include "lib/device/ssd_identity.h"
#include "ssd_metrics.h"

enum { REQUESTS, BYTES, TIME, NR_METRICS };

static const struct {
	const char *name;
	const char *help;
} metrics[NR_METRICS] = {
	{ SSD_REQUESTS_METRIC, "Requests of a pool to a physical SSD." },
	{ SSD_BYTES_METRIC, "Data that those requests moved." },
	{ SSD_TIME_METRIC, "When a pool's counters for an SSD were read." },
};

/* What one pool has asked of one SSD, through all its members there. */
struct usage {
	const char *uuid;
	char *ssd;
	u64 requests;
	u64 bytes;
};

/* Returns how many of @usages it has filled. */
static size_t add_up(struct usage *usages, const struct pool_snapshot *pool)
{
	size_t count = 0;

	for (unsigned int i = 0; i < pool->nr_members; i++) {
		const struct member_snapshot *member = &pool->members[i];
		char *ssd = member->measured ? ssd_identity(member->device) : NULL;
		const u64 *figures = member->figures;
		size_t index = 0;

		if (!ssd)
			continue;
		while (index < count && strcmp(usages[index].ssd, ssd) != 0)
			index++;
		if (index == count)
			usages[count++] = (struct usage){ .uuid = pool->uuid.text, .ssd = ssd };
		else
			free(ssd);
		usages[index].requests += figures[MEMBER_READS] + figures[MEMBER_WRITES];
		usages[index].bytes += figures[MEMBER_READ_BYTES] + figures[MEMBER_WRITTEN_BYTES];
	}
	return count;
}

static double time_of_day(const struct snapshot *snapshot)
{
	struct timespec time;

	clock_gettime(CLOCK_REALTIME, &time);
	return (double)time.tv_sec + (double)time.tv_nsec / NSEC_PER_SEC -
	       (now() - snapshot->taken);
}

static void write_usages(FILE *out, const struct usage *usages, size_t count, double taken,
			 const char *labels)
{
	for (size_t id = 0; id < NR_METRICS; id++) {
		const char *name = metrics[id].name;

		fprintf(out, "# HELP %s %s\n# TYPE %s %s\n", name, metrics[id].help, name,
			id == TIME ? "gauge" : "counter");
		for (const struct usage *usage = usages; usage < usages + count; usage++) {
			fprintf(out, "%s{uuid=\"%s\",ssd=\"%s\"%s} ", name, usage->uuid, usage->ssd,
				labels);
			if (id == TIME)
				fprintf(out, "%.3f\n", taken);
			else
				fprintf(out, "%llu\n",
					id == BYTES ? usage->bytes : usage->requests);
		}
	}
}

void write_ssd_metrics(FILE *out, const struct snapshot *snapshot, const char *labels)
{
	struct usage *usages __autofree =
		allocate(sizeof(*usages) * snapshot->nr_pools * ACLB_MAX_MEMBERS);
	size_t count = 0;

	for (unsigned int i = 0; i < snapshot->nr_pools; i++)
		count += add_up(usages + count, &snapshot->pools[i]);
	if (count)
		write_usages(out, usages, count, time_of_day(snapshot), labels);
	for (size_t i = 0; i < count; i++)
		free(usages[i].ssd);
}
