// SPDX-License-Identifier: GPL-2.0-only
/* The tables that have a row for each volume of one run. */

#include "report/derived.h"
#include "report/report.h"

/* The JSON has them all. */
#define MAX_ROWS	16U

/* The volumes that get a row, busiest first. */
struct rows {
	const struct run *run;
	const struct trace *trace;
	bool partial;
	unsigned int count;
	unsigned int order[TRACE_MAX_VOLUMES];
};

static const char *name_of(const struct rows *rows, unsigned int row)
{
	return trace_volume_name(rows->trace, rows->order[row]);
}

static const struct volume_record *record_of(const struct rows *rows, unsigned int row)
{
	return rows->run->record->volumes[rows->order[row]];
}

static void stream_row(struct table *table, const char *name, const struct traffic *traffic)
{
	table_row(table, name, "%s\t%s\t%s\t%s\t%s\t%s\t%s",
		  in_count((double)traffic->requests[READS]).text,
		  in_share(hit_ratio(traffic, READS)).text,
		  in_count((double)traffic->requests[WRITES]).text,
		  in_share(hit_ratio(traffic, WRITES)).text,
		  in_time((double)traffic->regime_ns[ACLB_CALM]).text,
		  in_time((double)traffic->regime_ns[ACLB_WEAK]).text,
		  in_time((double)traffic->regime_ns[ACLB_STRONG]).text);
}

static void show_streams(struct table *table, const struct rows *rows)
{
	const struct record *record = rows->run->record;

	table_row(table, rows->partial ? "Busiest streams" : "Stream",
		  "reads\thits\twrites\thits\tcalm\tweak\tstrong");
	for (unsigned int i = 0; i < rows->count; i++)
		stream_row(table, name_of(rows, i), &record_of(rows, i)->stream.traffic);
	if (rows->count > 1)
		stream_row(table, words_of("all %u", record->nr_volumes).text, &record->traffic);
	table_end(table);
}

static void show_shares(struct table *table, const struct rows *rows)
{
	table_row(table, rows->partial ? "Busiest volumes" : "Volume",
		  "cached\tdirty\tover share\tmean read\tmean write\theld up");
	for (unsigned int i = 0; i < rows->count; i++) {
		const struct volume_record *volume = record_of(rows, i);

		table_row(table, name_of(rows, i), "%s\t%s\t%s\t%s\t%s\t%s",
			  in_bytes(volume->used_bytes).text, in_bytes(volume->dirty_bytes).text,
			  in_count((double)volume->over_share_blocks).text,
			  in_time(histogram_mean(&volume->latency_ns[READS])).text,
			  in_time(histogram_mean(&volume->latency_ns[WRITES])).text,
			  in_time((double)volume->held_up_ns).text);
	}
	table_end(table);
}

static void show_origins(struct table *table, const struct rows *rows)
{
	table_row(table, "Origin of", DEVICE_HEADING);
	for (unsigned int i = 0; i < rows->count; i++)
		device_row(table, name_of(rows, i), &record_of(rows, i)->origin,
			   origin_utilisation(rows->run, rows->order[i]), "");
	table_end(table);
}

void summarise_volumes(struct table *table, const struct run *run, const struct trace *trace)
{
	unsigned int count = run->record->nr_volumes;
	struct rows rows = {
		.run = run, .trace = trace, .partial = count > MAX_ROWS,
		.count = min(count, MAX_ROWS),
	};

	rank_volumes(run->record, rows.order);
	show_streams(table, &rows);
	if (count == 1)
		return;
	show_shares(table, &rows);
	show_origins(table, &rows);
}
