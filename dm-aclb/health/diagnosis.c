// SPDX-License-Identifier: GPL-2.0-only
/*
 * A read that failed proves little.  The path may have been down, or the reader
 * may have changed its own pages.  So the pool repeats it into pages of its own,
 * and holds it against the member only if it fails while other reads do not.
 */

#include "cache/cells.h"
#include "cache/segments.h"
#include "device/sync_io.h"
#include "health/diagnosis.h"
#include "health/health.h"
#include "metadata/superblock.h"

static bool can_read(struct aclb_member *member, sector_t sector, size_t bytes)
{
	size_t done;

	for (done = 0; done < bytes; done += ACLB_PAGE_BYTES)
		if (aclb_sync_read(member, false, sector + to_sector(done), member->test_page,
				   min_t(size_t, bytes - done, ACLB_PAGE_BYTES)))
			return false;
	return true;
}

static u32 slot_nr_of(const struct aclb_member *member, const struct aclb_error *error)
{
	return (error->sector - member->geometry.data_start) / member->geometry.block_sectors;
}

/* If @slot is a segment, and for sectors [@first, @end) of it. */
static void forget_cells(struct aclb_cache *cache, struct aclb_member *member,
			 struct aclb_slot *slot, unsigned int first, unsigned int end)
{
	u8 nr = first / ACLB_CELL_SECTORS, flags;
	ACLB_DECLARE_SECTORS(all);
	struct aclb_block block;
	aclb_block_t number;

	aclb_sectors_range(all, 0, cache->block_sectors);
	for (;;) {
		number = aclb_segment_next_block(cache, member, slot, &nr, &flags);
		if (number == ACLB_NO_BLOCK || nr > DIV_ROUND_UP(end, ACLB_CELL_SECTORS))
			return;
		aclb_block_lock(&block, cache, number);
		aclb_cells_forget_clean(&block, BIT(member->id), all);
		aclb_block_unlock(&block);
	}
}

/* The origin can stand in for clean data. */
static void forget_unreadable(struct aclb_pool *pool, struct aclb_member *member,
			      const struct aclb_error *error)
{
	u32 slot_nr = slot_nr_of(member, error);
	unsigned int first = error->sector - aclb_slot_sector(&member->geometry, slot_nr);
	struct aclb_slot *slot = aclb_slot_at(member, to_slot(slot_nr));
	ACLB_DECLARE_SECTORS(sectors);
	struct aclb_block block;

	forget_cells(&pool->cache, member, slot, first, first + to_sector(error->bytes));
	aclb_sectors_range(sectors, first, first + to_sector(error->bytes));
	if (!aclb_block_lock_slot(&block, &pool->cache, slot))
		return;
	aclb_copy_forget_clean(&block, slot, sectors);
	aclb_block_unlock(&block);
}

static void drain(struct aclb_member *member, const char *cause)
{
	if (!test_and_set_bit(member->id, &member->set->draining))
		aclb_log(DMWARN, member->set, "member %u (%s) %s: draining it", member->position,
			 aclb_member_name(member), cause);
}

static void judge(struct aclb_pool *pool, struct aclb_member *member,
		  const struct aclb_error *error)
{
	const char *cause = error->write ? "has many write errors" : "has many read errors";

	if (!error->status) {
		cause = "keeps returning wrong data";
		aclb_health_raise_event(pool);
	} else if (error->write) {
		/* Writing the superblocks will show whether it can be written at all. */
		pool->supers->outdated = true;
		if (aclb_status_refuses_writes(error->status)) {
			drain(member, error->status == BLK_STS_NOSPC ? "is out of space" :
								       "refuses writes");
			return;
		}
	} else {
		if (can_read(member, error->sector, error->bytes) ||
		    !aclb_member_answers(member))
			return;
		forget_unreadable(pool, member, error);
	}

	aclb_defects_add(&member->errors.defects, slot_nr_of(member, error), ktime_get_seconds());
	if (aclb_errors_bad_slots(&member->errors) == ACLB_MAX_DEFECTS)
		drain(member, cause);
}

static void diagnose_member(struct aclb_pool *pool, struct aclb_member *member)
{
	struct aclb_error_list list;
	unsigned int i;

	aclb_errors_take(member, &list);
	if (!aclb_member_answers(member) &&
	    aclb_sync_read(member, true, 0, member->test_page, ACLB_PAGE_BYTES)) {
		aclb_member_fail(member, "it does not answer");
		return;
	}
	for (i = 0; i < list.count; i++)
		judge(pool, member, &list.errors[i]);
}

void aclb_diagnose(struct aclb_pool *pool, unsigned long members)
{
	struct aclb_member *member;

	lockdep_assert_held(&pool->lock);
	aclb_for_each_member(member, &pool->cache.members, members)
		if (aclb_member_works(member))
			diagnose_member(pool, member);
}

/* Of a segment, or a slot that has none by now, any sector will do. */
static unsigned int first_dirty(struct aclb_cache *cache, struct aclb_slot *slot)
{
	struct aclb_block block;
	unsigned int first;

	if (!aclb_block_lock_slot(&block, cache, slot))
		return 0;
	first = find_first_bit(aclb_dirty(cache, slot), cache->block_sectors);
	aclb_block_unlock(&block);
	return first % cache->block_sectors;
}

/* Each call tries another slot. */
static bool can_read_dirty_data(struct aclb_pool *pool, struct aclb_member *member)
{
	struct aclb_slot *slot = aclb_member_next_claimed(member, NULL);
	struct aclb_cache *cache = &pool->cache;
	unsigned int first;

	if (!slot)
		return false;
	first = round_down(first_dirty(cache, slot), to_sector(cache->sector_bytes));
	return can_read(member, aclb_slot_start(member, slot) + first, cache->sector_bytes);
}

bool aclb_failed_member_answers(struct aclb_pool *pool, struct aclb_member *member)
{
	return can_read_dirty_data(pool, member) || aclb_member_answers(member);
}
