/* SPDX-License-Identifier: GPL-2.0-only */
/* What top shows of one pool, as lines of text, laid out for the room that there is. */
#ifndef ACLB_VIEW_TOP_FRAME_H
#define ACLB_VIEW_TOP_FRAME_H

#include "lib/pool/rates.h"

enum line_style { PLAIN, HEADING, ALARM };

enum panels { ALL_PANELS, MEMBERS_ONLY, STREAMS_ONLY, VOLUMES_ONLY };

struct frame {
	unsigned int rows;
	unsigned int columns;
	enum panels panels;
	unsigned int skipped;	/* lines scrolled past; drawing keeps it within the tables */
	/* Takes each line in turn.  A terminal that is too small gets more than it can show. */
	void (*put_line)(enum line_style style, const char *text);
};

void draw_frame(struct frame *frame, const struct interval *interval);

/* The choice after @panels.  A pool that is shown as one volume has no panel of them. */
enum panels next_panels(enum panels panels, const struct pool_snapshot *pool);

/* What to show when there is no such pool, or with NULL, none at all. */
void draw_absence(struct frame *frame, const char *name);

#endif /* ACLB_VIEW_TOP_FRAME_H */
