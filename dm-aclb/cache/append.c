// SPDX-License-Identifier: GPL-2.0-only
/* Placement chooses the members, as for a whole block.  policy/paging.c says where on each. */

#include "cache/append.h"
#include "cache/cells.h"
#include "cache/lanes.h"
#include "cache/segments.h"

bool aclb_append_allowed(const struct aclb_cache *cache)
{
	return READ_ONCE(cache->log.allowed) && READ_ONCE(cache->config->values.page_ram_mib);
}

/* The pages that the pool moves keep their owner. */
static u16 owner_for(const struct aclb_block *block, const struct aclb_stream *stream)
{
	const struct aclb_cell *cell = stream ? NULL : aclb_first_cell(block);

	return cell ? aclb_cell_owner(block->cache, cell) : aclb_stream_tag(stream);
}

/* Sets of members. */
struct room {
	unsigned long any;
	unsigned long holes;
	unsigned long growing;	/* are about to get a ledger */
};

/* What is spare is kept for the blocks that cannot fall back on a slot. */
static struct room find_room(struct aclb_cache *cache, unsigned long members, u16 owner,
			     bool needed)
{
	bool can_grow = aclb_log_can_grow(cache);
	struct aclb_member *member;
	struct room room = {};

	aclb_for_each_member(member, &cache->members, members) {
		struct aclb_log_level level = aclb_member_log_level(member);

		if (can_grow && aclb_member_wants_ledger(member, &level))
			room.growing |= BIT(member->id);
		if (level.known > level.used &&
		    (needed || can_grow || aclb_paging_has_spare(&level)))
			room.any |= BIT(member->id);
		if (needed ? level.placed > level.used : aclb_lane_has_holes(cache, member, owner))
			room.holes |= BIT(member->id);
	}
	if (room.growing & ~READ_ONCE(cache->log.wanting)) {
		set_mask_bits(&cache->log.wanting, 0, room.growing);
		queue_work(cache->log.wq, cache->log.lender);
	}
	return room;
}

static struct aclb_cell *take_cells(struct aclb_block *block, struct aclb_member *member,
				    const struct aclb_alloc_request *request, u16 owner,
				    unsigned int count, bool needed)
{
	struct aclb_log_level level = aclb_member_log_level(member);
	struct aclb_cache *cache = block->cache;
	struct aclb_cell *cell = aclb_lane_take(cache, member, owner, count, ACLB_MANY_HOLES);
	u32 nr = ACLB_NO_SLOT;

	if (cell)
		return cell;
	if (level.known > level.placed)
		nr = aclb_alloc_take_slot(block, member, request, ACLB_PROBATION);
	if (nr != ACLB_NO_SLOT)
		cell = aclb_segments_take_new(cache, member, to_slot(nr), owner, count);
	return cell ?: aclb_lane_take(cache, member, owner, count,
				      needed ? ACLB_ANY_HOLES : ACLB_OWN_HOLES);
}

/* Mirrors stay neighbours, because they are linked in turn. */
static void link_cells(struct aclb_block *block, struct aclb_append *append)
{
	sector_t start = aclb_block_start(block->cache, block->number);
	unsigned int first, nr = 0, i;

	for (first = append->first; first < append->end; first += ACLB_CELL_SECTORS, nr++) {
		for (i = 0; i < append->nr_copies; i++) {
			struct aclb_cell *cell = append->cells[i] + nr;

			cell->address = start + first;
			cell->generation = append->generation;
			cell->last = min(append->end - first, ACLB_CELL_SECTORS) - 1;
			cell->valid = 0;
			cell->dirty = 0;
			cell->flags = ACLB_CELL_PENDING;
			WRITE_ONCE(cell->was_read, false);
			aclb_log_link(block->cache, cell,
				      aclb_cell_chain(block->shard, block->number));
		}
	}
	for (i = 0; i < append->nr_copies; i++)
		append->locations[i] = aclb_cell_location(block, append->cells[i]);
}

int aclb_append_reserve(struct aclb_block *block, struct aclb_append *append, unsigned int copies,
			const struct aclb_alloc_request *request)
{
	struct aclb_members *members = &block->cache->members;
	unsigned long active = aclb_takers(members) & ~request->excluded;
	bool needed = aclb_cells_claimed(block);
	u16 owner = owner_for(block, request->stream);
	struct room room = find_room(block->cache, active, owner, needed);
	unsigned int count = aclb_append_cells(append), i;
	struct aclb_member *member;

	append->nr_copies = 0;
	if (aclb_count_drives(members, room.any) < copies)
		return room.growing ? -EAGAIN : -ENOSPC;
	while (append->nr_copies < copies) {
		member = aclb_alloc_choose_for_cells(block, request, room.any, room.holes,
						     needed || append->nr_copies);
		if (!member)
			break;
		append->cells[append->nr_copies] = take_cells(block, member, request, owner, count,
							      needed);
		room.any &= ~BIT(member->id);
		if (!append->cells[append->nr_copies])
			continue;
		room.any &= ~member->same_drive;
		append->nr_copies++;
	}
	link_cells(block, append);
	if (append->nr_copies == copies)
		return 0;

	for (i = 0; i < append->nr_copies * count; i++)
		aclb_cell_abandon(block, append->cells[i / count] + i % count);
	append->nr_copies = 0;
	return room.growing ? -EAGAIN : -ENOSPC;
}

static void claim(struct aclb_block *block, struct aclb_cell *cell, u8 dirty)
{
	cell->dirty = dirty;
	aclb_cell_claim(block, cell);
	aclb_cell_outdate(block->cache, cell, true);
}

void aclb_append_claim_early(struct aclb_block *block, const struct aclb_append *append)
{
	unsigned int count = aclb_append_cells(append), i;
	struct aclb_cell *cell;

	aclb_block_touch_within(block, 0, 0);
	for (i = 0; i < append->nr_copies; i++)
		for (cell = append->cells[i]; cell < append->cells[i] + count; cell++)
			if (!(cell->flags & ACLB_CELL_FAILED))
				claim(block, cell, aclb_cell_all(cell));
}

static bool is_pending(const struct aclb_cell *cell, u64 generation)
{
	return (cell->flags & ACLB_CELL_PENDING) && cell->generation == generation;
}

/* Its claim stays until the replacement is durable, unless it is only a last resort. */
static void replace(struct aclb_block *block, struct aclb_cell *cell, u8 mask)
{
	if ((cell->flags & ACLB_CELL_FAILED) && (cell->dirty & mask)) {
		cell->dirty &= ~mask;
		aclb_cell_outdate(block->cache, cell, true);
	} else if (cell->valid & ~cell->dirty & mask) {
		aclb_cell_outdate(block->cache, cell, false);
	}
	cell->valid &= ~mask;
}

bool aclb_append_finish(struct aclb_block *block, u64 generation, const unsigned long *valid,
			const unsigned long *dirty)
{
	bool claimed = false;
	struct aclb_cell *cell;

	aclb_block_touch(block);
	aclb_for_each_cell(cell, block) {
		u8 mask;

		if (!aclb_cell_within(block, cell, block->first, block->end))
			continue;
		mask = dirty ? aclb_cell_mask(block, cell, dirty) : 0;
		if (!is_pending(cell, generation)) {
			replace(block, cell, mask);
			continue;
		}
		cell->flags &= ~ACLB_CELL_PENDING;
		cell->valid = aclb_cell_mask(block, cell, valid);
		/* If it was claimed early, that commit may have gone on without its data. */
		if (mask && !(cell->flags & (ACLB_CELL_CHANGED | ACLB_CELL_COMMITTING |
					     ACLB_CELL_RECORDED))) {
			claim(block, cell, mask);
			claimed = true;
		} else {
			aclb_cell_outdate(block->cache, cell, false);
		}
	}
	return claimed;
}

void aclb_append_abandon(struct aclb_block *block, u64 generation)
{
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block)
		if (is_pending(cell, generation))
			aclb_cell_abandon(block, cell);
}
