// SPDX-License-Identifier: GPL-2.0-only
/* The tables of the input, and of one run. */

#include "report/derived.h"
#include "report/report.h"

void summarise_files(struct table *table, const struct trace *trace)
{
	table_row(table, "Trace", "format\trequests\tignored\tdamaged\trepeats\tretimed");
	for (unsigned int i = 0; i < trace_nr_files(trace); i++) {
		const struct trace_file *file = trace_file(trace, i);

		table_row(table, file->path, "%s\t%llu\t%llu\t%llu\t%llu\t%llu", file->format,
			  file->requests, file->ignored, file->damaged, file->repeats,
			  file->retimed);
	}
	table_end(table);
}

char *describe_run(const struct run *run)
{
	const struct model_spec *spec = &run->spec;

	return text_of("%s on %u SSD%s, %s, %s, %u KiB blocks, for %s",
		       in_bytes(run->cache_bytes).text, spec->nr_members,
		       spec->nr_members == 1 ? "" : "s", run_policy(run),
		       aclb_mode_name(spec->settings.mode), spec->settings.block_kib,
		       in_time((double)run->record->totals.elapsed_ns).text);
}

static void show_requests(struct table *table, const struct record *record)
{
	table_row(table, "Requests", "count\t" LATENCY_HEADING);
	latency_row(table, "reads", record, READS, true);
	latency_row(table, "writes", record, WRITES, true);
	table_end(table);
}

void device_row(struct table *table, const char *name, const struct device_totals *device,
		double utilisation, const char *more)
{
	table_row(table, name, "%s\t%s\t%s\t%s\t%s\t%s%s", in_share(utilisation).text,
		  in_time((double)device->busy_ns).text,
		  in_count((double)device->requests[READS]).text,
		  in_count((double)device->requests[WRITES]).text,
		  in_bytes(device->bytes[READS]).text, in_bytes(device->bytes[WRITES]).text, more);
}

static void show_devices(struct table *table, const struct run *run)
{
	const struct totals *totals = &run->record->totals;

	table_row(table, "Device", DEVICE_HEADING "\tto flash\twear\tlifetime");
	device_row(table, run->record->nr_volumes > 1 ? "origins" : "origin",
		   &run->record->origins, mean_origin_utilisation(run), "\t-\t-\t-");
	for (unsigned int i = 0; i < run->spec.nr_members; i++) {
		const struct member_totals *member = &totals->members[i];
		char *flash __autofree =
			text_of("\t%s\t%s\t%s",
				has_flash(run, i) ? in_bytes(member->flash_bytes).text : "-",
				in_bytes(member->wear_bytes).text,
				in_time(lifetime_seconds(run, i) * NSEC_PER_SEC).text);

		device_row(table, words_of("SSD %u", i).text, &member->device,
			   member_utilisation(run, i), flash);
	}
	table_end(table);

	table_row(table, "Benefit", BENEFIT_HEADING);
	benefit_row(table, "pool", run);
	table_end(table);

	table_row(table, "Balance", "median variance\tintervals\teach");
	table_row(table, "read load", "%s\t%llu\t%s",
		  in_variance(histogram_median(&run->record->load_variance)).text,
		  run->record->load_variance.count, in_time((double)run->record->interval_ns).text);
	table_end(table);

	table_row(table, "Rebalancing", REBALANCING_HEADING);
	rebalancing_row(table, run_rebalancing(run), run);
	table_end(table);
}

static void class_row(struct table *table, const char *name, struct aclb_class_counts counts)
{
	table_row(table, name, "%s\t%s\t%s\t%s\t%s", in_count((double)counts.requests).text,
		  in_bytes(counts.bytes).text, in_count((double)counts.promoted_blocks).text,
		  in_count((double)counts.bypassed_blocks).text,
		  in_count((double)counts.demoted_blocks).text);
}

static void show_blocks(struct table *table, const struct totals *totals)
{
	table_row(table, "Size class", "requests\tdata\tblocks promoted\tbypassed\tdemoted");
	for (int i = 0; i < ACLB_NR_CLASSES; i++)
		class_row(table, aclb_class_name(i), totals->classes[i]);
	class_row(table, "all", all_classes(totals));
	table_end(table);

	table_row(table, "Prefetch", "fetched\tthen read\tuseful\thits that waited");
	table_row(table, "blocks", "%s\t%s\t%s\t%s",
		  in_count((double)totals->prefetched_blocks).text,
		  in_count((double)totals->prefetch_hits).text,
		  in_share(ratio(totals->prefetch_hits, totals->prefetched_blocks)).text,
		  in_count((double)totals->waiting_hits).text);
	table_end(table);

	table_row(table, "Page log", "pages\tsegments\tledgers");
	table_row(table, "at the end", "%s\t%s\t%s", in_bytes(totals->page_bytes).text,
		  in_bytes(totals->segment_bytes).text, in_bytes(totals->ledger_bytes).text);
	table_end(table);
}

void summarise_run(struct table *table, const struct run *run, const struct trace *trace)
{
	show_requests(table, run->record);
	show_devices(table, run);
	show_blocks(table, &run->record->totals);
	summarise_volumes(table, run, trace);
}
