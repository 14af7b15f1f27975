// SPDX-License-Identifier: GPL-2.0-only
/*
 * PromQL's rate() does not suit counters that pass through a file.  When the file is
 * written about as often as it is scraped, one scrape sees no change and another twice
 * the change, and only a window of minutes evens that out.  And a file that is no
 * longer written is still scraped.
 *
 * So the query is for the counters themselves, with the time at which their host read
 * them, and a rate is taken between two such readings.  A reading is stale once the
 * next is overdue.  No host's clock is compared with another's.
 */

#include <math.h>

#include "lib/pool/figures.h"
#include "peers_load.h"

/*
 * The next reading is overdue after this many times the span of the last two, but not before
 * a few scrapes and questions have had time to miss it.
 */
#define PATIENCE		3
#define MIN_PATIENCE_SECONDS	10

/* A host's daemon and its timer may take readings a moment apart, which give no useful rate. */
#define MIN_SPAN_SECONDS	0.5

enum { REQUESTS, BYTES, TIME, NR_VALUES };

static const char *const metrics[NR_VALUES] = {
	SSD_REQUESTS_METRIC, SSD_BYTES_METRIC, SSD_TIME_METRIC,
};

/* Of one pool on one SSD.  They are kept in the order of those two. */
struct reading {
	char *uuid;
	char *ssd;
	double values[NR_VALUES];	/* NaN if missing */
	struct load load;
	double overdue_at;		/* as now(); 0 until there is a load */
	bool fresh;
};

/* A pool may be scraped twice, or have left a file on a former host: the newest counts. */
char *peers_query(const char *uuid, const char *const *ssds, size_t count)
{
	char *own __autofree = prometheus_any_of(&uuid, 1);
	char *names __autofree = prometheus_any_of(ssds, count);
	char *newest __autofree = text_of("topk by (uuid, ssd) (1, %s{ssd=~%s,uuid!~%s})",
					  metrics[TIME], names, own);

	return text_of("{__name__=~`%s|%s|%s`,ssd=~%s} and %s", metrics[REQUESTS], metrics[BYTES],
		       metrics[TIME], names, newest);
}

static int compare(const void *one, const void *other)
{
	const struct reading *a = one, *b = other;

	return strcmp(a->uuid, b->uuid) ?: strcmp(a->ssd, b->ssd);
}

/* A reading with just the sample's value.  False if the sample makes no sense. */
static bool read_sample(struct reading *reading, struct json_object *sample)
{
	const char *metric = sample_label(sample, "__name__");
	const char *uuid = sample_label(sample, "uuid"), *ssd = sample_label(sample, "ssd");
	double value = sample_value(sample);

	if (!metric || !uuid || !ssd || !(value >= 0 && value <= (double)U64_MAX))
		return false;
	*reading = (struct reading){ .uuid = text_of("%s", uuid), .ssd = text_of("%s", ssd) };
	for (size_t i = 0; i < NR_VALUES; i++)
		reading->values[i] = strcmp(metric, metrics[i]) ? NAN : value;
	return true;
}

static void free_reading(struct reading *reading)
{
	free(reading->uuid);
	free(reading->ssd);
}

static struct peers gather(struct json_object *samples)
{
	size_t nr_samples = json_object_array_length(samples), count = 0, kept = 0;
	struct reading *readings = allocate(nr_samples * sizeof(*readings));

	for (size_t i = 0; i < nr_samples; i++)
		count += read_sample(&readings[count], json_object_array_get_idx(samples, i));
	qsort(readings, count, sizeof(*readings), compare);

	for (size_t i = 0; i < count; i++) {
		double *values;

		if (!kept || compare(&readings[kept - 1], &readings[i])) {
			readings[kept++] = readings[i];
			continue;
		}
		values = readings[kept - 1].values;
		for (size_t id = 0; id < NR_VALUES; id++)
			values[id] = fmax(values[id], readings[i].values[id]);
		free_reading(&readings[i]);
	}
	return (struct peers){ .nr_readings = kept, .readings = readings };
}

/*
 * A counter that restarts or a clock that is set back gives no rate, so the last one
 * stands until it is overdue.  A NaN fails every comparison, with the same effect.
 */
static void follow(struct reading *reading, const struct reading *before, double time)
{
	double requests = reading->values[REQUESTS] - before->values[REQUESTS];
	double bytes = reading->values[BYTES] - before->values[BYTES];
	double span = reading->values[TIME] - before->values[TIME];

	reading->load = before->load;
	reading->overdue_at = before->overdue_at;
	if (fabs(span) < MIN_SPAN_SECONDS) {
		memcpy(reading->values, before->values, sizeof(reading->values));
	} else if (span > 0 && span <= PEERS_MAX_AGE_SECONDS && requests >= 0 && bytes >= 0) {
		reading->load = (struct load){ requests / span, bytes / span };
		reading->overdue_at = time + fmin(fmax(PATIENCE * span, MIN_PATIENCE_SECONDS),
						  PEERS_MAX_AGE_SECONDS);
	}
	reading->fresh = time < reading->overdue_at;
}

static void count_pools(struct peers *peers)
{
	bool counted = false;

	for (size_t i = 0; i < peers->nr_readings; i++) {
		const struct reading *reading = &peers->readings[i];

		if (!i || strcmp(reading->uuid, reading[-1].uuid) != 0) {
			peers->nr_pools++;
			counted = false;
		}
		peers->nr_fresh += reading->fresh && !counted;
		counted |= reading->fresh;
	}
}

void peers_update(struct peers *peers, struct json_object *samples, double time)
{
	struct peers next = gather(samples);

	for (size_t i = 0; i < next.nr_readings && peers->nr_readings; i++) {
		const struct reading *before = bsearch(&next.readings[i], peers->readings,
						       peers->nr_readings, sizeof(*before),
						       compare);

		if (before)
			follow(&next.readings[i], before, time);
	}
	count_pools(&next);
	peers_free(peers);
	*peers = next;
}

struct load peers_load(const struct peers *peers, const char *ssd)
{
	struct load sum = {};

	for (size_t i = 0; i < peers->nr_readings; i++) {
		const struct reading *reading = &peers->readings[i];

		if (reading->fresh && !strcmp(reading->ssd, ssd)) {
			sum.requests += reading->load.requests;
			sum.bytes += reading->load.bytes;
		}
	}
	return sum;
}

void peers_free(struct peers *peers)
{
	for (size_t i = 0; i < peers->nr_readings; i++)
		free_reading(&peers->readings[i]);
	free(peers->readings);
	*peers = (struct peers){};
}
