// SPDX-License-Identifier: GPL-2.0-only
/* Each figure is defined once, so that the reports agree. */

#include "policy/budget.h"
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

double origin_utilisation(const struct run *run, unsigned int volume)
{
	const struct record *record = run->record;

	return ratio(record->volumes[volume]->origin.busy_ns, record->totals.elapsed_ns) /
	       run->spec.origin.at_once;
}

double mean_origin_utilisation(const struct run *run)
{
	double sum = 0;

	for (unsigned int i = 0; i < run->record->nr_volumes; i++)
		sum += origin_utilisation(run, i);
	return sum / run->record->nr_volumes;
}

double device_latency_ns(const struct device_totals *device)
{
	return ratio(device->latency_ns, both(device->requests));
}

double saved_ns(const struct device_totals *origin)
{
	return (double)origin->bare_ns - (double)origin->busy_ns;
}

double daily(const struct run *run, u64 amount)
{
	return ratio(amount, run->record->totals.elapsed_ns) * ACLB_DAY_SECONDS * NSEC_PER_SEC;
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

static u64 requests_of(const struct record *record, unsigned int volume)
{
	return both(record->volumes[volume]->stream.traffic.requests);
}

void rank_volumes(const struct record *record, unsigned int order[TRACE_MAX_VOLUMES])
{
	for (unsigned int i = 0; i < record->nr_volumes; i++) {
		unsigned int at = i;

		for (; at && requests_of(record, order[at - 1]) < requests_of(record, i); at--)
			order[at] = order[at - 1];
		order[at] = i;
	}
}
