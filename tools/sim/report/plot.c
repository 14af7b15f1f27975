// SPDX-License-Identifier: GPL-2.0-only
/* Every plot has the same width and margins, so that their time axes line up. */

#include <math.h>

#include "lib/util/user_text.h"
#include "report/plot.h"

#define WIDTH	800
#define LEFT	72
#define RIGHT	48
#define TOP	10
#define BOTTOM	42	/* for an axis with a title */

/* So that rounding neither adds a tick nor loses one. */
#define SLACK	0.000001

const char *const plot_colours[PLOT_COLOURS] = {
	"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000", "#f0e442",
};

void put_escaped(FILE *file, const char *bytes)
{
	char *text __autofree = as_utf8(bytes, false);

	for (const char *at = text; *at; at++)
		if (strchr("<>&\"'", *at))
			fprintf(file, "&#%d;", *at);
		else
			fputc(*at, file);
}

struct axis round_axis(const char *title, double most, int ticks)
{
	double rough = (most > 0 ? most : 1) / ticks, step = pow(10, floor(log10(rough)));

	step *= rough > 5 * step ? 10 : rough > 2 * step ? 5 : rough > step ? 2 : 1;
	return (struct axis){ title, 0, step * ceil(rough * ticks / step - SLACK), step, NULL };
}

static double pixel_x(const struct plot *plot, double x)
{
	return LEFT + WIDTH * (x - plot->x.low) / (plot->x.high - plot->x.low);
}

static double pixel_y(const struct plot *plot, double y)
{
	return TOP + plot->height * (plot->y.high - y) / (plot->y.high - plot->y.low);
}

static int count_ticks(const struct axis *axis)
{
	return 1 + (int)((axis->high - ceil(axis->low)) / axis->step + SLACK);
}

static struct words tick_label(const struct axis *axis, double value)
{
	return axis->label ? axis->label(value) : words_of("%g", value);
}

static void draw_x_axis(const struct plot *plot)
{
	int bottom = TOP + plot->height;

	for (int i = 0; i < count_ticks(&plot->x); i++) {
		double value = ceil(plot->x.low) + i * plot->x.step, x = pixel_x(plot, value);

		fprintf(plot->file, "<path class='grid' d='M%.1f %dV%d'/>", x, TOP, bottom + 4);
		if (plot->x.title)
			fprintf(plot->file, "<text x='%.1f' y='%d'>%s</text>\n", x, bottom + 17,
				tick_label(&plot->x, value).text);
	}
	if (plot->x.title)
		fprintf(plot->file, "<text x='%d' y='%d'>%s</text>\n", LEFT + WIDTH / 2,
			bottom + 35, plot->x.title);
}

static void draw_y_axis(const struct plot *plot)
{
	for (int i = 0; i < count_ticks(&plot->y); i++) {
		double value = ceil(plot->y.low) + i * plot->y.step, y = pixel_y(plot, value);

		fprintf(plot->file, "<path class='grid' d='M%d %.1fH%d'/>", LEFT - 4, y,
			LEFT + WIDTH);
		fprintf(plot->file, "<text class='end' x='%d' y='%.1f'>%s</text>\n", LEFT - 7,
			y + 4, tick_label(&plot->y, value).text);
	}
	fprintf(plot->file, "<text transform='translate(14 %d) rotate(-90)'>%s</text>\n",
		TOP + plot->height / 2, plot->y.title);
}

void plot_begin(const struct plot *plot, const char *name)
{
	fprintf(plot->file, "<svg role='img' aria-label='%s' viewBox='0 0 %d %d'>\n", name,
		LEFT + WIDTH + RIGHT, TOP + plot->height + (plot->x.title ? BOTTOM : TOP));
	draw_x_axis(plot);
	draw_y_axis(plot);
}

void plot_end(const struct plot *plot)
{
	fprintf(plot->file, "<path class='axes' d='M%d %dv%dh%d'/></svg>\n", LEFT, TOP,
		plot->height, WIDTH);
}

void plot_line(const struct plot *plot, const struct point *points, unsigned int count,
	       const char *colour, bool dashed)
{
	fprintf(plot->file, "<path class='%s' stroke='%s' d='", dashed ? "line dashed" : "line",
		colour);
	for (unsigned int i = 0; i < count; i++) {
		bool starts = !i || isnan(points[i - 1].y);

		/* The step of no length draws a dot, for a point between two gaps. */
		if (!isnan(points[i].y))
			fprintf(plot->file, "%c%.1f %.1f%s", starts ? 'M' : 'L',
				pixel_x(plot, points[i].x), pixel_y(plot, points[i].y),
				starts ? "h0" : "");
	}
	fputs("'/>\n", plot->file);
}

void plot_dot(const struct plot *plot, struct point at, const char *colour, const char *tip)
{
	fprintf(plot->file, "<circle cx='%.1f' cy='%.1f' r='3.5' fill='%s'><title>",
		pixel_x(plot, at.x), pixel_y(plot, at.y), colour);
	put_escaped(plot->file, tip);
	fputs("</title></circle>\n", plot->file);
}

void plot_threshold(const struct plot *plot, double y, const char *name)
{
	if (y > plot->y.high)
		return;
	fprintf(plot->file, "<path class='axes dashed' d='M%d %.1fh%d'/>", LEFT, pixel_y(plot, y),
		WIDTH);
	fprintf(plot->file, "<text class='start' x='%d' y='%.1f'>%s</text>\n", LEFT + WIDTH + 4,
		pixel_y(plot, y) + 4, name);
}

void plot_begin_boxes(const struct plot *plot, const char *colour)
{
	fprintf(plot->file, "<path fill='%s' d='", colour);
}

void plot_box(const struct plot *plot, struct point low, struct point high)
{
	double left = pixel_x(plot, low.x);

	if (high.y > low.y)
		fprintf(plot->file, "M%.1f %.1fH%.1fV%.1fH%.1fz", left, pixel_y(plot, low.y),
			pixel_x(plot, high.x), pixel_y(plot, high.y), left);
}

void plot_end_boxes(const struct plot *plot)
{
	fputs("'/>\n", plot->file);
}

void plot_key(FILE *file, const char *colour, const char *name)
{
	fprintf(file, "<span><i style='background:%s'></i>", colour);
	put_escaped(file, name);
	fputs("</span>\n", file);
}
