// SPDX-License-Identifier: GPL-2.0-only
/* The slots that one member lends to the page log: which cells are free, and which go. */

#include "lib/util/cli.h"
#include "pool.h"

#define MAX_OPENINGS	8	/* for one run of cells, as in the module */

static unsigned int cells_each(const struct model *model)
{
	return aclb_segment_cells(model->block_sectors);
}

static u64 first_cells(unsigned int count)
{
	return count < 64 ? BIT_ULL(count) - 1 : U64_MAX;
}

static u64 holes_of(const struct model *model, const struct segment *segment)
{
	return first_cells(cells_each(model)) & ~segment->used;
}

static struct log *log_of(const struct model *model, const struct segment *segment)
{
	return &model->members[segment->slot->member].log;
}

static void set_spent(struct model *model, struct segment *segment, bool spent)
{
	log_of(model, segment)->level.spent += (s64)(spent - segment->spent) * cells_each(model);
	segment->spent = spent;
}

static void set_used(struct model *model, struct segment *segment, u64 used)
{
	struct log *log = log_of(model, segment);
	bool was_holed = holes_of(model, segment);

	if (segment->used & ~used)
		set_spent(model, segment, true);
	log->level.used += (s64)hweight64(used) - hweight64(segment->used);
	segment->used = used;
	if (was_holed && !holes_of(model, segment))
		TAILQ_REMOVE(&log->holed, segment, holed);
	else if (!was_holed && holes_of(model, segment))
		TAILQ_INSERT_TAIL(&log->holed, segment, holed);
}

static struct slot *borrow(struct model *model, struct stream *stream, unsigned int member,
			   enum aclb_queue queue)
{
	const struct aclb_usage usage = { .queue = queue };
	struct slot *slot = space_take(model, stream, member, usage);

	if (slot)
		slot->lent = true;
	return slot;
}

static void open_segment(struct model *model, struct segment *segment)
{
	set_spent(model, segment, false);
	log_of(model, segment)->open = segment;
	log_of(model, segment)->open_cells = holes_of(model, segment);
}

static void open_new(struct model *model, struct stream *stream, unsigned int member)
{
	struct slot *slot = borrow(model, stream, member, ACLB_PROBATION);
	struct log *log = &model->members[member].log;

	if (!slot)
		return;
	slot->pins = 0;
	slot->segment = allocate(sizeof(struct segment) + cells_each(model) * sizeof(struct cell));
	slot->segment->slot = slot;
	log->level.placed += cells_each(model);
	TAILQ_INSERT_TAIL(&log->holed, slot->segment, holed);
	open_segment(model, slot->segment);
}

/* A read pins the segment, not the cell, so the holes of one that is in use have to wait. */
static void open_next_holed(struct model *model, struct log *log)
{
	struct segment *segment = TAILQ_FIRST(&log->holed);

	TAILQ_REMOVE(&log->holed, segment, holed);
	TAILQ_INSERT_TAIL(&log->holed, segment, holed);
	if (!segment->slot->pins)
		open_segment(model, segment);
}

static struct cell *take_open(struct model *model, struct log *log, unsigned int count)
{
	u64 starts = log->open_cells, taken;

	for (unsigned int i = 1; i < count; i++)
		starts &= starts >> 1;
	if (!starts)
		return NULL;
	taken = first_cells(count) << __ffs64(starts);
	log->open_cells &= ~taken;
	set_used(model, log->open, log->open->used | taken);
	for (unsigned int i = 0; i < count; i++)
		log->open->cells[__ffs64(starts) + i] = (struct cell){ .segment = log->open };
	return &log->open->cells[__ffs64(starts)];
}

static struct cell *take(struct model *model, struct log *log, unsigned int count, bool in_holes)
{
	unsigned int openings = in_holes ? MAX_OPENINGS : 0;
	struct cell *cell;

	while (!(cell = take_open(model, log, count)) && openings-- && !TAILQ_EMPTY(&log->holed))
		open_next_holed(model, log);
	return cell;
}

struct cell *segments_take(struct model *model, struct stream *stream, unsigned int member,
			   unsigned int count)
{
	struct log *log = &model->members[member].log;
	struct cell *cell = take(model, log, count, aclb_paging_fills_holes(&log->level));

	if (cell)
		return cell;
	if (log->level.known > log->level.placed)
		open_new(model, stream, member);
	return take(model, log, count, true);
}

/* Returns true if it was idle and empty, and has given up its slot. */
static bool give_up(struct model *model, struct segment *segment)
{
	struct log *log = log_of(model, segment);

	if (segment->used || segment->slot->pins)
		return false;
	if (log->open == segment)
		log->open_cells = 0;
	set_spent(model, segment, false);
	TAILQ_REMOVE(&log->holed, segment, holed);
	log->level.placed -= cells_each(model);
	segment->slot->lent = false;
	free(segment);
	return true;
}

void segment_settle(struct model *model, struct slot *slot)
{
	bool dirty = slot->segment->claimed;
	enum aclb_queue queue = dirty ? ACLB_CLAIMED : slot->usage.queue;

	model->space.dirty_segments += dirty - slot->dirty;
	slot->dirty = dirty;
	aclb_clock_move(&model->members[slot->member].clock, slot_nr(model, slot),
			give_up(model, slot->segment) ? ACLB_FREE : queue);
}

static void write_ledger(struct model *model, struct log *log, unsigned int first, unsigned int end)
{
	member_io(model, &(struct errand){ .job = &log->job, .write = true }, log->ledger, first,
		  end);
}

/* A trace has no flushes, so records are taken to be written a full page at a time. */
static void count_changed_claim(struct model *model, struct log *log)
{
	unsigned int first = log->changed_claims / ACLB_PAGE_CELLS * ACLB_PAGE_SECTORS %
			     model->block_sectors;

	if (!(++log->changed_claims % ACLB_PAGE_CELLS))
		write_ledger(model, log, first, first + ACLB_PAGE_SECTORS);
}

static void free_cell(struct model *model, struct cell *cell)
{
	cells_unlink(model, cell);
	set_used(model, cell->segment, cell->segment->used & ~BIT_ULL(cell - cell->segment->cells));
}

void cell_settle(struct model *model, struct cell *cell)
{
	struct segment *segment = cell->segment;
	u64 bit = BIT_ULL(cell - segment->cells);
	bool claimed = cell->dirty || cell->dead;

	if (claimed != !!(segment->claimed & bit)) {
		segment->claimed ^= bit;
		volume_of(model, cell->block)->dirty_cells += claimed ? 1 : -1;
		model->space.dirty_cells += claimed ? 1 : -1;
		count_changed_claim(model, log_of(model, segment));
	}
	if (!cell->valid && !cell->pending && !claimed)
		free_cell(model, cell);
	segment_settle(model, segment->slot);
}

void cell_set_dead(struct model *model, struct cell *cell, bool dead)
{
	struct log *log = log_of(model, cell->segment);

	cell->dead = dead;
	log->level.dead += dead ? 1 : -1;
	if (dead)
		LIST_INSERT_HEAD(&log->dead, cell, in_dead);
	else
		LIST_REMOVE(cell, in_dead);
	cell_settle(model, cell);
}

void segments_sweep(struct model *model, unsigned int member)
{
	struct log *log = &model->members[member].log;

	if (aclb_paging_wants_sweep(&log->level))
		while (!LIST_EMPTY(&log->dead))
			cell_set_dead(model, LIST_FIRST(&log->dead), false);
}

void segments_discard(struct model *model, unsigned int member)
{
	struct log *log = &model->members[member].log;
	struct segment *segment;

	TAILQ_FOREACH(segment, &log->holed, holed) {
		if (!segment->spent || segment->slot->pins ||
		    (segment == log->open && log->open_cells))
			continue;
		set_spent(model, segment, false);
		used_ssd_discard(model->members[member].device.ssd, slot_nr(model, segment->slot),
				 holes_of(model, segment));
	}
}

bool segment_evict(struct model *model, struct slot *slot)
{
	struct segment *segment = slot->segment;

	for (u64 left = segment->used; left; left &= left - 1) {
		struct cell *cell = &segment->cells[__ffs64(left)];

		if (cell->was_read)
			cell->was_read = false;
		else if (!cell->pending)
			free_cell(model, cell);
	}
	if (give_up(model, segment))
		return true;
	aclb_clock_shelter(&model->members[slot->member].clock, slot_nr(model, slot), &slot->usage);
	return false;
}

bool ledgers_can_grow(const struct model *model)
{
	return (model->nr_ledgers + 1ULL) * aclb_ledger_cells(model->block_sectors) *
	       ACLB_CELL_RAM_BYTES <=
	       aclb_paging_budget(model->spec->settings.page_ram_mib,
				  (u64)model->nr_slots << model->block_shift);
}

void ledgers_tend(struct model *model, unsigned int member)
{
	struct log *log = &model->members[member].log;
	struct slot *slot;

	if (!aclb_paging_wants_ledger(&log->level, model->block_sectors,
				      model->members[member].clock.slots) ||
	    !ledgers_can_grow(model))
		return;
	/* It keeps the pin that it comes with, so that the end of its I/O does not settle it. */
	slot = borrow(model, NULL, member, ACLB_LENT);
	if (!slot)
		return;
	log->ledger = slot;
	log->level.known += aclb_ledger_cells(model->block_sectors);
	model->nr_ledgers++;
	write_ledger(model, log, 0, model->block_sectors);
}

void segments_init(struct log *log)
{
	TAILQ_INIT(&log->holed);
	job_begin(&log->job, NULL);
}

void segments_destroy(struct model *model)
{
	for (u32 number = 1; model->nr_ledgers && number <= model->nr_slots; number++)
		if (slot_at(model, number)->lent)
			free(slot_at(model, number)->segment);
}
