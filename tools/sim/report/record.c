// SPDX-License-Identifier: GPL-2.0-only
/* The model calls these for every request, so they only add. */

#include "lib/util/cli.h"
#include "report/record.h"

struct record *record_create(unsigned int nr_members, u64 interval_ns)
{
	struct record *record = allocate(sizeof(*record));

	record->nr_members = nr_members;
	record->interval_ns = interval_ns;
	return record;
}

void record_destroy(struct record *record)
{
	for (unsigned int i = 0; record && i < record->nr_volumes; i++)
		free(record->volumes[i]);
	free(record);
}

struct volume_record *record_add_volume(struct record *record)
{
	struct volume_record *volume = allocate(sizeof(*volume));

	record->volumes[record->nr_volumes++] = volume;
	return volume;
}

void record_request(struct record *record, struct volume_record *volume, bool write, bool hit,
		    u64 bytes, u64 latency_ns)
{
	struct traffic *traffic = &volume->stream.traffic;

	traffic->requests[write]++;
	traffic->hits[write] += hit;
	traffic->bytes[write] += bytes;
	histogram_add(&record->latency_ns[write], (double)latency_ns);
	histogram_add(&volume->latency_ns[write], (double)latency_ns);
}

static void close_interval(struct record *record)
{
	double mean = 0, squares = 0;

	for (unsigned int i = 0; i < record->nr_members; i++)
		mean += (double)record->read_load_ns[i];
	if (mean == 0)
		return;
	mean /= record->nr_members;
	for (unsigned int i = 0; i < record->nr_members; i++) {
		double off = ((double)record->read_load_ns[i] - mean) / (double)record->interval_ns;

		squares += off * off;
		record->read_load_ns[i] = 0;
	}
	histogram_add(&record->load_variance, squares / record->nr_members);
}

void record_load(struct record *record, unsigned int member, bool trace_read, u64 now_ns,
		 u64 load_ns)
{
	timeline_add(&record->load_ns[member], now_ns, (double)load_ns);
	if (!trace_read)
		return;
	if (now_ns - record->interval_start_ns >= record->interval_ns) {
		close_interval(record);
		record->interval_start_ns = now_ns - now_ns % record->interval_ns;
	}
	record->read_load_ns[member] += load_ns;
}

void record_verdict(struct stream_record *stream, u64 now_ns, u64 elapsed_ns,
		    const struct aclb_verdict *verdict)
{
	u64 from_ns = now_ns - min(elapsed_ns, now_ns);

	stream->traffic.regime_ns[verdict->regime] += elapsed_ns;
	timeline_spread(&stream->regime_ns[verdict->regime], from_ns, now_ns, 1);
	timeline_spread(&stream->index_ns, from_ns, now_ns, (double)verdict->index / ACLB_MILLI);
}

static void add_traffic(struct traffic *sum, const struct traffic *part)
{
	for (int write = 0; write < 2; write++) {
		sum->requests[write] += part->requests[write];
		sum->hits[write] += part->hits[write];
		sum->bytes[write] += part->bytes[write];
	}
	for (int regime = 0; regime < ACLB_NR_REGIMES; regime++)
		sum->regime_ns[regime] += part->regime_ns[regime];
}

static void add_device(struct device_totals *sum, const struct device_totals *part)
{
	for (int write = 0; write < 2; write++) {
		sum->requests[write] += part->requests[write];
		sum->merges[write] += part->merges[write];
		sum->bytes[write] += part->bytes[write];
	}
	sum->latency_ns += part->latency_ns;
	sum->bare_ns += part->bare_ns;
	sum->busy_ns += part->busy_ns;
}

void record_finish(struct record *record)
{
	close_interval(record);
	for (unsigned int i = 0; i < record->nr_volumes; i++) {
		add_traffic(&record->traffic, &record->volumes[i]->stream.traffic);
		add_device(&record->origins, &record->volumes[i]->origin);
	}
}
