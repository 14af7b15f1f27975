// SPDX-License-Identifier: GPL-2.0-only
/*
 * Members get a line each if there is room, and otherwise a cell each in a grid.
 * Tenants get up to a third of the lines, volumes up to half of what members leave,
 * and streams the rest.
 */

#include <stdarg.h>

#include "benefit.h"
#include "columns.h"
#include "diagnosis.h"
#include "tenant_list.h"
#include "top_frame.h"

#define MIB			1048576.0
#define CELL_COLUMNS		24
#define CELL_GAP		" |  "
#define MAX_CELLS		8
#define DEVICE_COLUMNS		14
#define MIN_STREAM_ROWS		4U
#define MIN_TENANT_ROWS		3U
#define MIN_VOLUME_ROWS		4U
#define VOLUME_FIGURE_COLUMNS	54U
#define STREAM_FIGURE_COLUMNS	53U

/* Of a table's lines, those that are shown. */
struct window {
	unsigned int first;
	unsigned int count;
	unsigned int total;
};

struct ranked_stream {
	const struct stream_snapshot *stream;
	double reads;
	double writes;
};

struct ranked_volume {
	const struct volume_snapshot *volume;
	double reads;
	double writes;
};

PRINTF_LIKE(3)
static void put(const struct frame *frame, enum line_style style, const char *format, ...)
{
	struct cell line;
	va_list args;

	va_start(args, format);
	/* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it has just been started */
	vsnprintf(line.text, sizeof(line.text), format, args);
	va_end(args);
	frame->put_line(style, clipped(line.text, frame->columns).text);
}

static unsigned int less(unsigned int amount, unsigned int part)
{
	return amount > part ? amount - part : 0;
}

static void draw_benefit(const struct frame *frame, const struct interval *interval)
{
	const struct benefit benefit = benefit_over(interval);
	double bytes = pool_daily_write_bytes(interval->pool);

	put(frame, PLAIN, "Latency %s  Origin %s %s busy  Saved %s/s  SSDs %s/day  Life %s",
	    in_time(benefit.latency).text, in_time(benefit.origin_latency).text,
	    in_percent(benefit.origin_load, 1).text, in_time(benefit.saved).text,
	    bytes < 0 ? "-" : in_bytes((u64)bytes).text, in_time(pool_life(interval->pool)).text);
}

/* Returns how many lines it took. */
static unsigned int draw_summary(const struct frame *frame, const struct interval *interval)
{
	const struct pool_snapshot *pool = interval->pool;
	double hits = pool_rate(interval, POOL_READ_HITS);
	double reads = hits + pool_rate(interval, POOL_READ_MISSES);
	double writes = pool_rate(interval, POOL_WRITE_HITS) +
			pool_rate(interval, POOL_WRITE_MISSES);
	struct problems problems __cleanup(problems_free) = diagnose(pool);
	unsigned int lines = problems.count ? 4 : 3;

	put(frame, pool_is_healthy(pool) ? PLAIN : ALARM, "%s: %s, %u SSD%s",
	    fitted(pool->name, 36).text,
	    pool->narrowed ? pool->state.text : pool_condition(pool).text, pool->nr_members,
	    pool->nr_members > 1 ? "s" : "");
	put(frame, PLAIN, "Reads/s %s  Hits %s  Writes/s %s  Fill %s of %s  Dirty %s",
	    in_count(reads).text, in_percent(hits, reads).text, in_count(writes).text,
	    in_percent(pool->figures[POOL_USED_BYTES], pool->figures[POOL_SIZE_BYTES]).text,
	    in_bytes(pool->figures[POOL_SIZE_BYTES]).text,
	    in_bytes(pool->figures[POOL_DIRTY_BYTES]).text);
	draw_benefit(frame, interval);
	if (problems.count)
		put(frame, ALARM, "! %s See 'aclb status'.", problems.list[0].what);
	return lines;
}

static double member_iops(const struct interval *interval, const struct member_snapshot *member)
{
	return member_rate(interval, member, MEMBER_READS) +
	       member_rate(interval, member, MEMBER_WRITES);
}

static struct words member_load(const struct interval *interval,
				const struct member_snapshot *member)
{
	double iops = member_iops(interval, member);

	/* An idle member has no load, whether or not its capacity is known. */
	return in_percent(iops, iops == 0 ? 1 : (double)member->figures[MEMBER_ESTIMATED_IOPS]);
}

static void draw_member_list(const struct frame *frame, const struct interval *interval)
{
	static const char format[] = "%3s %s %-8s %5s %7s %8s %6s %5s %5s %4s %4s";

	put(frame, HEADING, format, "SSD", padded("DEVICE", DEVICE_COLUMNS).text, "STATE", "LOAD",
	    "READS/s", "WRITES/s", "MiB/s", "QUEUE", "LAT", "FILL", "WEAR");
	for (unsigned int i = 0; i < interval->pool->nr_members; i++) {
		const struct member_snapshot *member = &interval->pool->members[i];
		double bytes = member_rate(interval, member, MEMBER_READ_BYTES) +
			       member_rate(interval, member, MEMBER_WRITTEN_BYTES);

		put(frame, member->state >= FAILED ? ALARM : PLAIN, format, in_count(i).text,
		    member_label(member, DEVICE_COLUMNS).text, member_state_names[member->state],
		    member_load(interval, member).text,
		    in_count(member_rate(interval, member, MEMBER_READS)).text,
		    in_count(member_rate(interval, member, MEMBER_WRITES)).text,
		    in_count(bytes / MIB).text,
		    member->measured ? in_count(member->figures[MEMBER_IN_FLIGHT]).text : "-",
		    member_latency(member).text, member_fill(member).text,
		    member_wear(member).text);
	}
}

static struct words member_cell(const struct interval *interval, unsigned int index)
{
	const struct member_snapshot *member = &interval->pool->members[index];

	if (member->state != ACTIVE)
		return words_of("%3u %10s %4s %4s", index, member_state_names[member->state],
				member_fill(member).text, member_wear(member).text);
	return words_of("%3u %4s %5s %4s %4s", index, member_load(interval, member).text,
			member_latency(member).text, member_fill(member).text,
			member_wear(member).text);
}

static void draw_member_grid(const struct frame *frame, const struct interval *interval,
			     unsigned int across, struct window window)
{
	char line[MAX_CELLS * (CELL_COLUMNS + sizeof(CELL_GAP))] = "", *end = line;

	for (unsigned int i = 0; i < across; i++)
		end += sprintf(end, "%sSSD LOAD   LAT FILL WEAR", i ? CELL_GAP : "");
	put(frame, HEADING, "%s", line);
	for (unsigned int row = window.first; row < window.first + window.count; row++) {
		unsigned int first = row * across;
		unsigned int beyond = min(first + across, interval->pool->nr_members);
		enum line_style style = PLAIN;

		end = line;
		for (unsigned int i = first; i < beyond; i++) {
			end += sprintf(end, "%s%.*s", i > first ? CELL_GAP : "", CELL_COLUMNS,
				       member_cell(interval, i).text);
			if (interval->pool->members[i].state >= FAILED)
				style = ALARM;
		}
		put(frame, style, "%s", line);
	}
}

/* A table that does not fit in @rows gives up one of them to say so. */
static struct window window_of(const struct frame *frame, unsigned int total, unsigned int rows)
{
	struct window window = { .count = total, .total = total };

	if (total > rows) {
		window.count = max(less(rows, 1), 1U);
		window.first = min(frame->skipped, total - window.count);
	}
	return window;
}

/* Returns the lines that it showed; @rows goes down by all that it took. */
static struct window draw_members(const struct frame *frame, const struct interval *interval,
				  unsigned int *rows, unsigned int spared)
{
	unsigned int count = interval->pool->nr_members, room = less(*rows, spared + 1), across;
	struct window window = {};

	if (count <= room && frame->columns >= PAGE_COLUMNS) {
		draw_member_list(frame, interval);
		*rows -= count + 1;
		return window;
	}
	across = (frame->columns + strlen(CELL_GAP)) / (CELL_COLUMNS + strlen(CELL_GAP));
	across = max(min_t(unsigned int, min(across, count), MAX_CELLS), 1U);
	window = window_of(frame, DIV_ROUND_UP(count, across), room);
	draw_member_grid(frame, interval, across, window);
	if (window.count < window.total)
		put(frame, PLAIN, "(SSDs %u-%u of %u)", window.first * across,
		    min((window.first + window.count) * across, count) - 1, count);
	*rows = less(*rows, 1 + window.count + (window.count < window.total));
	return window;
}

static int busiest_first(const void *first, const void *second)
{
	const struct ranked_stream *a = first, *b = second;
	double lead = a->reads + a->writes - (b->reads + b->writes);

	if (lead != 0)
		return lead > 0 ? -1 : 1;
	if (a->stream->named != b->stream->named)
		return a->stream->named ? -1 : 1;
	return strverscmp(a->stream->name, b->stream->name);
}

/* For free(). */
static struct ranked_stream *rank_streams(const struct interval *interval)
{
	struct ranked_stream *ranked = allocate(interval->pool->nr_streams * sizeof(*ranked));

	for (unsigned int i = 0; i < interval->pool->nr_streams; i++) {
		const struct stream_snapshot *stream = &interval->pool->streams[i];

		ranked[i].stream = stream;
		ranked[i].reads = stream_rate(interval, stream, STREAM_READ_HITS) +
				  stream_rate(interval, stream, STREAM_READ_MISSES);
		ranked[i].writes = stream_rate(interval, stream, STREAM_WRITE_HITS) +
				   stream_rate(interval, stream, STREAM_WRITE_MISSES);
	}
	qsort(ranked, interval->pool->nr_streams, sizeof(*ranked), busiest_first);
	return ranked;
}

static struct window draw_streams(const struct frame *frame, const struct interval *interval,
				  unsigned int rows)
{
	static const char format[] = "%s %-6s %10s %7s %8s %5s %11s";
	unsigned int name_columns = clamp(less(frame->columns, STREAM_FIGURE_COLUMNS), 12U, 40U);
	struct window window = window_of(frame, interval->pool->nr_streams, less(rows, 1));
	struct ranked_stream *ranked __autofree = rank_streams(interval);

	put(frame, HEADING, format, padded("STREAM", name_columns).text, "REGIME", "DISPERSION",
	    "READS/s", "WRITES/s", "HITS", "CACHED");
	for (unsigned int i = window.first; i < window.first + window.count; i++) {
		const struct stream_snapshot *stream = ranked[i].stream;
		double hits = stream_rate(interval, stream, STREAM_READ_HITS);

		put(frame, PLAIN, format, stream_label(stream, name_columns).text, stream->regime,
		    words_of("%.1f", stream->dispersion).text, in_count(ranked[i].reads).text,
		    in_count(ranked[i].writes).text, in_percent(hits, ranked[i].reads).text,
		    in_bytes(stream->figures[STREAM_USED_BYTES]).text);
	}
	if (window.count < window.total)
		put(frame, PLAIN, "(streams %u-%u of %u, busiest first)", window.first + 1,
		    window.first + window.count, window.total);
	return window;
}

static int busiest_volume_first(const void *first, const void *second)
{
	const struct ranked_volume *a = first, *b = second;

	return ORDER(b->reads + b->writes, a->reads + a->writes) ?: ORDER(a->volume, b->volume);
}

static struct window draw_volumes(const struct frame *frame, const struct interval *interval,
				  unsigned int rows)
{
	static const char format[] = "%s %-12s %7s %8s %4s %8s %8s";
	unsigned int name_columns = clamp(less(frame->columns, VOLUME_FIGURE_COLUMNS), 12U, 40U);
	const struct pool_snapshot *pool = interval->pool;
	struct window window = window_of(frame, pool->volumes.count, less(rows, 1));
	struct ranked_volume *ranked __autofree = allocate(window.total * sizeof(*ranked));

	for_each_volume(volume, pool)
		ranked[volume - pool->volumes.list] = (struct ranked_volume){
			volume,
			volume_rate(interval, volume, VOLUME_READ_HITS) +
			volume_rate(interval, volume, VOLUME_READ_MISSES),
			volume_rate(interval, volume, VOLUME_WRITE_HITS) +
			volume_rate(interval, volume, VOLUME_WRITE_MISSES),
		};
	qsort(ranked, window.total, sizeof(*ranked), busiest_volume_first);

	put(frame, HEADING, format, padded("VOLUME", name_columns).text, "MODE", "READS/s",
	    "WRITES/s", "HITS", "CACHED", "DIRTY");
	for (unsigned int i = window.first; i < window.first + window.count; i++) {
		const struct volume_snapshot *volume = ranked[i].volume;
		double hits = volume_rate(interval, volume, VOLUME_READ_HITS);

		put(frame, volume->state == VOLUME_RUNNING ? PLAIN : ALARM, format,
		    padded(volume_label(pool, volume), name_columns).text, volume_way(volume),
		    in_count(ranked[i].reads).text, in_count(ranked[i].writes).text,
		    in_percent(hits, ranked[i].reads).text,
		    in_bytes(volume->figures[VOLUME_USED_BYTES]).text,
		    in_bytes(volume->figures[VOLUME_DIRTY_BYTES]).text);
	}
	if (window.count < window.total)
		put(frame, PLAIN, "(volumes %u-%u of %u, busiest first)", window.first + 1,
		    window.first + window.count, window.total);
	return window;
}

static struct window draw_tenants(const struct frame *frame, const struct tenant_list *list,
				  unsigned int rows)
{
	struct window window = window_of(frame, list->count, rows - 1);

	put(frame, HEADING, "%s", list->heading.text);
	for (unsigned int i = window.first; i < window.first + window.count; i++)
		put(frame, list->rows[i].missed ? ALARM : PLAIN, "%s", list->rows[i].line.text);
	if (window.count < window.total)
		put(frame, PLAIN, "(tenants %u-%u of %u, missed first)", window.first + 1,
		    window.first + window.count, window.total);
	return window;
}

static bool shows(const struct frame *frame, enum panels only)
{
	return frame->panels == ALL_PANELS || frame->panels == only;
}

void draw_frame(struct frame *frame, const struct interval *interval)
{
	const struct pool_snapshot *pool = interval->pool;
	struct tenant_list list = tenant_list_of(pool, frame->columns);
	unsigned int streams = shows(frame, STREAMS_ONLY) ? pool->nr_streams : 0;
	unsigned int volumes = frame->panels == VOLUMES_ONLY ||
			       (frame->panels == ALL_PANELS && !pool_is_one_volume(pool)) ?
			       pool->volumes.count : 0;
	unsigned int rows = less(frame->rows, draw_summary(frame, interval)), tenant_rows = 0;
	unsigned int stream_rows = streams ? 1 + min(streams, MIN_STREAM_ROWS) : 0;
	unsigned int volume_rows = volumes ? 1 + min(volumes, MIN_VOLUME_ROWS) : 0;
	struct window members = {}, listed = {}, shown = {}, tenants = {};
	bool roomy;

	if (streams && list.count)
		tenant_rows = min(list.count + 1, max(rows / 3, MIN_TENANT_ROWS));
	rows = less(rows, tenant_rows);
	if (shows(frame, MEMBERS_ONLY))
		members = draw_members(frame, interval, &rows, stream_rows + volume_rows);
	roomy = rows > streams + 1 + !!tenant_rows + (volumes ? volumes + 2 : 0);
	if (volumes) {
		if (roomy && frame->panels == ALL_PANELS)
			frame->put_line(PLAIN, "");
		listed = draw_volumes(frame, interval,
				      streams ? max(less(rows, streams + 1), rows / 2) : rows);
		rows = less(rows, 1 + listed.count + (listed.count < listed.total));
	}
	if (streams && roomy && frame->panels == ALL_PANELS)
		frame->put_line(PLAIN, "");
	if (streams)
		shown = draw_streams(frame, interval, rows);
	if (roomy && tenant_rows)
		frame->put_line(PLAIN, "");
	if (tenant_rows)
		tenants = draw_tenants(frame, &list, tenant_rows);
	frame->skipped = max(max(members.first, listed.first), max(shown.first, tenants.first));
	free(list.rows);
}

enum panels next_panels(enum panels panels, const struct pool_snapshot *pool)
{
	enum panels last = pool_is_one_volume(pool) ? STREAMS_ONLY : VOLUMES_ONLY;

	return panels < last ? panels + 1 : ALL_PANELS;
}

void draw_absence(struct frame *frame, const char *name)
{
	if (name)
		put(frame, ALARM, "%s: not running; waiting for it", fitted(name, 44).text);
	else
		put(frame, PLAIN, "No pool is running; waiting for one.");
}
