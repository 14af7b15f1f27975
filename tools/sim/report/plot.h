/* SPDX-License-Identifier: GPL-2.0-only */
/* Drawing in SVG.  Callers give values; only this knows about pixels. */
#ifndef SIM_PLOT_H
#define SIM_PLOT_H

#include "lib/util/cli.h"

#define PLOT_COLOURS	8

/* Okabe and Ito's, which people with any common colour blindness can tell apart. */
extern const char *const plot_colours[PLOT_COLOURS];

struct axis {
	const char *title;
	double low;
	double high;
	double step;				/* between ticks, from @low rounded up */
	struct words (*label)(double value);	/* NULL for the plain number */
};

struct plot {
	FILE *file;
	int height;	/* inside the axes, in pixels */
	struct axis x;
	struct axis y;
};

struct point {
	double x;
	double y;	/* NAN leaves a gap */
};

/* From 0 to a round number that is at least @most, in about @ticks steps. */
struct axis round_axis(const char *title, double most, int ticks);

/* @name is for those who cannot see it. */
void plot_begin(const struct plot *plot, const char *name);
void plot_end(const struct plot *plot);

void plot_line(const struct plot *plot, const struct point *points, unsigned int count,
	       const char *colour, bool dashed);
void plot_dot(const struct plot *plot, struct point at, const char *colour, const char *tip);
void plot_threshold(const struct plot *plot, double y, const char *name);

/* Any number of boxes of one colour, each between two corners. */
void plot_begin_boxes(const struct plot *plot, const char *colour);
void plot_box(const struct plot *plot, struct point low, struct point high);
void plot_end_boxes(const struct plot *plot);

/* An entry of a legend. */
void plot_key(FILE *file, const char *colour, const char *name);

/* Any bytes, as the text of an element or attribute. */
void put_escaped(FILE *file, const char *bytes);

#endif /* SIM_PLOT_H */
