// SPDX-License-Identifier: GPL-2.0-only
/*
 * A read pins the segment, not the cell.  So a cell that has become free is used again only
 * after a moment at which its segment had no pin: that is when the segment is opened.
 *
 * A lane's segments that have holes form a ring.  They are opened in turn, so that each has
 * gathered more holes when its turn comes again.
 */

#include "cache/lanes.h"

/* Bounds the time with interrupts off. */
#define MAX_OPENINGS	8

#define SHARED_LANE	0

static unsigned int cells_each(const struct aclb_member *member)
{
	return aclb_segment_cells(member->geometry.block_sectors);
}

static struct aclb_log_segment *segment_of(const struct aclb_member *member, u32 link)
{
	return &aclb_link_ledger(member, link)->segments[link % ACLB_LEDGER_SEGMENTS];
}

static struct aclb_slot *slot_of(const struct aclb_member *member, u32 link)
{
	return aclb_slot_at(member, segment_of(member, link)->slot);
}

static struct aclb_lane *lane_of(const struct aclb_member *member, u32 link)
{
	return &member->slots->log.lanes[segment_of(member, link)->lane];
}

static u64 holes_of(const struct aclb_member *member, u32 link)
{
	return GENMASK_ULL(cells_each(member) - 1, 0) & ~segment_of(member, link)->used;
}

static unsigned int lane_for(struct aclb_cache *cache, u16 owner)
{
	const struct aclb_stream *stream = aclb_stream_of_tag(&cache->streams, owner);

	return stream && aclb_partition_slots(&stream->partition) ? ACLB_TAG_INDEX(owner) :
								    SHARED_LANE;
}

static void ring_add(struct aclb_member *member, struct aclb_lane *lane, u32 link)
{
	struct aclb_log_segment *segment = segment_of(member, link);

	if (!lane->holes) {
		lane->hand = link;
		segment->before = link;
	}
	segment->after = lane->hand;
	segment->before = segment_of(member, lane->hand)->before;
	segment_of(member, segment->before)->after = link;
	segment_of(member, segment->after)->before = link;
}

static void ring_remove(struct aclb_member *member, struct aclb_lane *lane, u32 link)
{
	struct aclb_log_segment *segment = segment_of(member, link);

	segment_of(member, segment->before)->after = segment->after;
	segment_of(member, segment->after)->before = segment->before;
	if (lane->hand == link)
		lane->hand = segment->after;
}

static void change_holes(struct aclb_member *member, u32 link, u64 old, u64 new)
{
	struct aclb_lane *lane = lane_of(member, link);

	lockdep_assert_held(&member->slots->lock);
	if (new && !old)
		ring_add(member, lane, link);
	else if (old && !new)
		ring_remove(member, lane, link);
	WRITE_ONCE(lane->holes, lane->holes + hweight64(new) - hweight64(old));
}

static void set_spent(struct aclb_member *member, u32 link, bool spent)
{
	struct aclb_log_level *level = &member->slots->log.level;
	s64 change = spent - segment_of(member, link)->spent;

	segment_of(member, link)->spent = spent;
	WRITE_ONCE(level->spent, level->spent + change * cells_each(member));
}

void aclb_lane_join(struct aclb_cache *cache, struct aclb_member *member, u32 link, u16 owner)
{
	WRITE_ONCE(slot_of(member, link)->owner, owner);
	aclb_stream_add_slots(&cache->streams, owner, 1);
	segment_of(member, link)->lane = lane_for(cache, owner);
	lane_of(member, link)->cells += cells_each(member);
	change_holes(member, link, 0, holes_of(member, link));
}

void aclb_lane_leave(struct aclb_cache *cache, struct aclb_member *member, u32 link)
{
	struct aclb_lane *lane = lane_of(member, link);

	if (lane->open == link)
		lane->open_cells = 0;
	set_spent(member, link, false);
	change_holes(member, link, holes_of(member, link), 0);
	lane->cells -= cells_each(member);
	aclb_stream_add_slots(&cache->streams, slot_of(member, link)->owner, -1);
}

bool aclb_lane_follow_owner(struct aclb_cache *cache, struct aclb_member *member, u32 link)
{
	u16 owner = slot_of(member, link)->owner;

	if (segment_of(member, link)->lane == lane_for(cache, owner))
		return false;
	aclb_lane_leave(cache, member, link);
	aclb_lane_join(cache, member, link, owner);
	return true;
}

void aclb_lane_set_used(struct aclb_member *member, u32 link, u64 used)
{
	struct aclb_log_segment *segment = segment_of(member, link);
	struct aclb_log_level *level = &member->slots->log.level;
	u64 old = holes_of(member, link);

	if (segment->used & ~used)
		set_spent(member, link, true);
	WRITE_ONCE(level->used, level->used + hweight64(used) - hweight64(segment->used));
	WRITE_ONCE(segment->used, used);
	change_holes(member, link, old, holes_of(member, link));
}

static struct aclb_cell *take_open(struct aclb_member *member, struct aclb_lane *lane,
				   unsigned int count)
{
	unsigned int first = lane->open % ACLB_LEDGER_SEGMENTS * cells_each(member), i;
	u64 starts = lane->open_cells, taken;

	for (i = 1; i < count; i++)
		starts &= starts >> 1;
	if (!starts)
		return NULL;
	taken = GENMASK_ULL(count - 1, 0) << __ffs64(starts);
	lane->open_cells &= ~taken;
	aclb_lane_set_used(member, lane->open, segment_of(member, lane->open)->used | taken);
	return &aclb_link_ledger(member, lane->open)->cells[first + __ffs64(starts)];
}

struct aclb_cell *aclb_lane_open(struct aclb_member *member, u32 link, unsigned int count)
{
	struct aclb_lane *lane = lane_of(member, link);

	set_spent(member, link, false);
	lane->open = link;
	lane->open_cells = holes_of(member, link);
	return take_open(member, lane, count);
}

static struct aclb_cell *take_holes(struct aclb_cache *cache, struct aclb_member *member,
				    struct aclb_lane *lane, unsigned int count)
{
	struct aclb_cell *cell = NULL;
	unsigned int i;

	for (i = 0; i < MAX_OPENINGS && !cell && lane->holes; i++) {
		u32 link = lane->hand;

		lane->hand = segment_of(member, link)->after;
		if (!aclb_lane_follow_owner(cache, member, link) &&
		    !atomic_read(&slot_of(member, link)->pins))
			cell = aclb_lane_open(member, link, count);
	}
	return cell;
}

static bool has_many_holes(const struct aclb_lane *lane)
{
	const struct aclb_log_level level = {
		.placed = lane->cells, .used = lane->cells - lane->holes,
	};

	return aclb_paging_fills_holes(&level);
}

struct aclb_cell *aclb_lane_take(struct aclb_cache *cache, struct aclb_member *member, u16 owner,
				 unsigned int count, enum aclb_reach reach)
{
	struct aclb_lane *lanes = member->slots->log.lanes, *own = &lanes[lane_for(cache, owner)];
	struct aclb_cell *cell;
	unsigned int i;

	spin_lock(&member->slots->lock);
	cell = take_open(member, own, count);
	if (!cell && (reach != ACLB_MANY_HOLES || has_many_holes(own)))
		cell = take_holes(cache, member, own, count);
	for (i = 0; !cell && reach == ACLB_ANY_HOLES && i < ACLB_NR_STREAMS; i++)
		if (&lanes[i] != own)
			cell = take_open(member, &lanes[i], count) ?:
			       take_holes(cache, member, &lanes[i], count);
	spin_unlock(&member->slots->lock);
	return cell;
}

static bool has_idle_holes(const struct aclb_member *member, u32 link)
{
	if (!aclb_link_ledger(member, link) || !segment_of(member, link)->spent)
		return false;
	return !atomic_read(&slot_of(member, link)->pins) &&
	       !(lane_of(member, link)->open == link && lane_of(member, link)->open_cells);
}

struct aclb_slot *aclb_lanes_pin_spent(struct aclb_member *member, u32 *steps, u64 *holes)
{
	struct aclb_member_log *log = &member->slots->log;

	lockdep_assert_held(&member->slots->lock);
	while (*steps) {
		u32 link = log->discard_hand < log->end * ACLB_LEDGER_SEGMENTS ?
			   log->discard_hand : 0;

		--*steps;
		log->discard_hand = link + 1;
		if (!has_idle_holes(member, link))
			continue;
		set_spent(member, link, false);
		*holes = holes_of(member, link);
		atomic_inc(&slot_of(member, link)->pins);
		return slot_of(member, link);
	}
	return NULL;
}

bool aclb_lane_has_holes(struct aclb_cache *cache, struct aclb_member *member, u16 owner)
{
	return READ_ONCE(member->slots->log.lanes[lane_for(cache, owner)].holes);
}
