/* SPDX-License-Identifier: GPL-2.0-only */
/* The requests of one file, in the file's order and on its clock. */
#ifndef SIM_READER_H
#define SIM_READER_H

#include "trace/lines.h"
#include "trace/volumes.h"

struct timing {
	bool absent;		/* every time is 0 */
	bool whole_seconds;
};

/*
 * What the first lines of a file say about how to read it.  These return 0, or -1 after
 * naming the flag that would settle the matter.
 */
int detect_dialect(const char *path, struct text head, const struct trace_options *options,
		   struct dialect *dialect);
int detect_units(const char *path, struct text head, const struct trace_options *options,
		 const struct dialect *dialect, struct timing *timing);

struct reader {
	struct trace_file file;
	bool skip_damaged;
	bool past_title;
	struct dialect dialect;
	struct timing timing;
	u64 rows, odd_sizes;	/* requests so far, and those not in whole sectors */
	u64 paced_ns;
	struct volumes volumes;
	struct lines lines;
};

/* @reader must be all zeroes.  Call reader_close() even if this fails. */
int reader_open(struct reader *reader, const char *path, const struct trace_options *options);
/* Returns 1, 0 at the end, or -1.  The request's volume is a position in @reader->volumes. */
int reader_next(struct reader *reader, struct trace_request *request);
void reader_close(struct reader *reader);

#endif /* SIM_READER_H */
