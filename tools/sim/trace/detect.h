/* SPDX-License-Identifier: GPL-2.0-only */
/* What the first lines of a file say about how to read it. */
#ifndef SIM_DETECT_H
#define SIM_DETECT_H

#include "trace/format.h"

struct timing {
	bool absent;		/* every time is 0 */
	bool whole_seconds;
};

/* These return 0, or -1 after naming the flag that would settle the matter. */
int detect_dialect(const char *path, struct text head, const struct trace_options *options,
		   struct dialect *dialect);
int detect_units(const char *path, struct text head, const struct trace_options *options,
		 const struct dialect *dialect, struct timing *timing);

#endif /* SIM_DETECT_H */
