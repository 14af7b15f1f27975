// SPDX-License-Identifier: GPL-2.0-only
/*
 * A read pins the segment, not the cell.  So a cell that has become free is used again only
 * after a moment at which its segment had no pin: that is when the segment is opened.
 */

#include "cache/segments.h"

/* Bounds the time with interrupts off. */
#define MAX_OPENINGS	8

static unsigned int cells_each(const struct aclb_member *member)
{
	return aclb_segment_cells(member->geometry.block_sectors);
}

static u64 all_cells(const struct aclb_member *member)
{
	return GENMASK_ULL(cells_each(member) - 1, 0);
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
	return where.ledger->place * ACLB_LEDGER_SEGMENTS + where.nr;
}

static struct where where_is_link(struct aclb_member *member, u32 link)
{
	return (struct where){
		member, member->slots->log.ledgers[link / ACLB_LEDGER_SEGMENTS],
		link % ACLB_LEDGER_SEGMENTS,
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

static void set_holed(struct where where, bool holed)
{
	struct aclb_ledger *ledger = where.ledger;

	__assign_bit(where.nr, ledger->holed, holed);
	keep_listed(&ledger->holes_link, &where.member->slots->log.with_holes,
		    !bitmap_empty(ledger->holed, ACLB_LEDGER_SEGMENTS));
}

static void set_used(struct where where, u64 used)
{
	struct aclb_log_segment *segment = segment_at(where);

	lockdep_assert_held(&where.member->slots->lock);
	add_to(&where.member->slots->log.level.used,
	       (s64)hweight64(used) - hweight64(segment->used));
	WRITE_ONCE(segment->used, used);
	set_holed(where, used != all_cells(where.member));
}

static void set_placed(struct where where, bool placed)
{
	struct aclb_member_log *log = &where.member->slots->log;
	s64 cells = cells_each(where.member);

	__assign_bit(where.nr, where.ledger->placed, placed);
	keep_listed(&where.ledger->unplaced_link, &log->with_unplaced,
		    !bitmap_full(where.ledger->placed, ACLB_LEDGER_SEGMENTS));
	add_to(&log->level.placed, placed ? cells : -cells);
	set_holed(where, placed);
}

static void place(struct aclb_cache *cache, struct where where, aclb_slot_t nr, u16 owner,
		  enum aclb_queue queue)
{
	struct aclb_slot *slot = aclb_slot_at(where.member, nr);

	slot->member = where.member->id;
	slot->next = link_of(where);
	slot->usage = (struct aclb_usage){ .queue = queue };
	slot->owner = owner;
	WRITE_ONCE(slot->flags, ACLB_SLOT_LENT);
	aclb_stream_add_slots(&cache->streams, owner, 1);
	segment_at(where)->slot = nr;
	set_placed(where, true);
}

/* Returns true if the segment was idle and empty, and has given up its slot. */
static bool unplace(struct aclb_cache *cache, struct where where)
{
	struct aclb_member_log *log = &where.member->slots->log;
	struct aclb_slot *slot = slot_at(where);

	if (segment_at(where)->used || atomic_read(&slot->pins))
		return false;
	if (log->open == link_of(where))
		log->open_cells = 0;
	WRITE_ONCE(slot->flags, 0);
	aclb_stream_add_slots(&cache->streams, slot->owner, -1);
	set_placed(where, false);
	return true;
}

static void move_to(struct where where, enum aclb_queue queue)
{
	aclb_clock_move(&where.member->slots->clock, from_slot(segment_at(where)->slot), queue);
}

static struct aclb_cell *take_open(struct aclb_member *member, unsigned int count)
{
	struct aclb_member_log *log = &member->slots->log;
	u64 starts = log->open_cells, taken;
	struct where where;
	unsigned int i;

	for (i = 1; i < count; i++)
		starts &= starts >> 1;
	if (!starts)
		return NULL;
	where = where_is_link(member, log->open);
	taken = GENMASK_ULL(count - 1, 0) << __ffs64(starts);
	log->open_cells &= ~taken;
	set_used(where, segment_at(where)->used | taken);
	return cell_at(where, __ffs64(starts));
}

/* Round and round, so that a segment has gathered more holes when its turn comes again. */
static void open_next_holed(struct aclb_member *member)
{
	struct aclb_member_log *log = &member->slots->log;
	struct where where = {
		member, list_first_entry(&log->with_holes, struct aclb_ledger, holes_link),
	};

	where.nr = find_next_bit(where.ledger->holed, ACLB_LEDGER_SEGMENTS, where.ledger->hand);
	if (where.nr == ACLB_LEDGER_SEGMENTS) {
		where.ledger->hand = 0;
		list_rotate_left(&log->with_holes);
		return;
	}
	where.ledger->hand = where.nr + 1;
	if (atomic_read(&slot_at(where)->pins))
		return;
	log->open = link_of(where);
	log->open_cells = all_cells(member) & ~segment_at(where)->used;
}

struct aclb_cell *aclb_segments_take(struct aclb_member *member, unsigned int count, bool in_holes)
{
	unsigned int openings = in_holes ? MAX_OPENINGS : 0;
	struct aclb_cell *cell;

	spin_lock(&member->slots->lock);
	while (!(cell = take_open(member, count)) && openings-- &&
	       !list_empty(&member->slots->log.with_holes))
		open_next_holed(member);
	spin_unlock(&member->slots->lock);
	return cell;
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
		log->open = link_of(where);
		log->open_cells = all_cells(member);
		cell = take_open(member, count);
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

bool aclb_segments_adopt(struct aclb_cache *cache, struct aclb_cell *cell, aclb_slot_t slot)
{
	struct where where = where_is_cell(cache, cell);
	struct aclb_slots *slots = where.member->slots;
	bool adopted;

	spin_lock(&slots->lock);
	if (!test_bit(where.nr, where.ledger->placed) &&
	    aclb_clock_has(&slots->clock, ACLB_FREE, from_slot(slot))) {
		place(cache, where, slot, aclb_stream_tag(NULL), ACLB_MAIN);
		move_to(where, ACLB_MAIN);
	}
	adopted = test_bit(where.nr, where.ledger->placed) && segment_at(where)->slot == slot;
	if (adopted)
		set_used(where, segment_at(where)->used | bit_of(where, cell));
	spin_unlock(&slots->lock);
	return adopted;
}

static void drop_cell(struct aclb_cache *cache, struct where where, struct aclb_cell *cell)
{
	aclb_log_unlink(cache, cell);
	set_used(where, segment_at(where)->used & ~bit_of(where, cell));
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

bool aclb_segment_evict(struct aclb_cache *cache, struct aclb_slot *slot, struct aclb_shard *locked)
{
	struct where where = where_is_link(aclb_slot_member(cache, slot), slot->next);
	unsigned int nr;

	aclb_for_each_id(nr, segment_at(where)->used) {
		struct aclb_cell *cell = cell_at(where, nr);

		if (READ_ONCE(cell->was_read))
			WRITE_ONCE(cell->was_read, false);
		else
			evict_cell(cache, where, cell, locked);
	}
	if (unplace(cache, where))
		return true;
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
	for_each_set_bit(where.nr, ledger->holed, ACLB_LEDGER_SEGMENTS)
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
