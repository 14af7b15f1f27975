// SPDX-License-Identifier: GPL-2.0-only
/* The time left is by the mean rate so far. */

#include <unistd.h>

#include "progress.h"

#define TERMINAL_SECONDS	0.5
#define LOG_SECONDS		5.0

void progress_update(struct progress *progress, u64 bytes_left)
{
	bool terminal = isatty(STDERR_FILENO);
	double time = now(), elapsed;
	u64 done;

	if (!progress->most_bytes)
		progress->began = time;
	progress->most_bytes = max(progress->most_bytes, bytes_left);
	if (!bytes_left || (progress->shown > 0 &&
			    time - progress->shown < (terminal ? TERMINAL_SECONDS : LOG_SECONDS)))
		return;
	progress->shown = time;

	done = progress->most_bytes - bytes_left;
	elapsed = time - progress->began;
	fprintf(stderr, "%s%s: %.0f%%, %s left", terminal ? "\r\033[K" : "", progress->what,
		100.0 * (double)done / (double)progress->most_bytes, in_bytes(bytes_left).text);
	if (done && elapsed > 0)
		fprintf(stderr, ", %s/s, about %s to go",
			in_bytes((u64)((double)done / elapsed)).text,
			in_seconds((u64)(elapsed * (double)bytes_left / (double)done) + 1).text);
	if (!terminal)
		fputc('\n', stderr);
}

void progress_end(struct progress *progress)
{
	if (progress->shown > 0 && isatty(STDERR_FILENO))
		fputs("\r\033[K", stderr);
	progress->shown = 0;
}
