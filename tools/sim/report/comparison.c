// SPDX-License-Identifier: GPL-2.0-only
/* The tables that have a row for each run. */

#include "report/derived.h"
#include "report/report.h"

/* With a longer label, the runs go by number. */
#define MAX_LABEL_COLUMNS	24

void latency_row(struct table *table, const char *name, const struct record *record, int way,
		 bool counted)
{
	const struct histogram *ns = &record->latency_ns[way];

	table_row(table, name, "%s%s%s\t%s\t%s\t%s\t%s\t%s\t%s",
		  counted ? in_count((double)ns->count).text : "", counted ? "\t" : "",
		  in_share(hit_ratio(&record->traffic, way)).text,
		  in_share(block_hit_ratio(&record->totals, way)).text,
		  in_time(histogram_mean(ns)).text, in_time(histogram_quantile(ns, 500)).text,
		  in_time(histogram_quantile(ns, 900)).text,
		  in_time(histogram_quantile(ns, 990)).text,
		  in_time(histogram_quantile(ns, 999)).text);
}

static void reads_row(struct table *table, const char *name, const struct run *run)
{
	latency_row(table, name, run->record, READS, false);
}

static void writes_row(struct table *table, const char *name, const struct run *run)
{
	latency_row(table, name, run->record, WRITES, false);
}

static void origin_row(struct table *table, const char *name, const struct run *run)
{
	device_row(table, name, &run->record->origins, mean_origin_utilisation(run), "");
}

static void members_row(struct table *table, const char *name, const struct run *run)
{
	double least = NAN, most = NAN, lifetime = NAN;
	u64 written = 0, flash = 0, wear = 0;
	bool all_flash = true;

	for (unsigned int i = 0; i < run->spec.nr_members; i++) {
		const struct member_totals *member = &run->record->totals.members[i];

		least = fmin(least, member_utilisation(run, i));
		most = fmax(most, member_utilisation(run, i));
		lifetime = fmin(lifetime, lifetime_seconds(run, i));
		written += member->device.bytes[WRITES];
		flash += member->flash_bytes;
		all_flash &= has_flash(run, i);
		wear += member->wear_bytes;
	}
	table_row(table, name, "%s\t%s\t%s\t%s\t%s\t%s", in_share(least).text, in_share(most).text,
		  in_bytes(written).text, all_flash ? in_bytes(flash).text : "-",
		  in_bytes(wear).text, in_time(lifetime * NSEC_PER_SEC).text);
}

void benefit_row(struct table *table, const char *name, const struct run *run)
{
	const struct device_totals *origins = &run->record->origins;
	u64 written = 0;

	for (unsigned int i = 0; i < run->spec.nr_members; i++)
		written += run->record->totals.members[i].device.bytes[WRITES];
	table_row(table, name, "%s\t%s\t%s%s\t%s", in_time(device_latency_ns(origins)).text,
		  in_time((double)origins->bare_ns).text, saved_ns(origins) < 0 ? "-" : "",
		  in_time(fabs(saved_ns(origins))).text,
		  in_bytes(written ? (u64)daily(run, written) : 0).text);
}

void rebalancing_row(struct table *table, const char *name, const struct run *run)
{
	const struct totals *totals = &run->record->totals;

	table_row(table, name, "%s\t%s\t%s\t%s\t%s",
		  in_variance(histogram_median(&run->record->load_variance)).text,
		  in_count((double)totals->moved_blocks).text,
		  in_count((double)totals->copies_added).text,
		  in_count((double)totals->copies_dropped).text,
		  in_count((double)totals->spilled_reads).text);
}

static void blocks_row(struct table *table, const char *name, const struct run *run)
{
	const struct totals *totals = &run->record->totals;
	struct aclb_class_counts all = all_classes(totals);

	table_row(table, name, "%s\t%s\t%s\t%s\t%s", in_count((double)all.promoted_blocks).text,
		  in_count((double)all.bypassed_blocks).text,
		  in_count((double)all.demoted_blocks).text,
		  in_count((double)totals->prefetched_blocks).text,
		  in_share(ratio(totals->prefetch_hits, totals->prefetched_blocks)).text);
}

static void regimes_row(struct table *table, const char *name, const struct run *run)
{
	const struct traffic *traffic = &run->record->traffic;

	table_row(table, name, "%s\t%s\t%s\t%s",
		  in_time((double)run->record->totals.elapsed_ns).text,
		  in_share(regime_share(traffic, ACLB_CALM)).text,
		  in_share(regime_share(traffic, ACLB_WEAK)).text,
		  in_share(regime_share(traffic, ACLB_STRONG)).text);
}

static const struct topic {
	const char *title;
	const char *heading;
	void (*row)(struct table *table, const char *name, const struct run *run);
} topics[] = {
	{ "Reads", LATENCY_HEADING, reads_row },
	{ "Writes", LATENCY_HEADING, writes_row },
	{ "Origin", DEVICE_HEADING, origin_row },
	{ "SSDs", "least load\tmost load\twritten\tto flash\twear\tleast life", members_row },
	{ "Benefit", BENEFIT_HEADING, benefit_row },
	{ "Rebalancing", REBALANCING_HEADING, rebalancing_row },
	{ "Blocks", "promoted\tbypassed\tdemoted\tprefetched\tuseful", blocks_row },
	{ "Time", "elapsed\tcalm\tweak\tstrong", regimes_row },
};

void compare_runs(struct table *table, const struct runs *runs)
{
	bool numbered = false;

	for (unsigned int i = 0; i < runs->nr_asked; i++)
		numbered |= strlen(runs->each[i].label) > MAX_LABEL_COLUMNS;
	if (numbered) {
		table_row(table, "Values", "run");
		for (unsigned int i = 0; i < runs->nr_asked; i++)
			table_row(table, runs->each[i].label, "%u", i + 1);
		table_end(table);
	}
	for (const struct topic *topic = topics; topic < topics + ARRAY_SIZE(topics); topic++) {
		table_row(table, topic->title, "%s", topic->heading);
		for (unsigned int i = 0; i < runs->nr_asked; i++)
			topic->row(table,
				   numbered ? words_of("run %u", i + 1).text : runs->each[i].label,
				   &runs->each[i]);
		table_end(table);
	}
}
