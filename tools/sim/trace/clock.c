// SPDX-License-Identifier: GPL-2.0-only
#include "trace/clock.h"

/* A time this near to the one before is never questioned. */
#define NEAR_NS		(60ULL * NSEC_PER_SEC)
/* Counting in whole seconds, or on several CPUs, can go back this far without a step. */
#define JITTER_NS	(2ULL * NSEC_PER_SEC)
#define MAX_IDLE_NS	(30 * DAY_NS)
/* With fewer neighbours on a side, a pause cannot be told from a wrong time. */
#define MIN_WITNESSES	8

static u64 distance(u64 a, u64 b)
{
	return a > b ? a - b : b - a;
}

static int compare(const void *a, const void *b)
{
	return ORDER(*(const u64 *)a, *(const u64 *)b);
}

static u64 median(u64 *times, size_t nr)
{
	qsort(times, nr, sizeof(*times), compare);
	return times[(nr - 1) / 2];
}

/* Of the requests not yet taken, from number @first on. */
static u64 median_ahead(const struct clock *clock, u64 first)
{
	u64 times[CLOCK_NEIGHBOURS];

	for (u64 i = first; i < clock->read; i++)
		times[i - first] = clock->ahead[i % CLOCK_NEIGHBOURS].time_ns;
	return median(times, clock->read - first);
}

static u64 median_behind(const struct clock *clock)
{
	u64 times[CLOCK_NEIGHBOURS];

	memcpy(times, clock->behind, sizeof(times));
	return median(times, min_t(u64, clock->nr_behind, CLOCK_NEIGHBOURS));
}

/* Is @ns far outside the times before and after it, for the pace of the trace there? */
static bool is_stray(const struct clock *clock, u64 ns)
{
	u64 nr_ahead = clock->read - clock->taken - 1;
	u64 before = median_behind(clock);
	u64 after = nr_ahead ? median_ahead(clock, clock->taken + 1) : before;
	u64 slack = min(nr_ahead, clock->nr_behind) < MIN_WITNESSES ? DAY_NS : NEAR_NS;
	u64 low = min(before, after), high = max(before, after);
	u64 outside = distance(ns, clamp(ns, low, high));

	return outside > slack && (outside - slack) / 8 > high - low;
}

/* Does the clock go on from @ns, too far from @previous for sorting or a pause to explain? */
static bool is_step(const struct clock *clock, u64 ns, u64 previous, u64 floor_ns)
{
	if (ns > previous)
		return ns - previous > MAX_IDLE_NS;
	if (previous - ns > DAY_NS)
		return true;
	return ns + clock->shift_ns + JITTER_NS < floor_ns &&
	       median_ahead(clock, clock->taken) + clock->shift_ns < floor_ns;
}

static void start(struct clock *clock)
{
	u64 usual = median_ahead(clock, 0), i = 0;

	/* The median is one of them, so this ends. */
	while (distance(clock->ahead[i].time_ns, usual) > DAY_NS)
		i++;
	clock->first_ns = clock->ahead[i].time_ns;
	clock->behind[clock->nr_behind++] = clock->first_ns;
	clock->shift_ns = CLOCK_START - clock->first_ns;
	clock->latest_ns = CLOCK_START;
}

static void report(const struct clock *clock, struct reader *reader, const char *what)
{
	if (!reader->file.retimed++)
		trace_say(reader->file.path, clock->line[clock->taken % CLOCK_NEIGHBOURS],
			  "%s; the request is put right after the one before", what);
}

static u64 repair(struct clock *clock, struct reader *reader, u64 ns, u64 floor_ns)
{
	u64 previous = clock->behind[(clock->nr_behind - 1) % CLOCK_NEIGHBOURS];

	if (distance(ns, previous) > NEAR_NS && is_stray(clock, ns)) {
		report(clock, reader, "the time is far from those around it");
		return clock->latest_ns;
	}
	if (is_step(clock, ns, previous, floor_ns)) {
		report(clock, reader, "the clock jumps here");
		clock->shift_ns = clock->latest_ns - ns;
		clock->nr_behind = 0;
	} else if (ns + clock->shift_ns < floor_ns) {
		report(clock, reader, "the row is too late to be sorted in");
		return clock->latest_ns;
	}
	clock->behind[clock->nr_behind++ % CLOCK_NEIGHBOURS] = ns;
	return ns + clock->shift_ns;
}

int clock_next(struct clock *clock, struct reader *reader, u64 floor_ns,
	       struct trace_request *request)
{
	while (!clock->ended && clock->read - clock->taken < CLOCK_NEIGHBOURS) {
		unsigned int slot = clock->read % CLOCK_NEIGHBOURS;
		int result = reader_next(reader, &clock->ahead[slot]);

		if (result < 0)
			return -1;
		clock->line[slot] = reader->lines.number;
		clock->ended = !result;
		clock->read += result;
	}
	if (clock->taken == clock->read)
		return 0;
	if (!clock->taken)
		start(clock);

	*request = clock->ahead[clock->taken % CLOCK_NEIGHBOURS];
	request->time_ns = repair(clock, reader, request->time_ns, floor_ns);
	clock->latest_ns = max(clock->latest_ns, request->time_ns);
	clock->taken++;
	return 1;
}
