// SPDX-License-Identifier: GPL-2.0-only
/* Merges the files by time, and numbers their volumes. */
#include "trace/order.h"
#include "trace/repeats.h"

#define LABEL_SIZE	64

struct source {
	struct trace_request next;	/* on the clock of the whole trace */
	u64 shift_ns;			/* to that clock, modulo 2^64 */
	u64 start_ns;			/* on the file's own clock */
	struct order order;
};

struct trace {
	unsigned int nr_sources;
	struct source *sources;
	unsigned int nr_live;
	unsigned int *heap;		/* the sources that have a next request, earliest first */
	struct repeats *repeats;
	unsigned int nr_volumes;
	char *names[TRACE_MAX_VOLUMES];
	const char *paths[TRACE_MAX_VOLUMES];
};

static bool comes_first(const struct trace *trace, unsigned int a, unsigned int b)
{
	u64 a_ns = trace->sources[a].next.time_ns, b_ns = trace->sources[b].next.time_ns;

	return a_ns != b_ns ? a_ns < b_ns : a < b;
}

static void sift_down(struct trace *trace, unsigned int at)
{
	unsigned int *heap = trace->heap, moved = heap[at];

	for (unsigned int child = 2 * at + 1; child < trace->nr_live; child = 2 * at + 1) {
		if (child + 1 < trace->nr_live && comes_first(trace, heap[child + 1], heap[child]))
			child++;
		if (comes_first(trace, moved, heap[child]))
			break;
		heap[at] = heap[child];
		at = child;
	}
	heap[at] = moved;
}

/* How long after the first file that was recorded with it @source starts. */
static u64 delay_of(const struct trace *trace, const struct source *source)
{
	enum clock_kind clock = source->order.reader.dialect.format->clock;
	u64 delay_ns = 0;

	if (!time_is_date(clock, source->start_ns))
		return 0;
	for (unsigned int i = 0; i < trace->nr_sources; i++) {
		const struct source *other = &trace->sources[i];

		if (!strcmp(other->order.reader.file.format, source->order.reader.file.format) &&
		    source->start_ns - other->start_ns <= DAY_NS)
			delay_ns = max(delay_ns, source->start_ns - other->start_ns);
	}
	return delay_ns;
}

static int open_source(struct source *source, const char *path,
		       const struct trace_options *options)
{
	if (reader_open(&source->order.reader, path, options) ||
	    order_next(&source->order, &source->next) <= 0)
		return -1;
	source->start_ns = source->order.clock.first_ns + source->next.time_ns - CLOCK_START;
	return 0;
}

struct trace *trace_open(const struct trace_options *options, char *const *paths,
			 unsigned int nr_paths)
{
	struct trace *trace = allocate(sizeof(*trace));

	trace->sources = trace_need(calloc(nr_paths, sizeof(*trace->sources)));
	trace->heap = trace_need(calloc(nr_paths, sizeof(*trace->heap)));
	if (options->drop_repeats)
		trace->repeats = allocate(sizeof(*trace->repeats));

	for (unsigned int i = 0; i < nr_paths; i++) {
		trace->nr_sources++;
		if (open_source(&trace->sources[i], paths[i], options)) {
			trace_close(trace);
			return NULL;
		}
	}
	for (unsigned int i = 0; i < nr_paths; i++) {
		struct source *source = &trace->sources[i];

		source->shift_ns = delay_of(trace, source) - source->next.time_ns;
		source->next.time_ns += source->shift_ns;
		trace->heap[trace->nr_live++] = i;
	}
	for (unsigned int i = nr_paths / 2; i--;)
		sift_down(trace, i);
	return trace;
}

static bool name_is_taken(const struct trace *trace, const char *name)
{
	return match_string((const char *const *)trace->names, trace->nr_volumes, name) >= 0;
}

static int add_volume(struct trace *trace, const struct source *source, struct volume *volume)
{
	const char *path = source->order.reader.file.path;
	char label[LABEL_SIZE], name[LABEL_SIZE + 16];

	if (trace->nr_volumes == TRACE_MAX_VOLUMES)
		return trace_say(path, 0, "the files have more volumes than the %u of a pool",
				 TRACE_MAX_VOLUMES);
	volume_label(volume, label, sizeof(label));
	if (!*label)
		scnprintf(label, sizeof(label), "%s",
			  trace->nr_sources > 1 ? basename(path) : "trace");
	for (char *at = label; *at; at++)
		if (!isgraph((u8)*at))
			*at = '_';

	scnprintf(name, sizeof(name), "%s", label);
	for (unsigned int copy = 2; name_is_taken(trace, name); copy++)
		snprintf(name, sizeof(name), "%s-%u", label, copy);
	volume->index = trace->nr_volumes;
	trace->paths[trace->nr_volumes] = path;
	trace->names[trace->nr_volumes++] = text_of("%s", name);
	return 0;
}

int trace_next(struct trace *trace, struct trace_request *request)
{
	while (trace->nr_live) {
		struct source *source = &trace->sources[trace->heap[0]];
		struct reader *reader = &source->order.reader;
		struct volume *volume = &reader->volumes.volume[source->next.volume];
		int result;

		if (volume->index == U32_MAX && add_volume(trace, source, volume))
			return -1;
		*request = source->next;
		request->volume = volume->index;

		result = order_next(&source->order, &source->next);
		if (result < 0)
			return -1;
		if (result)
			source->next.time_ns += source->shift_ns;
		else
			trace->heap[0] = trace->heap[--trace->nr_live];
		sift_down(trace, 0);

		if (!trace->repeats || !repeats_check(trace->repeats, request)) {
			reader->file.requests++;
			return 1;
		}
		reader->file.repeats++;
	}
	return 0;
}

void trace_close(struct trace *trace)
{
	for (unsigned int i = 0; i < trace->nr_sources; i++)
		order_close(&trace->sources[i].order);
	for (unsigned int i = 0; i < trace->nr_volumes; i++)
		free(trace->names[i]);
	free(trace->repeats);
	free(trace->heap);
	free(trace->sources);
	free(trace);
}

unsigned int trace_nr_files(const struct trace *trace)
{
	return trace->nr_sources;
}

const struct trace_file *trace_file(const struct trace *trace, unsigned int index)
{
	return &trace->sources[index].order.reader.file;
}

unsigned int trace_nr_volumes(const struct trace *trace)
{
	return trace->nr_volumes;
}

const char *trace_volume_name(const struct trace *trace, unsigned int volume)
{
	return trace->names[volume];
}

const char *trace_volume_path(const struct trace *trace, unsigned int volume)
{
	return trace->paths[volume];
}

void trace_progress(const struct trace *trace, u64 *done, u64 *total)
{
	bool known = true;

	*done = 0;
	*total = 0;
	for (unsigned int i = 0; i < trace->nr_sources; i++) {
		const struct bytes *bytes = &trace->sources[i].order.reader.lines.bytes;

		*done += bytes->done;
		*total += bytes->total;
		known &= bytes->total > 0;
	}
	if (!known)
		*total = 0;
}
