// SPDX-License-Identifier: GPL-2.0-only
/*
 * The model of the device.
 *
 * Operations may overlap in time and in space, so they are only partly ordered:
 * one write supersedes another if it began after the other had ended. The
 * versions that a sector may hold are therefore told by one time, the floor:
 * when the latest write that counts began. A version is allowed if its write
 * ended after the floor, or has not ended.
 *
 * Each sector has two such views. In the live view, which reads are checked
 * against, every write that has ended counts. In the durable view a write counts
 * once FUA, or a flush that began after it ended, has been acknowledged. A cut
 * replaces the live view with the durable one.
 *
 * A read that no write overlaps pins what it saw: the floor rises to the
 * present, and that one version stays allowed. The first such read after a cut
 * pins the durable view too, which is how a sector "keeps that value".
 *
 * A discard supersedes nothing. It allows zeroes as well, until a later write.
 * Pinning data leaves that allowance, so discards have a floor of their own.
 */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "content.h"
#include "journal.h"
#include "model.h"

#define NOT_YET		UINT_MAX
#define UNPINNED	VERSION_FOREIGN
#define SHOWN_OPS	16

struct op {
	enum op_kind kind;
	unsigned int first;
	unsigned int count;
	unsigned int began;
	unsigned int ended;
	unsigned int durable;		/* when that was promised; 0 if never */
	bool interrupted;		/* ended by a cut */
};

/* All the operations of one kind on a sector. */
struct activity {
	unsigned int in_flight;
	unsigned int last_ended;
};

struct sector {
	struct view live;
	struct view durable;
	struct activity changes;	/* of any kind */
	struct activity zeroings;
	struct activity discards;
	bool as_cut_left_it;		/* neither changed nor pinned since a cut */
};

const char * const op_names[] = {
	[OP_WRITE] = "write",
	[OP_FUA] = "FUA write",
	[OP_ZERO] = "write-zeroes",
	[OP_DISCARD] = "discard",
	[OP_FLUSH] = "flush",
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;	/* guards the model */
static struct {
	struct sector *sectors;
	unsigned int nr_sectors;
	struct op *ops;			/* by number; there is no number 0 */
	unsigned int nr_ops;
	unsigned int room;
	unsigned int oldest_open;	/* no flush or cut can affect one before it */
} model;

void model_reset(unsigned int sectors)
{
	free(model.sectors);
	/* A view of all zeroes is pinned to VERSION_ZEROES. */
	model.sectors = calloc(sectors, sizeof(*model.sectors));
	if (!model.sectors)
		fail("out of memory");
	model.nr_sectors = sectors;
	model.nr_ops = 1;
	model.oldest_open = 1;
}

static struct op *new_op(void)
{
	if (model.nr_ops >= model.room) {
		struct op *ops = reallocarray(model.ops, 2UL * model.nr_ops, sizeof(*ops));

		if (!ops)
			fail("out of memory");
		model.ops = ops;
		model.room = 2 * model.nr_ops;
	}
	return &model.ops[model.nr_ops++];
}

static unsigned int end_of_change(const struct op *op)
{
	return op->first + (op->kind == OP_FLUSH ? 0 : op->count);
}

unsigned int model_begin(enum op_kind kind, unsigned int first, unsigned int count)
{
	unsigned int number;

	pthread_mutex_lock(&lock);
	number = model.nr_ops;
	*new_op() = (struct op){
		.kind = kind,
		.first = first,
		.count = count,
		.began = journal_tick(),
		.ended = NOT_YET,
	};
	for (unsigned int i = first; i < end_of_change(&model.ops[number]); i++) {
		struct sector *sector = &model.sectors[i];

		sector->changes.in_flight++;
		sector->zeroings.in_flight += kind == OP_ZERO;
		sector->discards.in_flight += kind == OP_DISCARD;
		sector->as_cut_left_it = false;
	}
	pthread_mutex_unlock(&lock);
	return number;
}

static void end_activity(struct activity *activity, unsigned int now)
{
	activity->in_flight--;
	activity->last_ended = now;
}

static void end_op(struct op *op, unsigned int now)
{
	op->ended = now;
	for (unsigned int i = op->first; i < end_of_change(op); i++) {
		struct sector *sector = &model.sectors[i];

		end_activity(&sector->changes, now);
		if (op->kind == OP_ZERO)
			end_activity(&sector->zeroings, now);
		if (op->kind == OP_DISCARD)
			end_activity(&sector->discards, now);
	}
}

static void supersede(struct view *view, unsigned int began)
{
	if (began > view->floor)
		*view = (struct view){ began, began, UNPINNED };
}

static bool awaits_flush(const struct op *op)
{
	return (op->kind == OP_WRITE || op->kind == OP_ZERO) && !op->durable;
}

static void make_durable(struct op *op, unsigned int now)
{
	op->durable = now;
	for (unsigned int i = op->first; i < end_of_change(op); i++)
		supersede(&model.sectors[i].durable, op->began);
}

static void end_flush(const struct op *flush)
{
	bool all_closed = true;

	for (struct op *op = &model.ops[model.oldest_open]; op < flush; op++) {
		if (awaits_flush(op) && op->ended < flush->began &&
		    op->first - flush->first < flush->count)
			make_durable(op, flush->ended);
		all_closed = all_closed && op->ended != NOT_YET && !awaits_flush(op);
		model.oldest_open += all_closed;
	}
}

void model_end(unsigned int number)
{
	struct op *op;

	pthread_mutex_lock(&lock);
	op = &model.ops[number];
	end_op(op, journal_tick());
	if (op->kind != OP_DISCARD)
		for (unsigned int i = op->first; i < end_of_change(op); i++)
			supersede(&model.sectors[i].live, op->began);
	if (op->kind == OP_FUA)
		make_durable(op, op->ended);
	if (op->kind == OP_FLUSH)
		end_flush(op);
	pthread_mutex_unlock(&lock);
}

void model_cut(void)
{
	unsigned int now = journal_tick();

	pthread_mutex_lock(&lock);
	for (; model.oldest_open < model.nr_ops; model.oldest_open++) {
		struct op *op = &model.ops[model.oldest_open];

		op->interrupted = op->ended == NOT_YET;
		if (op->interrupted)
			end_op(op, now);
	}
	for (unsigned int i = 0; i < model.nr_sectors; i++) {
		model.sectors[i].live = model.sectors[i].durable;
		model.sectors[i].as_cut_left_it = true;
	}
	pthread_mutex_unlock(&lock);
}

static bool active_since(const struct activity *activity, unsigned int time)
{
	return activity->in_flight || activity->last_ended > time;
}

static bool allows(const struct view *view, const struct sector *sector, unsigned int version)
{
	if (version == VERSION_ZEROES)
		return view->pinned == version || active_since(&sector->zeroings, view->floor) ||
		       active_since(&sector->discards, view->discard_floor);
	return version < model.nr_ops &&
	       (view->pinned == version || model.ops[version].ended > view->floor);
}

static void print_op(unsigned int number)
{
	const struct op *op = &model.ops[number];

	printf("%8u  %s %u, of sectors %u+%u: ", op->began, op_names[op->kind], number,
	       op->first, op->count);
	if (op->ended == NOT_YET)
		printf("in flight");
	else if (op->interrupted)
		printf("in flight at the cut");
	else
		printf("acknowledged at %u", op->ended);
	if (op->durable)
		printf(", durable at %u", op->durable);
	putchar('\n');
}

static bool covers(unsigned int number, unsigned int sector)
{
	return sector >= model.ops[number].first && sector < end_of_change(&model.ops[number]);
}

/* Shows the latest operations, and the write of @seen however old it is. */
static void print_history(unsigned int sector, unsigned int seen)
{
	unsigned int left = 0;

	for (unsigned int number = 1; number < model.nr_ops; number++)
		left += covers(number, sector);
	printf("history of sector %u, by logical time:\n", sector);
	for (unsigned int number = 1; number < model.nr_ops; number++)
		if (covers(number, sector) && (left-- <= SHOWN_OPS || number == seen))
			print_op(number);
}

static void print_allowed(const struct view *view, unsigned int sector)
{
	printf("allowed:");
	if (allows(view, &model.sectors[sector], VERSION_ZEROES))
		printf(" zeroes");
	for (unsigned int number = 1; number < model.nr_ops; number++)
		if (covers(number, sector) && model.ops[number].kind <= OP_FUA &&
		    allows(view, &model.sectors[sector], number))
			printf(" %u", number);
	if (view->pinned != UNPINNED)
		printf("; a read saw version %u (0 is zeroes) at %u", view->pinned, view->floor);
	putchar('\n');
}

static noreturn void reject(const struct reading *reading, unsigned int index, const void *data)
{
	unsigned int sector = reading->first + index;
	char seen[80];

	content_describe(data, seen, sizeof(seen));
	journal_report("wrong data: sector %u of the %s reads as %s", sector, reading->source,
		       seen);
	print_history(sector, content_version(data, sector));
	printf("%8u  this read, of sectors %u+%u%s\n", reading->began, reading->first,
	       reading->count,
	       model.sectors[sector].as_cut_left_it ? ", the first since a cut" : "");
	print_allowed(&reading->views[index], sector);
	journal_exit();
}

static void pin(struct sector *sector, unsigned int version, unsigned int now)
{
	struct view *view = &sector->live;

	/* Leaving the floor alone keeps the time at which the version was first seen. */
	if (view->pinned != version || active_since(&sector->changes, view->floor)) {
		view->floor = now;
		view->pinned = version;
		if (version != VERSION_ZEROES && model.ops[version].began > view->discard_floor)
			view->discard_floor = model.ops[version].began;
	}
	if (sector->as_cut_left_it)
		sector->durable = *view;
	sector->as_cut_left_it = false;
}

void model_begin_read(struct reading *reading)
{
	pthread_mutex_lock(&lock);
	reading->began = journal_tick();
	for (unsigned int i = 0; i < reading->count; i++)
		reading->views[i] = model.sectors[reading->first + i].live;
	pthread_mutex_unlock(&lock);
}

void model_end_read(const struct reading *reading, const void *data)
{
	unsigned int versions[MAX_IO_SECTORS];
	unsigned int count = reading->count;
	const char *bytes = data;
	unsigned int now;

	for (unsigned int i = 0; i < count; i++)
		versions[i] = content_version(bytes + i * SECTOR_BYTES, reading->first + i);

	pthread_mutex_lock(&lock);
	now = journal_tick();
	for (unsigned int i = 0; i < count; i++) {
		struct sector *sector = &model.sectors[reading->first + i];

		if (!allows(&reading->views[i], sector, versions[i]))
			reject(reading, i, bytes + i * SECTOR_BYTES);
		/* If the floor has moved, another read pinned what may be newer. */
		if (!active_since(&sector->changes, reading->began) &&
		    sector->live.floor == reading->views[i].floor)
			pin(sector, versions[i], now);
	}
	pthread_mutex_unlock(&lock);
}
