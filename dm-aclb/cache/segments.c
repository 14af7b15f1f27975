// SPDX-License-Identifier: GPL-2.0-only
/* Giving segments slots and taking them back, and what is counted of their cells. */

#include "cache/lanes.h"
#include "cache/segments.h"

static unsigned int cells_each(const struct aclb_member *member)
{
	return aclb_segment_cells(member->geometry.block_sectors);
}

/* One of a ledger's segments. */
struct where {
	struct aclb_member *member;
	struct aclb_ledger *ledger;
	unsigned int nr;
};

static struct where where_is_cell(const struct aclb_cache *cache, const struct aclb_cell *cell)
{
	struct aclb_ledger *ledger = aclb_cell_ledger(cell);

	return (struct where){
		cache->members.by_id[ledger->member], ledger,
		cell->nr * ACLB_CELL_SECTORS >> cache->block_shift,
	};
}

static u32 link_of(struct where where)
{
	return aclb_segment_link(where.ledger, where.nr);
}

static struct where where_is_link(struct aclb_member *member, u32 link)
{
	return (struct where){
		member, aclb_link_ledger(member, link), link % ACLB_LEDGER_SEGMENTS,
	};
}

static struct aclb_log_segment *segment_at(struct where where)
{
	return &where.ledger->segments[where.nr];
}

static struct aclb_slot *slot_at(struct where where)
{
	return aclb_slot_at(where.member, segment_at(where)->slot);
}

static struct aclb_cell *cell_at(struct where where, unsigned int nr)
{
	return &where.ledger->cells[where.nr * cells_each(where.member) + nr];
}

struct aclb_slot *aclb_cell_slot(const struct aclb_cache *cache, const struct aclb_cell *cell)
{
	return slot_at(where_is_cell(cache, cell));
}

u32 aclb_cell_page(const struct aclb_member *member, const struct aclb_cell *cell)
{
	return aclb_ledger_first_page(&member->geometry, aclb_cell_ledger(cell)->place) +
	       cell->nr / ACLB_PAGE_CELLS;
}

struct aclb_log_level aclb_member_log_level(const struct aclb_member *member)
{
	const struct aclb_log_level *level = &member->slots->log.level;
	struct aclb_log_level now = { .used = READ_ONCE(level->used) };

	now.dead = READ_ONCE(level->dead);
	now.spent = READ_ONCE(level->spent);
	now.placed = max(READ_ONCE(level->placed), now.used);
	now.known = max(READ_ONCE(level->known), now.placed);
	return now;
}

static void add_to(u64 *count, s64 change)
{
	WRITE_ONCE(*count, *count + change);
}

static void keep_listed(struct list_head *link, struct list_head *list, bool listed)
{
	if (!listed)
		list_del_init(link);
	else if (list_empty(link))
		list_add_tail(link, list);
}

static void set_placed(struct where where, bool placed)
{
	struct aclb_member_log *log = &where.member->slots->log;
	s64 cells = cells_each(where.member);

	__assign_bit(where.nr, where.ledger->placed, placed);
	keep_listed(&where.ledger->unplaced_link, &log->with_unplaced,
		    !bitmap_full(where.ledger->placed, ACLB_LEDGER_SEGMENTS));
	add_to(&log->level.placed, placed ? cells : -cells);
}

static void place(struct aclb_cache *cache, struct where where, aclb_slot_t nr, u16 owner,
		  enum aclb_queue queue)
{
	struct aclb_slot *slot = aclb_slot_at(where.member, nr);

	slot->member = where.member->id;
	slot->next = link_of(where);
	slot->usage = (struct aclb_usage){ .queue = queue };
	WRITE_ONCE(slot->flags, ACLB_SLOT_LENT);
	segment_at(where)->slot = nr;
	set_placed(where, true);
	aclb_lane_join(cache, where.member, link_of(where), owner);
}

/* Returns true if the segment was idle and empty, and has given up its slot. */
static bool unplace(struct aclb_cache *cache, struct where where)
{
	struct aclb_slot *slot = slot_at(where);

	if (segment_at(where)->used || atomic_read(&slot->pins))
		return false;
	aclb_lane_leave(cache, where.member, link_of(where));
	WRITE_ONCE(slot->flags, 0);
	set_placed(where, false);
	return true;
}

static void move_to(struct where where, enum aclb_queue queue)
{
	aclb_clock_move(&where.member->slots->clock, from_slot(segment_at(where)->slot), queue);
}

struct aclb_cell *aclb_segments_take_new(struct aclb_cache *cache, struct aclb_member *member,
					 aclb_slot_t slot, u16 owner, unsigned int count)
{
	struct aclb_member_log *log = &member->slots->log;
	struct where where = { member };
	struct aclb_cell *cell = NULL;

	spin_lock(&member->slots->lock);
	where.ledger = list_first_entry_or_null(&log->with_unplaced, struct aclb_ledger,
						unplaced_link);
	if (where.ledger) {
		where.nr = find_first_zero_bit(where.ledger->placed, ACLB_LEDGER_SEGMENTS);
		place(cache, where, slot, owner, ACLB_PROBATION);
		cell = aclb_lane_open(member, link_of(where), count);
	} else {
		aclb_clock_move(&member->slots->clock, from_slot(slot), ACLB_FREE);
	}
	spin_unlock(&member->slots->lock);
	return cell;
}

static u64 bit_of(struct where where, const struct aclb_cell *cell)
{
	return BIT_ULL(cell - cell_at(where, 0));
}

bool aclb_segments_adopt(struct aclb_cache *cache, struct aclb_cell *cell, aclb_slot_t slot,
			 sector_t address)
{
	u16 owner = aclb_stream_tag(aclb_stream_of_address(&cache->streams, address));
	struct where where = where_is_cell(cache, cell);
	struct aclb_slots *slots = where.member->slots;
	bool adopted;

	spin_lock(&slots->lock);
	if (!test_bit(where.nr, where.ledger->placed) &&
	    aclb_clock_has(&slots->clock, ACLB_FREE, from_slot(slot))) {
		place(cache, where, slot, owner, ACLB_MAIN);
		move_to(where, ACLB_MAIN);
	}
	adopted = test_bit(where.nr, where.ledger->placed) && segment_at(where)->slot == slot;
	if (adopted)
		aclb_lane_set_used(where.member, link_of(where),
				   segment_at(where)->used | bit_of(where, cell));
	spin_unlock(&slots->lock);
	return adopted;
}

void aclb_segment_take_over(struct aclb_cache *cache, const struct aclb_cell *cell, u16 owner)
{
	struct where where = where_is_cell(cache, cell);

	spin_lock(&where.member->slots->lock);
	aclb_lane_leave(cache, where.member, link_of(where));
	aclb_lane_join(cache, where.member, link_of(where), owner);
	spin_unlock(&where.member->slots->lock);
}

static void drop_cell(struct aclb_cache *cache, struct where where, struct aclb_cell *cell)
{
	aclb_log_unlink(cache, cell);
	aclb_lane_set_used(where.member, link_of(where),
			   segment_at(where)->used & ~bit_of(where, cell));
}

void aclb_cell_free(struct aclb_cache *cache, struct aclb_cell *cell)
{
	struct where where = where_is_cell(cache, cell);

	spin_lock(&where.member->slots->lock);
	drop_cell(cache, where, cell);
	if (unplace(cache, where))
		move_to(where, ACLB_FREE);
	spin_unlock(&where.member->slots->lock);
}

void aclb_cell_set_flag(struct aclb_cache *cache, struct aclb_cell *cell, enum aclb_cell_flag flag,
			bool on)
{
	struct where where = where_is_cell(cache, cell);
	struct aclb_member_log *log = &where.member->slots->log;
	int change = on ? 1 : -1;

	if (!!(cell->flags & flag) == on)
		return;
	cell->flags ^= flag;
	spin_lock(&where.member->slots->lock);
	add_to(flag == ACLB_CELL_DEAD ? &log->level.dead : &log->claimed_cells, change);
	if (flag == ACLB_CELL_CLAIMED) {
		segment_at(where)->claimed += change;
		if (segment_at(where)->claimed == on) {
			add_to(&log->claimed_segments, change);
			move_to(where, on ? ACLB_CLAIMED : slot_at(where)->usage.queue);
		}
	}
	spin_unlock(&where.member->slots->lock);
}

static void evict_locked(struct aclb_cache *cache, struct where where, struct aclb_cell *cell,
			 aclb_block_t block)
{
	if (!aclb_log_has(cache, block, cell) ||
	    (cell->flags & (ACLB_CELL_CLAIMED | ACLB_CELL_PENDING)))
		return;
	drop_cell(cache, where, cell);
	aclb_member_outdate_page(where.member, aclb_cell_page(where.member, cell), false);
}

static void evict_cell(struct aclb_cache *cache, struct where where, struct aclb_cell *cell,
		       struct aclb_shard *locked)
{
	/* A cell that has just been taken is not in the index yet, and has an old address. */
	aclb_block_t block = aclb_block_of(cache, data_race(cell->address));
	struct aclb_shard *shard = aclb_shard_of(&cache->index, block);

	if (shard == locked) {
		evict_locked(cache, where, cell, block);
	} else if (spin_trylock(&shard->lock)) {
		evict_locked(cache, where, cell, block);
		spin_unlock(&shard->lock);
	}
}

/* Returns the cells that have been read since the last call. */
static u64 take_read(struct where where)
{
	unsigned int nr;
	u64 read = 0;

	aclb_for_each_id(nr, segment_at(where)->used) {
		if (!READ_ONCE(cell_at(where, nr)->was_read))
			continue;
		WRITE_ONCE(cell_at(where, nr)->was_read, false);
		read |= BIT_ULL(nr);
	}
	return read;
}

bool aclb_segment_evict(struct aclb_cache *cache, struct aclb_slot *slot, bool whole,
			struct aclb_shard *locked)
{
	struct where where = where_is_link(aclb_slot_member(cache, slot), slot->next);
	u64 read = take_read(where), going = whole && read ? 0 : segment_at(where)->used & ~read;
	unsigned int nr;

	aclb_for_each_id(nr, going)
		evict_cell(cache, where, cell_at(where, nr), locked);
	if (unplace(cache, where))
		return true;
	aclb_lane_follow_owner(cache, where.member, link_of(where));
	aclb_clock_shelter(&where.member->slots->clock, from_slot(segment_at(where)->slot),
			   &slot->usage);
	return false;
}

aclb_block_t aclb_segment_next_block(const struct aclb_cache *cache, struct aclb_member *member,
				     const struct aclb_slot *slot, u8 *nr, u8 *flags)
{
	aclb_block_t block = ACLB_NO_BLOCK;
	struct aclb_cell *cell;
	struct where where;
	u64 rest;

	if (likely(!aclb_slot_is_segment(slot)) || *nr >= cells_each(member))
		return block;
	spin_lock_irq(&member->slots->lock);
	if (aclb_slot_is_segment(slot)) {
		where = where_is_link(member, slot->next);
		rest = segment_at(where)->used >> *nr;
		if (rest) {
			*nr += __ffs64(rest) + 1;
			cell = cell_at(where, *nr - 1);
			/* If it has just been taken, the caller finds nothing under this. */
			block = aclb_block_of(cache, data_race(cell->address));
			/* Nor does it rely on these. */
			*flags = data_race(cell->flags) & ACLB_CELL_CLAIMED;
		}
	}
	spin_unlock_irq(&member->slots->lock);
	return block;
}

void aclb_ledger_open(struct aclb_member *member, struct aclb_ledger *ledger)
{
	struct aclb_member_log *log = &member->slots->log;

	spin_lock_irq(&member->slots->lock);
	list_add_tail(&ledger->unplaced_link, &log->with_unplaced);
	add_to(&log->level.known, aclb_ledger_cells(member->geometry.block_sectors));
	spin_unlock_irq(&member->slots->lock);
}

bool aclb_ledger_close(struct aclb_cache *cache, struct aclb_member *member,
		       struct aclb_ledger *ledger)
{
	struct where where = { member, ledger };
	bool empty;

	spin_lock_irq(&member->slots->lock);
	for_each_set_bit(where.nr, ledger->placed, ACLB_LEDGER_SEGMENTS)
		if (unplace(cache, where))
			move_to(where, ACLB_FREE);
	empty = bitmap_empty(ledger->placed, ACLB_LEDGER_SEGMENTS);
	if (empty) {
		list_del_init(&ledger->unplaced_link);
		add_to(&member->slots->log.level.known,
		       -(s64)aclb_ledger_cells(member->geometry.block_sectors));
	}
	spin_unlock_irq(&member->slots->lock);
	return empty;
}
