/* SPDX-License-Identifier: GPL-2.0-only */
/* Where the results go.  Each of these dies if they cannot. */
#ifndef SIM_OUTPUT_H
#define SIM_OUTPUT_H

/* Before a long run: @path is none of the traces, and looks as if it can be written. */
void output_check(const char *path, char *const *traces, unsigned int nr_traces);

/* A regular file is replaced whole or not at all. */
void output_write(const char *path, const char *text);

/* After the last write to standard output.  Returns the exit status. */
int output_close(void);

#endif /* SIM_OUTPUT_H */
