// SPDX-License-Identifier: GPL-2.0-only
/*
 * A cell is never overwritten.  Newer data goes to a newer cell, and the old one's claim is
 * dropped when that is durable.  Nothing waits for such a drop, so it is written when
 * convenient, unless the block has many, is being drained, or has been cleaned.
 */

#include "cache/cells.h"
#include "cache/segments.h"

struct aclb_location aclb_cell_location(const struct aclb_block *block,
					const struct aclb_cell *cell)
{
	return (struct aclb_location){
		block->number, aclb_cell_slot(block->cache, cell),
		(int)aclb_cell_offset(block->cache, cell) - (int)aclb_cell_first(block, cell),
	};
}

/* The sectors that it could be read for. */
static u8 readable(const struct aclb_cell *cell)
{
	return cell->flags & ACLB_CELL_FAILED ? cell->dirty : cell->valid;
}

void aclb_cells_view_within(const struct aclb_block *block, unsigned long members,
			    unsigned int first, unsigned int end, struct aclb_view *view)
{
	struct aclb_member *const *by_id = block->cache->members.by_id;
	const struct aclb_cell *cell, *before = NULL;

	aclb_for_each_cell(cell, block) {
		if (!aclb_cell_within(block, cell, first, end) || !readable(cell) ||
		    !aclb_cell_on(cell, members))
			continue;
		aclb_cell_add_to(block, cell, cell->valid, view->valid);
		aclb_cell_add_to(block, cell, cell->dirty & readable(cell), view->dirty);
		if (aclb_cells_mirror(cell, before) &&
		    !aclb_cell_on(before, by_id[aclb_cell_member(cell)]->same_drive))
			aclb_cell_add_to(block, cell, cell->valid & before->valid & cell->dirty,
					 view->mirrored);
		before = cell;
	}
}

unsigned long aclb_cells_members(const struct aclb_block *block, u8 flags)
{
	unsigned long members = 0;
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block)
		if (!flags || (cell->flags & flags))
			members |= BIT(aclb_cell_member(cell));
	return members;
}

bool aclb_cells_claimed(const struct aclb_block *block)
{
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block)
		if (cell->flags & ACLB_CELL_CLAIMED)
			return true;
	return false;
}

struct aclb_cell *aclb_cells_source(const struct aclb_block *block, unsigned long members,
				    unsigned int first, unsigned int *end)
{
	unsigned int gap_end = *end;
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block) {
		unsigned int start = max(aclb_cell_first(block, cell), first);
		unsigned int skipped = start - aclb_cell_first(block, cell);
		unsigned long rest = skipped > cell->last ? 0 : readable(cell) >> skipped;

		if (!rest || !aclb_cell_on(cell, members))
			continue;
		if (start == first && (rest & 1)) {
			*end = min_t(unsigned int, *end, first + ffz(rest));
			return cell;
		}
		gap_end = min_t(unsigned int, gap_end, start + __ffs(rest));
	}
	*end = gap_end;
	return NULL;
}

bool aclb_cells_note_read(const struct aclb_block *block, unsigned int first, unsigned int end)
{
	struct aclb_cell *cell;
	bool unread = false;

	aclb_for_each_cell(cell, block) {
		if (!aclb_cell_within(block, cell, first, end) || !cell->valid ||
		    READ_ONCE(cell->was_read))
			continue;
		WRITE_ONCE(cell->was_read, true);
		unread = true;
	}
	return unread;
}

void aclb_cell_outdate(struct aclb_cache *cache, struct aclb_cell *cell, bool urgent)
{
	struct aclb_member *member = cache->members.by_id[aclb_cell_member(cell)];

	if (urgent)
		cell->flags |= ACLB_CELL_CHANGED;
	aclb_member_outdate_page(member, aclb_cell_page(member, cell), urgent);
}

static void forget_clean(struct aclb_block *block, struct aclb_cell *cell, u8 mask)
{
	mask &= cell->valid & ~cell->dirty;
	if (!mask)
		return;
	aclb_block_touch(block);
	cell->valid &= ~mask;
	aclb_cell_outdate(block->cache, cell, false);
}

void aclb_cells_forget_clean(struct aclb_block *block, unsigned long members,
			     const unsigned long *sectors)
{
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block)
		if (aclb_cell_on(cell, members))
			forget_clean(block, cell, aclb_cell_mask(block, cell, sectors));
}

void aclb_cells_drop_mirrors(struct aclb_block *block)
{
	unsigned long active = aclb_active(&block->cache->members);
	struct aclb_cell *cell, *before = NULL;

	aclb_for_each_cell(cell, block) {
		if (aclb_cells_mirror(cell, before) && aclb_cell_on(cell, active))
			forget_clean(block, before, cell->valid);
		else if (aclb_cells_mirror(cell, before))
			forget_clean(block, cell, before->valid);
		before = cell;
	}
}

void aclb_cells_drop_unread(struct aclb_block *block)
{
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block)
		if (!cell->dirty && !READ_ONCE(cell->was_read))
			forget_clean(block, cell, U8_MAX);
}

void aclb_cells_mark_clean(struct aclb_block *block, const unsigned long *sectors)
{
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block) {
		u8 mask = aclb_cell_mask(block, cell, sectors);

		/* An older cell's drop can wait no longer: its replacement may now be lost. */
		if (!mask || (cell->flags & ACLB_CELL_PENDING) ||
		    !((mask & cell->dirty) || (cell->flags & ACLB_CELL_CHANGED)))
			continue;
		aclb_block_touch(block);
		cell->dirty &= ~mask;
		aclb_cell_outdate(block->cache, cell, true);
	}
}

/* The block must have been touched. */
static void count_room(struct aclb_block *block, const struct aclb_cell *cell, s64 sign)
{
	if ((cell->flags & (ACLB_CELL_CLAIMED | ACLB_CELL_FAILED)) == ACLB_CELL_CLAIMED)
		block->change.claimed_room += sign * ACLB_CELL_SECTORS;
}

void aclb_cell_claim(struct aclb_block *block, struct aclb_cell *cell)
{
	if (cell->flags & ACLB_CELL_CLAIMED)
		return;
	aclb_block_touch(block);
	aclb_cell_set_flag(block->cache, cell, ACLB_CELL_CLAIMED, true);
	count_room(block, cell, 1);
}

bool aclb_cells_purge(struct aclb_block *block, unsigned int member)
{
	struct aclb_cell *cell;
	struct aclb_view view = {};
	bool stranded = false;

	aclb_block_touch(block);
	aclb_cells_view(block, aclb_working(&block->cache->members), &view);
	aclb_for_each_cell(cell, block) {
		if (aclb_cell_member(cell) != member || (cell->flags & ACLB_CELL_FAILED))
			continue;
		/* What has been overwritten is no last resort. */
		if (cell->dirty & ~cell->valid)
			aclb_cell_outdate(block->cache, cell, true);
		cell->dirty &= cell->valid;
		cell->valid = 0;
		count_room(block, cell, -1);
		cell->flags |= ACLB_CELL_FAILED;
		stranded |= cell->dirty & ~aclb_cell_mask(block, cell, view.valid);
	}
	return stranded;
}

void aclb_cell_abandon(struct aclb_block *block, struct aclb_cell *cell)
{
	aclb_block_touch(block);
	cell->valid = 0;
	cell->dirty = 0;
	cell->flags &= ~ACLB_CELL_PENDING;
	if (!(cell->flags & ACLB_CELL_CLAIMED))
		return;
	cell->flags |= ACLB_CELL_RELEASING;
	aclb_cell_outdate(block->cache, cell, true);
}

bool aclb_cell_hides_claim(const struct aclb_block *block, const struct aclb_cell *cell)
{
	const struct aclb_cell *older = cell;

	while ((older = aclb_find_cell(block, older->next)))
		if ((older->flags & ACLB_CELL_CLAIMED) && older->generation < cell->generation &&
		    older->address <= cell->address + cell->last &&
		    cell->address <= older->address + older->last)
			return true;
	return false;
}

void aclb_cell_release(struct aclb_block *block, struct aclb_cell *cell)
{
	aclb_block_touch(block);
	count_room(block, cell, -1);
	aclb_cell_set_flag(block->cache, cell, ACLB_CELL_DEAD, false);
	aclb_cell_set_flag(block->cache, cell, ACLB_CELL_CLAIMED, false);
	cell->flags &= ACLB_CELL_FAILED;
}

/* What the newer cells of a block have durably, on all of their mirrors. */
struct newer {
	ACLB_DECLARE_SECTORS(dirty);
	ACLB_DECLARE_SECTORS(claimed);
};

static bool is_durable(const struct aclb_cell *cell)
{
	return (cell->flags & (ACLB_CELL_RECORDED | ACLB_CELL_PENDING | ACLB_CELL_FAILED |
			       ACLB_CELL_RELEASING)) == ACLB_CELL_RECORDED;
}

/* Returns true if the cell has changed. */
static bool settle_dead(struct aclb_block *block, struct aclb_cell *cell, const struct newer *newer)
{
	u8 dropped = cell->dirty & ~readable(cell) & aclb_cell_mask(block, cell, newer->dirty);
	/* Those hide whatever this one would. */
	bool needless = cell->dirty == dropped && !(cell->flags & ACLB_CELL_RELEASING) &&
			aclb_cell_mask(block, cell, newer->claimed) == aclb_cell_all(cell);
	u8 flags = cell->flags;

	if (dropped || needless) {
		cell->dirty &= ~dropped;
		cell->flags |= ACLB_CELL_CHANGED | (needless ? ACLB_CELL_RELEASING : 0);
		aclb_cell_outdate(block->cache, cell, false);
	}
	if (!cell->dirty && aclb_cell_on(cell, READ_ONCE(block->cache->log.given_up)))
		aclb_cell_release(block, cell);
	else if (!cell->valid && !(cell->flags & ACLB_CELL_DEAD))
		aclb_cell_set_flag(block->cache, cell, ACLB_CELL_DEAD, true);
	return dropped || cell->flags != flags;
}

/* For the claimed cells that have nothing dirty left. */
static void seek_release(struct aclb_block *block, bool urgent)
{
	const u8 asked = ACLB_CELL_CLAIMED | ACLB_CELL_PENDING | ACLB_CELL_FAILED;
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block) {
		if (cell->dirty || (cell->flags & asked) != ACLB_CELL_CLAIMED)
			continue;
		if (!(cell->flags & ACLB_CELL_CHANGED) &&
		    ((cell->flags & ACLB_CELL_COMMITTING) || aclb_cell_hides_claim(block, cell)))
			continue;
		cell->flags |= ACLB_CELL_CHANGED;
		aclb_cell_outdate(block->cache, cell, urgent);
	}
}

/* Whether its claim may have to change, because of newer cells or of its member. */
static bool is_unsettled(const struct aclb_cell *cell)
{
	return (cell->flags & (ACLB_CELL_CLAIMED | ACLB_CELL_PENDING)) == ACLB_CELL_CLAIMED &&
	       (cell->valid != aclb_cell_all(cell) || !cell->dirty);
}

/* For those within sectors [@first, @end).  Returns true if any has changed. */
static bool settle_claims(struct aclb_block *block, unsigned int first, unsigned int end)
{
	struct aclb_cell *cell, *next;
	struct newer newer = {};
	u8 in_mirrors = U8_MAX;
	bool durable = true, changed = false;

	for (cell = aclb_first_cell(block); cell; cell = next) {
		next = aclb_find_cell(block, cell->next);
		if (!aclb_cell_within(block, cell, first, end))
			continue;
		if (is_unsettled(cell))
			changed |= settle_dead(block, cell, &newer);
		durable &= is_durable(cell);
		in_mirrors &= cell->dirty;
		if (aclb_cells_mirror(cell, next))
			continue;
		if (durable) {
			aclb_cell_add_to(block, cell, in_mirrors, newer.dirty);
			aclb_cell_add_to(block, cell, aclb_cell_all(cell), newer.claimed);
		}
		durable = true;
		in_mirrors = U8_MAX;
	}
	return changed;
}

/* What a pass over a block's cells has found. */
struct survey {
	unsigned int first;	/* the sectors of those that are unsettled */
	unsigned int end;
	bool dirty;
	bool spent;		/* one is claimed, but has nothing dirty */
	bool waiting;		/* and its record is not about to be written */
	unsigned long spent_on;	/* members */
};

static void survey_odd_cell(struct aclb_block *block, struct aclb_cell *cell, struct survey *survey)
{
	const u8 leaving = ACLB_CELL_RELEASING | ACLB_CELL_DEAD;

	block->dead_cells += !!(cell->flags & ACLB_CELL_DEAD);
	if (!(cell->flags & ACLB_CELL_CLAIMED)) {
		if (!cell->valid && !(cell->flags & ACLB_CELL_PENDING))
			aclb_cell_free(block->cache, cell);
		return;
	}
	if (is_unsettled(cell) && (cell->dirty || (cell->flags & leaving) != leaving ||
				   READ_ONCE(block->cache->log.given_up))) {
		survey->first = min(survey->first, aclb_cell_first(block, cell));
		survey->end = max(survey->end, aclb_cell_first(block, cell) + cell->last + 1U);
	}
	if (!cell->dirty) {
		survey->spent = true;
		survey->waiting |= !(cell->flags & ACLB_CELL_CHANGED);
		survey->spent_on |= BIT(aclb_cell_member(cell));
	}
}

/* This also frees the cells that have no purpose left. */
static struct survey survey_cells(struct aclb_block *block)
{
	struct survey survey = { ACLB_MAX_BLOCK_SECTORS };
	struct aclb_cell *cell, *next;
	u8 dirty = 0;

	block->dead_cells = 0;
	for (cell = aclb_first_cell(block); cell; cell = next) {
		next = aclb_find_cell(block, cell->next);
		dirty |= cell->dirty & cell->valid;
		/* Most are whole pages, that are dirty or not claimed. */
		if (cell->valid != U8_MAX || (!cell->dirty && (cell->flags & ACLB_CELL_CLAIMED)))
			survey_odd_cell(block, cell, &survey);
	}
	survey.dirty = dirty;
	return survey;
}

void aclb_cells_settle(struct aclb_block *block)
{
	struct survey survey = survey_cells(block);

	if (survey.first < survey.end && settle_claims(block, survey.first, survey.end))
		survey = survey_cells(block);
	if (survey.spent && (!survey.dirty || block->dead_cells > ACLB_MANY_DEAD_CELLS ||
			     (survey.spent_on & READ_ONCE(block->cache->members.draining))))
		seek_release(block, true);
	else if (survey.waiting)
		seek_release(block, false);
}
