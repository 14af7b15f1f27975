// SPDX-License-Identifier: GPL-2.0-only
/* The curves over the cache's size.  Every point is a run: the policy is no stack algorithm. */

#include "report/derived.h"
#include "report/plot.h"
#include "report/report.h"

#define HEIGHT		260
#define MAX_TICKS	10

static struct words size_label(double power)
{
	return in_bytes((u64)exp2(power));
}

/* Where a run is in a chart, and what its dot says. */
struct mark {
	struct point point;
	struct words tip;
};

typedef struct mark mark_fn(const struct run *run);

static struct mark miss_mark(const struct run *run)
{
	double misses = 1 - hit_ratio(&run->record->traffic, READS);

	return (struct mark){
		{ log2((double)run->cache_bytes), 100 * misses },
		words_of("%s: %s", in_bytes(run->cache_bytes).text, in_share(misses).text),
	};
}

static struct mark cost_mark(const struct run *run)
{
	double seconds = (double)run->record->origins.busy_ns / NSEC_PER_SEC;
	u64 bytes = 0;

	for (unsigned int i = 0; i < run->spec.nr_members; i++)
		bytes += run->record->totals.members[i].device.bytes[WRITES];
	return (struct mark){
		{ (double)bytes / (1 << 20), seconds },
		words_of("%s: %.3g s", in_bytes(run->cache_bytes).text, seconds),
	};
}

static int from_left(const void *a, const void *b)
{
	const struct point *left = a, *right = b;

	return ORDER(left->x, right->x);
}

static void draw_curve(const struct plot *plot, const struct runs *runs, unsigned int curve,
		       mark_fn *mark_of)
{
	struct point *points __autofree = allocate(runs->count * sizeof(*points));
	unsigned int count = 0;

	for (const struct run *run = runs->each; run < runs->each + runs->count; run++) {
		struct mark mark;

		if (run->curve != curve)
			continue;
		mark = mark_of(run);
		points[count++] = mark.point;
		plot_dot(plot, mark.point, plot_colours[curve], mark.tip.text);
	}
	qsort(points, count, sizeof(*points), from_left);
	/* Placements often miss alike, and a solid line would hide the one under it. */
	plot_line(plot, points, count, plot_colours[curve], curve);
}

static void draw_legend(FILE *file, const struct runs *runs, unsigned int nr_curves)
{
	fputs("<p class='legend'>", file);
	for (unsigned int curve = 0; curve < nr_curves; curve++) {
		const struct run *run = first_of_curve(runs, curve);

		plot_key(file, plot_colours[curve],
			 *run->curve_label ? run->curve_label : run_policy(run));
	}
	if (nr_curves < runs->nr_curves)
		fprintf(file, "(the first %u of %u)", nr_curves, runs->nr_curves);
	fputs("</p>\n", file);
}

static void draw_chart(const struct plot *plot, const char *name, const struct runs *runs,
		       mark_fn *mark_of)
{
	unsigned int nr_curves = min_t(unsigned int, runs->nr_curves, MAX_CURVES);

	plot_begin(plot, name);
	for (unsigned int curve = 0; curve < nr_curves; curve++)
		draw_curve(plot, runs, curve, mark_of);
	plot_end(plot);
	draw_legend(plot->file, runs, nr_curves);
}

void chart_miss_ratio(FILE *file, const struct runs *runs)
{
	struct plot plot = { file, HEIGHT, .x = { "cache size", NAN, NAN, 1, size_label } };
	double most = 0;

	fputs("<h2>Miss-ratio curve</h2>\n", file);
	if (!runs->each[0].record->traffic.requests[READS]) {
		fputs("<p>The trace has no reads.</p>\n", file);
		return;
	}
	for (unsigned int i = 0; i < runs->count; i++) {
		struct point point = miss_mark(&runs->each[i]).point;

		plot.x.low = fmin(plot.x.low, floor(point.x));
		plot.x.high = fmax(plot.x.high, ceil(point.x));
		most = fmax(most, point.y);
	}
	plot.x.high = fmax(plot.x.high, plot.x.low + 1);
	plot.x.step = ceil((plot.x.high - plot.x.low) / MAX_TICKS);
	plot.y = round_axis("reads that miss (%)", most, 5);

	fputs("<p>Each dot is a run of the whole trace, from an empty cache.</p>\n", file);
	draw_chart(&plot, "Miss ratio against cache size", runs, miss_mark);
}

void chart_cost(FILE *file, const struct runs *runs)
{
	struct plot plot = { .file = file, .height = HEIGHT };
	struct point most = {};

	for (unsigned int i = 0; i < runs->count; i++) {
		struct point point = cost_mark(&runs->each[i]).point;

		most = (struct point){ fmax(most.x, point.x), fmax(most.y, point.y) };
	}
	plot.x = round_axis("written to the SSDs (MiB)", most.x, 8);
	plot.y = round_axis("disks busy (s)", most.y, 5);
	fputs("<h2>Disk time against bytes written</h2>\n"
	      "<p>Each dot is a size of cache.  Lower and further left is better.</p>\n", file);
	draw_chart(&plot, "Disk time against bytes written", runs, cost_mark);
}
