// SPDX-License-Identifier: GPL-2.0-only
/* aclb-sim: what a pool would do with a trace. */

#include <locale.h>
#include <signal.h>

#include "lib/util/cli.h"
#include "options.h"
#include "output.h"
#include "report/report.h"

static bool simulate(const struct options *options, struct trace *trace, struct runs *runs)
{
	if (!replay(trace, runs, options->interval_ns))
		return false;
	/* First, so that a page that cannot be written does not cost the results. */
	if (options->json)
		report_json(trace, runs);
	else
		report_text(trace, runs, options->details);
	if (options->html) {
		char *page __autofree = report_html(trace, runs);

		output_write(options->html, page);
	}
	return true;
}

int main(int argc, char **argv)
{
	static struct options options;
	const char *output;
	struct trace *trace;
	struct runs runs;
	bool done;

	program_name = "aclb-sim";
	setlocale(LC_CTYPE, "");
	/* So that these are errors with a message. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);

	options_parse(&options, argc, argv);
	runs_plan(&runs, &options.lists, &options.devices);
	for (unsigned int i = 0; i < runs.count; i++) {
		runs.each[i].spec.queue_depth = options.queue_depth;
		runs.each[i].spec.clean_at_end = options.clean_at_end;
	}
	if (options.html)
		runs_add_curves(&runs, &options.devices);
	output = options.html ? options.html : options.trace.iolog;
	if (output)
		output_check(output, options.paths, options.nr_paths);

	trace = trace_open(&options.trace, options.paths, options.nr_paths);
	done = trace && (options.trace.iolog ? !iolog_write(trace, &options.trace) :
					       simulate(&options, trace, &runs));
	if (trace)
		trace_close(trace);
	runs_free(&runs);
	return done ? output_close() : EXIT_FAILURE;
}
