// SPDX-License-Identifier: GPL-2.0-only
/* Keeping each modelled SSD's slack, and discarding what is spent.  The baseline has neither. */

#include "pool.h"

void discarder_run(struct model *model, unsigned int member)
{
	struct used_ssd *ssd = model->members[member].device.ssd;
	struct aclb_clock *clock = &model->members[member].clock;
	struct aclb_discard_batch batch;

	if (!ssd || model->spec->lru)
		return;
	aclb_slack_set_most(clock, model->params, &model->monitor.budget.members[member].spending,
			    sectors_to_bytes(model->block_sectors), true);
	if (aclb_slack_wants_holes(&model->members[member].log.level))
		segments_discard(model, member);
	if (!aclb_slack_wants_discard(clock, false))
		return;
	aclb_slack_begin_discard(clock, &batch);
	for (unsigned int i = 0; i < batch.count; i++)
		for (u32 slot = 0; slot < batch.runs[i].slots; slot++)
			used_ssd_discard(ssd, batch.runs[i].first + slot, U64_MAX);
	aclb_slack_end_discard(clock, &batch);
}
