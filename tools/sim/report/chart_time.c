// SPDX-License-Identifier: GPL-2.0-only
/* The plots over time: the SSDs' load, and the streams' dispersion and regimes. */

#include "report/derived.h"
#include "report/plot.h"
#include "report/report.h"

#define MAX_STREAMS	6
#define LOAD_HEIGHT	200
#define INDEX_HEIGHT	110
#define REGIME_HEIGHT	56

static const char *const regime_colours[ACLB_NR_REGIMES] = { "#a6d4f0", "#e69f00", "#8c2d04" };
static const char *const shades[] = { "#deebf7", "#9ecae1", "#4292c6", "#08519c", "#041c3d" };

/* A run's time, in steps as wide as the buckets.  The last also takes what is left over. */
struct steps {
	unsigned int count;
	u64 width_ns;
	u64 end_ns;
	double unit_ns;
	struct axis axis;
};

static struct steps steps_of(const struct run *run)
{
	static const struct {
		const char *title;
		double ns;
	} units[] = {
		{ "time (ms)", 1e6 }, { "time (s)", 1e9 }, { "time (minutes)", 60e9 },
		{ "time (hours)", 3600e9 }, { "time (days)", 86400e9 },
	};
	struct steps steps = { .end_ns = max(run->record->totals.elapsed_ns, 1ULL) };
	size_t unit = ARRAY_SIZE(units) - 1;
	struct timeline widest = {};

	timeline_reach(&widest, steps.end_ns);
	steps.width_ns = BIT_ULL(timeline_shift(&widest));
	steps.count = max(steps.end_ns / steps.width_ns, 1ULL);
	while (unit && (double)steps.end_ns < 4 * units[unit].ns)
		unit--;
	steps.unit_ns = units[unit].ns;
	steps.axis = round_axis(units[unit].title, (double)steps.end_ns / steps.unit_ns, 12);
	steps.axis.high = (double)steps.end_ns / steps.unit_ns;
	return steps;
}

/* Where step @i starts, on the axis. */
static double edge(const struct steps *steps, unsigned int i)
{
	return (double)(i < steps->count ? i * steps->width_ns : steps->end_ns) / steps->unit_ns;
}

static double middle(const struct steps *steps, unsigned int i)
{
	return (edge(steps, i) + edge(steps, i + 1)) / 2;
}

/* What @timeline gained in step @i, as a percentage of the step's nanoseconds. */
static double percent(const struct steps *steps, const struct timeline *timeline, unsigned int i)
{
	u64 from_ns = i * steps->width_ns;
	u64 to_ns = i + 1 < steps->count ? from_ns + steps->width_ns : U64_MAX;

	return 100 * timeline_sum(timeline, from_ns, to_ns) /
	       ((edge(steps, i + 1) - edge(steps, i)) * steps->unit_ns);
}

static void draw_load_lines(FILE *file, const struct record *record, const struct steps *steps,
			    double most)
{
	struct plot plot = { file, LOAD_HEIGHT, steps->axis, round_axis("load (%)", most, 5) };
	struct point points[TIMELINE_BUCKETS];

	plot_begin(&plot, "Load on each SSD over time");
	for (unsigned int member = 0; member < record->nr_members; member++) {
		for (unsigned int i = 0; i < steps->count; i++)
			points[i] = (struct point){ middle(steps, i),
						    percent(steps, &record->load_ns[member], i) };
		plot_line(&plot, points, steps->count, plot_colours[member], false);
	}
	plot_end(&plot);

	fputs("<p class='legend'>", file);
	for (unsigned int member = 0; member < record->nr_members; member++)
		plot_key(file, plot_colours[member], words_of("SSD %u", member).text);
	fputs("</p>\n", file);
}

static void draw_shade(const struct plot *plot, const struct record *record,
		       const struct steps *steps, double above, double up_to)
{
	for (unsigned int member = 0; member < record->nr_members; member++)
		for (unsigned int i = 0; i < steps->count; i++) {
			double load = percent(steps, &record->load_ns[member], i);

			if (load > above && load <= up_to)
				plot_box(plot, (struct point){ edge(steps, i), member - 0.5 },
					 (struct point){ edge(steps, i + 1), member + 0.5 });
		}
}

/* For more members than there are colours: a row each, in shades a factor of 3 apart. */
static void draw_load_map(FILE *file, const struct record *record, const struct steps *steps,
			  double most)
{
	struct plot plot = { file, 2 * LOAD_HEIGHT, steps->axis,
			     { "SSD", -0.5, record->nr_members - 0.5, 4, NULL } };
	double bounds[ARRAY_SIZE(shades) + 1] = {};
	size_t darkest = ARRAY_SIZE(shades) - 1;

	plot_begin(&plot, "Load on each SSD over time");
	for (size_t i = 0; i < ARRAY_SIZE(shades); i++) {
		bounds[i + 1] = most / pow(3, (double)(darkest - i));
		plot_begin_boxes(&plot, shades[i]);
		draw_shade(&plot, record, steps, bounds[i], bounds[i + 1]);
		plot_end_boxes(&plot);
	}
	plot_end(&plot);

	fputs("<p class='legend'>", file);
	for (size_t i = 0; i < ARRAY_SIZE(shades); i++)
		plot_key(file, shades[i],
			 words_of("load up to %s", in_share(bounds[i + 1] / 100).text).text);
	fputs("</p>\n", file);
}

void chart_load(FILE *file, const struct run *run)
{
	const struct record *record = run->record;
	struct steps steps = steps_of(run);
	double most = 0;

	for (unsigned int member = 0; member < record->nr_members; member++)
		for (unsigned int i = 0; i < steps.count; i++)
			most = fmax(most, percent(&steps, &record->load_ns[member], i));
	fprintf(file, "<h3>Load on each SSD</h3>\n<p>%s, in steps of %s.</p>\n",
		"Reads and writes as a share of what the SSD can serve",
		in_time((double)steps.width_ns).text);
	if (record->nr_members <= PLOT_COLOURS)
		draw_load_lines(file, record, &steps, most);
	else
		draw_load_map(file, record, &steps, most);
}

/* The percentage of step @i that was spent in @regime or a stronger one. */
static double at_least(const struct steps *steps, const struct stream_record *stream,
		       unsigned int i, int regime)
{
	double sum = 0;

	for (; regime < ACLB_NR_REGIMES; regime++)
		sum += percent(steps, &stream->regime_ns[regime], i);
	return sum;
}

static void draw_index(FILE *file, const struct stream_record *stream, const struct steps *steps,
		       const struct aclb_params *params)
{
	struct plot plot = { file, INDEX_HEIGHT, .x = steps->axis };
	struct point points[TIMELINE_BUCKETS];
	double most = params->burst.strong_threshold;

	for (unsigned int i = 0; i < steps->count; i++) {
		double active = at_least(steps, stream, i, ACLB_CALM);

		points[i].x = middle(steps, i);
		points[i].y = active > 0 ? percent(steps, &stream->index_ns, i) / active : NAN;
		most = fmax(most, points[i].y);
	}
	plot.x.title = NULL;
	plot.y = round_axis("dispersion", most, 4);
	plot_begin(&plot, "Index of dispersion over time");
	plot_threshold(&plot, params->burst.weak_threshold, regime_names[ACLB_WEAK]);
	plot_threshold(&plot, params->burst.strong_threshold, regime_names[ACLB_STRONG]);
	plot_line(&plot, points, steps->count, plot_colours[0], false);
	plot_end(&plot);
}

static void draw_regimes(FILE *file, const struct stream_record *stream, const struct steps *steps)
{
	struct plot plot = { file, REGIME_HEIGHT, steps->axis, { "time (%)", 0, 100, 50, NULL } };

	plot_begin(&plot, "Share of the time in each regime");
	for (int regime = 0; regime < ACLB_NR_REGIMES; regime++) {
		plot_begin_boxes(&plot, regime_colours[regime]);
		for (unsigned int i = 0; i < steps->count; i++) {
			double low = at_least(steps, stream, i, regime + 1);
			double high = fmin(at_least(steps, stream, i, regime), 100);

			plot_box(&plot, (struct point){ edge(steps, i), low },
				 (struct point){ edge(steps, i + 1), high });
		}
		plot_end_boxes(&plot);
	}
	plot_end(&plot);
}

void chart_streams(FILE *file, const struct run *run, const struct trace *trace)
{
	const struct record *record = run->record;
	unsigned int order[TRACE_MAX_VOLUMES];
	struct steps steps = steps_of(run);

	fprintf(file, "<h3>Dispersion and regimes%s</h3>\n",
		record->nr_volumes > MAX_STREAMS ? " of the busiest streams" : "");
	fputs("<p>The mean index of dispersion while the stream was not silent, and the share of\n"
	      "time in each regime.  A stream below <code>min_rate</code> is calm, whatever\n"
	      "its index.</p>\n<p class='legend'>", file);
	for (int regime = 0; regime < ACLB_NR_REGIMES; regime++)
		plot_key(file, regime_colours[regime], regime_names[regime]);
	plot_key(file, "#fff", "silent");
	fputs("</p>\n", file);

	rank_volumes(record, order);
	for (unsigned int i = 0; i < record->nr_volumes && i < MAX_STREAMS; i++) {
		const struct stream_record *stream = &record->volumes[order[i]]->stream;

		fputs("<h4>", file);
		put_escaped(file, trace_volume_name(trace, order[i]));
		fputs("</h4>\n", file);
		draw_index(file, stream, &steps, &run->spec.settings.policy);
		draw_regimes(file, stream, &steps);
	}
}
