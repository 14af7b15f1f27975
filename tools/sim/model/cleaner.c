// SPDX-License-Identifier: GPL-2.0-only
/*
 * Cleaning starts at dirty_high, or after a second of silence, and goes down to
 * dirty_low.  It has one request at the origin at a time, which takes in dirty
 * neighbours, and beside other I/O it rests for as long as it works.
 */

#include "pool.h"

#define RUN_BLOCKS	16

static bool above(const struct model *model, u32 percent)
{
	return model->dirty_slots * 100 > (u64)model->nr_slots * percent;
}

static u64 some_dirty_block(struct model *model)
{
	struct member *dirtiest = model->members;
	unsigned int i;

	for (i = 1; i < model->spec->nr_members; i++) {
		const struct aclb_clock *clock = &model->members[i].clock;

		if ((u64)clock->count[ACLB_HELD] * dirtiest->clock.slots >
		    (u64)dirtiest->clock.count[ACLB_HELD] * clock->slots)
			dirtiest = &model->members[i];
	}
	return slot_at(model, dirtiest->first_slot +
			      aclb_clock_next(&dirtiest->clock, ACLB_HELD) + 1)->block;
}

/* Returns how many sectors were dirty. */
static unsigned int clean_block(struct model *model, u64 block)
{
	struct slot *slot = index_find(model, block);
	unsigned int sectors = 0;

	if (slot)
		sectors = sectors_count(slot_dirty(model, slot), 0, model->block_sectors);
	if (!sectors)
		return 0;

	member_io(model, slot, NULL, false, sectors);
	slot = copies_keep_one(model, slot, NULL);
	sectors_change(slot_dirty(model, slot), 0, model->block_sectors, false);
	space_settle(model, slot);
	return sectors;
}

/* Returns when it is on the origin. */
static u64 clean_run(struct model *model)
{
	u64 block = some_dirty_block(model), total = 0;
	unsigned int i, sectors = model->block_sectors;

	for (i = 0; i < RUN_BLOCKS && sectors == model->block_sectors; i++) {
		sectors = clean_block(model, block + i);
		total += sectors;
	}
	return device_submit(&model->origin, model->now_ns, true, sectors_to_bytes(total));
}

void cleaner_run(struct model *model, u64 until_ns)
{
	const struct aclb_settings *settings = &model->spec->settings;
	u64 idle_ns = model->last_request_ns + NSEC_PER_SEC, start_ns, done_ns;

	model->above_high |= above(model, settings->dirty_high);
	while (above(model, min(settings->dirty_low, settings->dirty_high))) {
		start_ns = max(model->cleaner_free_ns, model->above_high ? model->now_ns : idle_ns);
		if (start_ns > until_ns)
			return;
		model->now_ns = start_ns;
		done_ns = clean_run(model);
		model->cleaner_free_ns = start_ns >= idle_ns ? done_ns : 2 * done_ns - start_ns;
	}
	model->above_high = false;
}
