// SPDX-License-Identifier: GPL-2.0-only
/*
 * The file is in RAM, so writing it wears nothing.  It outlasts the daemon, since node_exporter
 * reports a link to nothing as an error, and other hosts see that its readings stand still.
 */

#include <errno.h>

#include "lib/pool/ssd_metrics.h"
#include "lib/util/file.h"
#include "load_file.h"

#define PATH	RUN_FOLDER "/load.prom"

/* node_exporter refuses a series that the timer's file has too. */
#define LABELS	",source=\"tune\""

void load_file_write(struct load_file *file, const struct snapshot *snapshot)
{
	char *text __autofree = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);
	bool done;

	if (!out)
		die("out of memory");
	write_ssd_metrics(out, snapshot, LABELS);
	if (fclose(out))
		die("out of memory");
	done = replace_file(PATH, text);
	if (!done && !file->failing)
		complain("cannot write %s: %s", PATH, strerror(errno));
	file->failing = !done;
}
