// SPDX-License-Identifier: GPL-2.0-only
/* The miss-ratio curves.  Every point is a run: the policy is no stack algorithm. */

#include "report/derived.h"
#include "report/plot.h"
#include "report/report.h"

#define HEIGHT		260
#define MAX_TICKS	10

static struct words size_label(double power)
{
	return in_bytes((u64)exp2(power));
}

static struct point point_of(const struct run *run)
{
	return (struct point){ log2((double)run->cache_bytes),
			       100 * (1 - hit_ratio(&run->record->traffic, READS)) };
}

static int by_size(const void *a, const void *b)
{
	const struct point *left = a, *right = b;

	return ORDER(left->x, right->x);
}

static void draw_curve(const struct plot *plot, const struct runs *runs, unsigned int curve)
{
	struct point *points __autofree = allocate(runs->count * sizeof(*points));
	unsigned int count = 0;

	for (const struct run *run = runs->each; run < runs->each + runs->count; run++) {
		struct words tip;

		if (run->curve != curve)
			continue;
		points[count] = point_of(run);
		tip = words_of("%s: %s", in_bytes(run->cache_bytes).text,
			       in_share(points[count].y / 100).text);
		plot_dot(plot, points[count++], plot_colours[curve], tip.text);
	}
	qsort(points, count, sizeof(*points), by_size);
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

void chart_miss_ratio(FILE *file, const struct runs *runs)
{
	unsigned int nr_curves = min_t(unsigned int, runs->nr_curves, MAX_CURVES);
	struct plot plot = { file, HEIGHT, .x = { "cache size", NAN, NAN, 1, size_label } };
	double most = 0;

	fputs("<h2>Miss-ratio curve</h2>\n", file);
	if (!runs->each[0].record->traffic.requests[READS]) {
		fputs("<p>The trace has no reads.</p>\n", file);
		return;
	}
	for (unsigned int i = 0; i < runs->count; i++) {
		struct point point = point_of(&runs->each[i]);

		plot.x.low = fmin(plot.x.low, floor(point.x));
		plot.x.high = fmax(plot.x.high, ceil(point.x));
		most = fmax(most, point.y);
	}
	plot.x.high = fmax(plot.x.high, plot.x.low + 1);
	plot.x.step = ceil((plot.x.high - plot.x.low) / MAX_TICKS);
	plot.y = round_axis("reads that miss (%)", most, 5);

	fputs("<p>Each dot is a run of the whole trace, from an empty cache.</p>\n", file);
	plot_begin(&plot, "Miss ratio against cache size");
	for (unsigned int curve = 0; curve < nr_curves; curve++)
		draw_curve(&plot, runs, curve);
	plot_end(&plot);
	draw_legend(file, runs, nr_curves);
}
