// SPDX-License-Identifier: GPL-2.0-only
/* One pass over the trace feeds every run, so that a pipe will do. */

#include <unistd.h>

#include "lib/util/cli.h"
#include "runs.h"

/* A model takes many requests in a row, while its tables are in the CPU's cache. */
#define BATCH			4096

#define QUIET_SECONDS		2.0
#define TERMINAL_SECONDS	0.5
#define LOG_SECONDS		10.0

struct pace {
	bool terminal;
	double began;
	double due;
	u64 requests;		/* that have been read */
	u32 queued;		/* of those, in the run that is furthest behind */
};

static void show_progress(struct pace *pace, const struct trace *trace)
{
	double time = now(), elapsed = time - pace->began;
	double issued = (double)(pace->requests - pace->queued);
	u64 done, total;

	if (time < pace->due)
		return;
	pace->due = time + (pace->terminal ? TERMINAL_SECONDS : LOG_SECONDS);
	fprintf(stderr, "%s: %s requests, %s/s", program_name, in_count(issued).text,
		in_count(issued / elapsed).text);
	trace_progress(trace, &done, &total);
	if (issued > 0 && done && done <= total) {
		double share = (double)done / (double)total * issued / (double)pace->requests;

		fprintf(stderr, ", %.0f%%, about %s to go", 100 * share,
			in_seconds((u64)(elapsed / share - elapsed) + 1).text);
	}
	fputs(pace->terminal ? "\033[K\r" : "\n", stderr);
}

static bool feed(struct trace *trace, struct runs *runs)
{
	struct trace_request *batch __autofree = allocate(BATCH * sizeof(*batch));
	struct pace pace = { .terminal = isatty(STDERR_FILENO), .began = now() };
	int status = 1;

	pace.due = pace.began + QUIET_SECONDS;
	for (;;) {
		unsigned int count = 0;

		while (count < BATCH && (status = trace_next(trace, &batch[count])) > 0)
			count++;
		pace.requests += count;
		pace.queued = 0;
		for (struct run *run = runs->each; run < runs->each + runs->count; run++) {
			for (unsigned int i = 0; i < count; i++)
				model_submit(run->model, &batch[i]);
			if (!status)
				model_drain(run->model, BATCH);
			pace.queued = max(pace.queued, model_queued(run->model));
		}
		if (status < 0 || (!status && !pace.queued))
			break;
		show_progress(&pace, trace);
	}
	if (pace.terminal && pace.due > pace.began + QUIET_SECONDS)
		fputs("\033[K", stderr);
	return !status;
}

static void start(struct runs *runs, u64 interval_ns)
{
	for (unsigned int i = 0; i < runs->count; i++) {
		struct run *run = &runs->each[i];

		run->record = record_create(run->spec.nr_members, interval_ns);
		run->model = model_create(&run->spec, run->record);
		if (!run->model)
			die("there is too little memory to model a cache of %s%s",
			    in_bytes(run->cache_bytes).text, i < runs->nr_asked ? "" :
			    " for the miss-ratio curve; give --cache-size five sizes of your own");
	}
}

bool replay(struct trace *trace, struct runs *runs, u64 interval_ns)
{
	bool done;

	start(runs, interval_ns);
	done = feed(trace, runs);
	for (struct run *run = runs->each; run < runs->each + runs->count; run++) {
		model_finish(run->model);
		model_destroy(run->model);
		record_finish(run->record);
	}
	return done;
}
