// SPDX-License-Identifier: GPL-2.0-only
/* --json.  Scripts depend on these names.  Every key is always there. */

#include "lib/util/json_put.h"
#include "report/derived.h"
#include "report/report.h"

static void put_count(json_object *object, const char *key, u64 count)
{
	put_number(object, key, count, true);
}

static void put_real(json_object *object, const char *key, double value)
{
	/* json-c would print 0.1 with 17 digits. */
	struct words real = words_of("%.15g", value);

	put(object, key, isfinite(value) ? made(json_object_new_double_s(value, real.text)) : NULL);
}

static void put_seconds(json_object *object, const char *key, u64 ns)
{
	put_real(object, key, ratio(ns, NSEC_PER_SEC));
}

static void put_transfers(json_object *object, const u64 requests[2], const u64 bytes[2])
{
	put_count(object, "requests", both(requests));
	put_count(object, "reads", requests[READS]);
	put_count(object, "writes", requests[WRITES]);
	put_count(object, "read_bytes", bytes[READS]);
	put_count(object, "written_bytes", bytes[WRITES]);
}

static void put_traffic(json_object *object, const struct traffic *traffic)
{
	json_object *regimes;

	put_transfers(object, traffic->requests, traffic->bytes);
	put_count(object, "read_hits", traffic->hits[READS]);
	put_count(object, "write_hits", traffic->hits[WRITES]);
	put_real(object, "read_hit_ratio", hit_ratio(traffic, READS));
	put_real(object, "write_hit_ratio", hit_ratio(traffic, WRITES));
	regimes = put_object(object, "regime_seconds");
	for (int i = 0; i < ACLB_NR_REGIMES; i++)
		put_seconds(regimes, regime_names[i], traffic->regime_ns[i]);
}

static void put_latency(json_object *object, const struct histogram *ns)
{
	put_real(object, "mean", histogram_mean(ns) / NSEC_PER_USEC);
	put_real(object, "p50", histogram_quantile(ns, 500) / NSEC_PER_USEC);
	put_real(object, "p90", histogram_quantile(ns, 900) / NSEC_PER_USEC);
	put_real(object, "p99", histogram_quantile(ns, 990) / NSEC_PER_USEC);
	put_real(object, "p99_9", histogram_quantile(ns, 999) / NSEC_PER_USEC);
	put_real(object, "max", ns->count ? ns->most / NSEC_PER_USEC : NAN);
}

static void put_latencies(json_object *object, const struct histogram ns[2])
{
	put_latency(put_object(object, "read_latency_us"), &ns[READS]);
	put_latency(put_object(object, "write_latency_us"), &ns[WRITES]);
}

static void put_device(json_object *object, const struct device_spec *spec,
		       const struct device_totals *totals, double utilisation)
{
	static const char *const kinds[] = {
		[DEVICE_FIXED] = "fixed", [DEVICE_DISK] = "disk", [DEVICE_SSD] = "ssd",
	};

	put_text(object, "model", kinds[spec->kind]);
	put_real(object, "latency_us", ratio(spec->latency_ns, NSEC_PER_USEC));
	put_count(object, "bytes_per_second", spec->bytes_per_sec);
	put_count(object, "at_once", spec->at_once);
	put_transfers(object, totals->requests, totals->bytes);
	put_seconds(object, "busy_seconds", totals->busy_ns);
	put_real(object, "utilisation", utilisation);
	put_real(object, "mean_latency_us", device_latency_ns(totals) / NSEC_PER_USEC);
}

static void put_origin(json_object *object, const struct run *run,
		       const struct device_totals *totals, double utilisation)
{
	put_device(object, &run->spec.origin, totals, utilisation);
	put_real(object, "saved_seconds", saved_ns(totals) / NSEC_PER_SEC);
	put_count(object, "read_merges", totals->merges[READS]);
	put_count(object, "write_merges", totals->merges[WRITES]);
}

static void put_member(json_object *object, const struct run *run, unsigned int index)
{
	const struct member_totals *totals = &run->record->totals.members[index];
	const struct member_spec *spec = &run->spec.members[index];

	put_count(object, "size_bytes", spec->bytes);
	put_device(object, &spec->device, &totals->device, member_utilisation(run, index));
	put_count(object, "placed_blocks", totals->placed_blocks);
	put_count(object, "used_bytes", totals->used_bytes);
	put_number(object, "flash_bytes", totals->flash_bytes, has_flash(run, index));
	put_real(object, "daily_write_bytes", daily(run, totals->device.bytes[WRITES]));
	put_count(object, "wear_bytes", totals->wear_bytes);
	put_count(object, "endurance_bytes", totals->endurance_bytes);
	put_real(object, "lifetime_seconds", lifetime_seconds(run, index));
}

static void put_volume(json_object *object, const struct run *run, const struct trace *trace,
		       unsigned int index)
{
	const struct volume_record *volume = run->record->volumes[index];

	put_text(object, "name", trace_volume_name(trace, index));
	put_text(object, "path", trace_volume_path(trace, index));
	put_traffic(object, &volume->stream.traffic);
	put_latencies(object, volume->latency_ns);
	put_seconds(object, "held_up_seconds", volume->held_up_ns);
	put_count(object, "used_bytes", volume->used_bytes);
	put_count(object, "dirty_bytes", volume->dirty_bytes);
	put_count(object, "over_share_blocks", volume->over_share_blocks);
	put_origin(put_object(object, "origin"), run, &volume->origin,
		   origin_utilisation(run, index));
}

static void put_class(json_object *object, struct aclb_class_counts counts)
{
	put_count(object, "requests", counts.requests);
	put_count(object, "bytes", counts.bytes);
	put_count(object, "promoted_blocks", counts.promoted_blocks);
	put_count(object, "bypassed_blocks", counts.bypassed_blocks);
	put_count(object, "demoted_blocks", counts.demoted_blocks);
}

static void put_blocks(json_object *object, const struct totals *totals)
{
	json_object *part = put_object(object, "moves");

	put_class(part, all_classes(totals));
	part = put_object(object, "classes");
	for (int i = 0; i < ACLB_NR_CLASSES; i++)
		put_class(put_object(part, aclb_class_name(i)), totals->classes[i]);

	part = put_object(object, "placed_blocks");
	for (int i = 0; i < ACLB_NR_REGIMES; i++)
		put_count(part, regime_names[i], totals->placed_blocks[i]);

	put_count(object, "read_hits_waiting", totals->waiting_hits);
	part = put_object(object, "prefetch");
	put_count(part, "blocks", totals->prefetched_blocks);
	put_count(part, "used_blocks", totals->prefetch_hits);
	put_real(part, "used_ratio", ratio(totals->prefetch_hits, totals->prefetched_blocks));

	part = put_object(object, "page_log");
	put_count(part, "page_bytes", totals->page_bytes);
	put_count(part, "segment_bytes", totals->segment_bytes);
	put_count(part, "ledger_bytes", totals->ledger_bytes);
}

static void put_rebalancing(json_object *object, const struct run *run)
{
	const struct totals *totals = &run->record->totals;

	put_text(object, "method", run_rebalancing(run));
	put_count(object, "moved_blocks", totals->moved_blocks);
	put_count(object, "copies_added", totals->copies_added);
	put_count(object, "copies_dropped", totals->copies_dropped);
	put_count(object, "spilled_reads", totals->spilled_reads);
}

static void put_settings(json_object *object, struct aclb_settings settings)
{
	for (int i = 0; i < ACLB_NR_POOL_SETTINGS; i++) {
		const struct aclb_setting *setting = &aclb_pool_settings[i];
		u32 value = *aclb_setting_field(setting, &settings);
		char text[ACLB_VALUE_BYTES];

		aclb_setting_format(setting, value, text);
		if (setting->type == ACLB_CHOICE ||
		    (setting->type == ACLB_WHOLE_OR_AUTO && value == U32_MAX))
			put_text(object, setting->name, text);
		else if (setting->type == ACLB_DECIMAL)
			put_real(object, setting->name, ratio(value, ACLB_MILLI));
		else
			put_count(object, setting->name, value);
	}
}

static void put_run(json_object *object, const struct run *run, const struct trace *trace)
{
	const struct record *record = run->record;
	json_object *array;

	put_text(object, "label", run->label);
	put_text(object, "policy", run_policy(run));
	put_count(object, "cache_bytes", run->cache_bytes);
	put_count(object, "queue_depth", run->spec.queue_depth);
	put_seconds(object, "elapsed_seconds", record->totals.elapsed_ns);
	put_traffic(object, &record->traffic);
	put_real(object, "block_read_hit_ratio", block_hit_ratio(&record->totals, READS));
	put_real(object, "block_write_hit_ratio", block_hit_ratio(&record->totals, WRITES));
	put_latencies(object, record->latency_ns);
	put_real(object, "median_load_variance", histogram_median(&record->load_variance));
	put_count(object, "load_intervals", record->load_variance.count);
	put_seconds(object, "interval_seconds", record->interval_ns);
	put_blocks(object, &record->totals);
	put_rebalancing(put_object(object, "rebalancing"), run);
	put_origin(put_object(object, "origin"), run, &record->origins,
		   mean_origin_utilisation(run));

	array = put_array(object, "members");
	for (unsigned int i = 0; i < run->spec.nr_members; i++)
		put_member(append_object(array), run, i);
	array = put_array(object, "volumes");
	for (unsigned int i = 0; i < record->nr_volumes; i++)
		put_volume(append_object(array), run, trace, i);
	array = put_array(object, "streams");
	for (unsigned int i = 0; i < record->nr_volumes; i++) {
		json_object *stream = append_object(array);

		put_text(stream, "name", trace_volume_name(trace, i));
		put_traffic(stream, &record->volumes[i]->stream.traffic);
	}
	put_settings(put_object(object, "settings"), run->spec.settings);
}

static void put_file(json_object *object, const struct trace_file *file)
{
	put_text(object, "path", file->path);
	put_text(object, "format", file->format);
	put_count(object, "requests", file->requests);
	put_count(object, "ignored", file->ignored);
	put_count(object, "damaged", file->damaged);
	put_count(object, "repeats", file->repeats);
	put_count(object, "retimed", file->retimed);
}

void report_json(const struct trace *trace, const struct runs *runs)
{
	const struct traffic *first = &runs->each[0].record->traffic;
	json_object *top = made(json_object_new_object()), *array;

	put_text(top, "version", ACLB_VERSION);
	put_count(top, "requests", both(first->requests));
	put_real(top, "read_hit_ratio", first->requests[READS] ? hit_ratio(first, READS) : 0);
	put_text(top, "note", note_on_runs(runs));
	array = put_array(top, "files");
	for (unsigned int i = 0; i < trace_nr_files(trace); i++)
		put_file(append_object(array), trace_file(trace, i));
	array = put_array(top, "runs");
	for (unsigned int i = 0; i < runs->nr_asked; i++)
		put_run(append_object(array), &runs->each[i], trace);

	print_json(top);
}
