// SPDX-License-Identifier: GPL-2.0-only
/*
 * A read that failed proves little.  The path may have been down, or the reader
 * may have changed its own pages.  So the pool repeats it into pages of its own,
 * and holds it against the member only if it fails while other reads do not.
 */

#include "cache/block.h"
#include "device/sync_io.h"
#include "health/diagnosis.h"

static_assert(ACLB_SCRATCH_BYTES / SECTOR_SIZE >= ACLB_MAX_BLOCK_SECTORS, "a slot fits");

static bool can_read(struct aclb_member *member, sector_t sector, size_t bytes)
{
	return !aclb_sync_read(member, sector, member->pool->scratch, bytes);
}

static bool answers_in_time(struct aclb_member *member)
{
	return aclb_member_answers(member) ||
	       !aclb_sync_read_retrying(member, 0, member->pool->scratch, ACLB_PAGE_BYTES);
}

static struct aclb_slot *slot_at(struct aclb_member *member, u32 slot_nr)
{
	return aclb_slot_at(&member->pool->index, member->first_slot + slot_nr);
}

static u32 slot_nr_of(const struct aclb_member *member, const struct aclb_error *error)
{
	return (error->sector - member->geometry.data_start) >> member->pool->block_shift;
}

/* The origin can stand in for clean data. */
static void forget_unreadable(struct aclb_member *member, const struct aclb_error *error)
{
	u32 slot_nr = slot_nr_of(member, error);
	unsigned int first = error->sector - aclb_slot_sector(&member->geometry, slot_nr);
	struct aclb_slot *slot = slot_at(member, slot_nr);
	ACLB_DECLARE_SECTORS(sectors);
	struct aclb_block block;

	aclb_sectors_range(sectors, first, first + to_sector(error->bytes));
	if (!aclb_block_lock_slot(&block, member->pool, slot))
		return;
	aclb_copy_forget_clean(&block, slot, sectors);
	aclb_block_unlock(&block);
}

static void drain(struct aclb_member *member, const char *cause)
{
	struct aclb_pool *pool = member->pool;

	if (!test_and_set_bit(member->index, &pool->draining))
		aclb_log(DMWARN, pool, "member %u (%s) %s: draining it", member->index,
			 aclb_member_name(member), cause);
}

static void judge(struct aclb_member *member, const struct aclb_error *error)
{
	if (error->write) {
		/* Writing the superblocks will show whether it can be written at all. */
		member->pool->super_outdated = true;
		if (aclb_status_refuses_writes(error->status)) {
			drain(member, error->status == BLK_STS_NOSPC ? "is out of space" :
								       "refuses writes");
			return;
		}
	} else {
		if (can_read(member, error->sector, error->bytes) || !aclb_member_answers(member))
			return;
		forget_unreadable(member, error);
	}

	aclb_defects_add(&member->errors.defects, slot_nr_of(member, error), ktime_get_seconds());
	if (aclb_errors_bad_slots(&member->errors) == ACLB_MAX_DEFECTS)
		drain(member, error->write ? "has many write errors" : "has many read errors");
}

static void diagnose_member(struct aclb_member *member)
{
	struct aclb_error_list list;
	unsigned int i;

	aclb_errors_take(member, &list);
	if (!answers_in_time(member)) {
		aclb_member_fail(member, "it does not answer");
		return;
	}
	for (i = 0; i < list.count; i++)
		judge(member, &list.errors[i]);
}

void aclb_diagnose(struct aclb_pool *pool, unsigned long members)
{
	unsigned int i;

	lockdep_assert_held(&pool->lock);
	for_each_set_bit(i, &members, pool->nr_members)
		if (aclb_member_works(&pool->members[i]))
			diagnose_member(&pool->members[i]);
}

/* Each call tries another slot. */
static bool can_read_dirty_data(struct aclb_member *member)
{
	struct aclb_pool *pool = member->pool;
	u32 slot_nr = ACLB_NO_SLOT;
	unsigned int first;

	spin_lock_irq(&member->lock);
	if (member->clock.count[ACLB_CLAIMED])
		slot_nr = aclb_clock_next(&member->clock, ACLB_CLAIMED);
	spin_unlock_irq(&member->lock);
	if (slot_nr == ACLB_NO_SLOT)
		return false;

	/* The bits may change meanwhile, but any sector will do. */
	first = find_first_bit(aclb_dirty(&pool->index, slot_at(member, slot_nr)),
			       pool->block_sectors) %
		pool->block_sectors;
	first = round_down(first, to_sector(pool->sector_bytes));
	return can_read(member, aclb_slot_sector(&member->geometry, slot_nr) + first,
			pool->sector_bytes);
}

bool aclb_failed_member_answers(struct aclb_member *member)
{
	return can_read_dirty_data(member) || aclb_member_answers(member);
}
