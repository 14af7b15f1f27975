// SPDX-License-Identifier: GPL-2.0-only
/* Each figure is defined once, so that the reports agree. */

#include "report/derived.h"

const char *const regime_names[ACLB_NR_REGIMES] = { "calm", "weak", "strong" };

double hit_ratio(const struct traffic *traffic, int direction)
{
	return ratio(traffic->hits[direction], traffic->requests[direction]);
}

double block_hit_ratio(const struct totals *totals, int direction)
{
	return ratio(totals->block_hits[direction],
		     totals->block_hits[direction] + totals->block_misses[direction]);
}

double regime_share(const struct traffic *traffic, enum aclb_regime regime)
{
	const u64 *ns = traffic->regime_ns;

	return ratio(ns[regime], ns[ACLB_CALM] + ns[ACLB_WEAK] + ns[ACLB_STRONG]);
}

double origin_utilisation(const struct run *run)
{
	const struct totals *totals = &run->record->totals;

	return ratio(totals->origin.busy_ns, totals->elapsed_ns) / run->spec.origin.at_once;
}

double member_utilisation(const struct run *run, unsigned int member)
{
	const struct totals *totals = &run->record->totals;

	return ratio(totals->members[member].device.busy_ns, totals->elapsed_ns) /
	       run->spec.members[member].device.at_once;
}

double lifetime_seconds(const struct run *run, unsigned int member)
{
	const struct totals *totals = &run->record->totals;

	return ratio(totals->members[member].endurance_bytes, totals->members[member].wear_bytes) *
	       (double)totals->elapsed_ns / NSEC_PER_SEC;
}

struct aclb_class_counts all_classes(const struct totals *totals)
{
	struct aclb_class_counts sum = {};

	for (int i = 0; i < ACLB_NR_CLASSES; i++) {
		sum.requests += totals->classes[i].requests;
		sum.bytes += totals->classes[i].bytes;
		sum.promoted_blocks += totals->classes[i].promoted_blocks;
		sum.bypassed_blocks += totals->classes[i].bypassed_blocks;
		sum.demoted_blocks += totals->classes[i].demoted_blocks;
	}
	return sum;
}

const char *note_on_runs(const struct runs *runs)
{
	bool compared = false, guarded = true;

	for (const struct run *run = runs->each; run < runs->each + runs->nr_asked; run++) {
		if (run->record->totals.moved_blocks || run->record->totals.copies_added)
			return "";
		compared |= strcmp(run_rebalancing(run), run_rebalancing(runs->each)) != 0;
		guarded &= run->spec.settings.policy.move.rebalance_payback > 0;
	}
	if (!compared)
		return "";
	return guarded ? "No method moved a block: on SSDs this idle or this even, no move pays.\n"
			 "To compare the methods anyway, add --set rebalance_payback=0." :
			 "No method moved a block.";
}

const char *stream_name(const struct trace *trace, unsigned int stream)
{
	if (stream == RECORD_MAX_STREAMS - 1 && trace_nr_volumes(trace) > RECORD_MAX_STREAMS)
		return "(all others)";
	return trace_volume_name(trace, stream);
}

void rank_streams(const struct record *record, unsigned int order[RECORD_MAX_STREAMS])
{
	for (unsigned int i = 0; i < record->nr_streams; i++) {
		u64 requests = both(record->streams[i].traffic.requests);
		unsigned int at = i;

		for (; at && both(record->streams[order[at - 1]].traffic.requests) < requests; at--)
			order[at] = order[at - 1];
		order[at] = i;
	}
}
