/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The requests of one or more trace files, as one sequence in order of time.
 *
 * Files of one format that give the time of day, and start within a day of each other, keep
 * their distance: they were recorded together.  Any other file starts at time 0.
 *
 * Every function here that fails has said why on standard error.
 */
#ifndef SIM_TRACE_H
#define SIM_TRACE_H

#include "format/directory.h"

#define TRACE_MAX_VOLUMES	ACLB_MAX_VOLUMES
#define TRACE_SECTOR_BITS	44	/* a volume has at most 8 PiB */
#define GOLDEN_RATIO		0x9e3779b97f4a7c15ULL	/* for hashes */

struct trace_request {
	u64 time_ns;		/* from the start of the trace; never falls */
	u64 sector;		/* of its volume */
	u32 sectors;		/* not 0 */
	u32 volume;		/* numbered from 0, as they first appear */
	bool write;
};

struct trace;
struct trace_format;

/* All zeroes are the defaults. */
struct trace_options {
	const struct trace_format *format;
	u64 time_unit_ns;
	u64 offset_unit;	/* bytes */
	u64 size_unit;		/* bytes */
	bool skip_damaged;
	bool drop_repeats;

	const char *iolog;	/* if set, call iolog_write() instead of simulating */
	const char *iolog_device;
	u64 iolog_requests;
	u64 iolog_mib;
	u64 iolog_rate;
};

/* The counts grow as the file is read. */
struct trace_file {
	const char *path;
	const char *format;	/* as --format spells it */
	u64 requests;		/* returned by trace_next() */
	u64 ignored;		/* discards, flushes and rows of no length */
	u64 damaged;		/* rows left out by --skip-damaged */
	u64 repeats;		/* requests left out by --drop-repeats */
	u64 retimed;		/* requests whose time was out of line, and was replaced */
};

/* A path of "-" is standard input.  @paths must outlive the trace.  Returns NULL on failure. */
struct trace *trace_open(const struct trace_options *options, char *const *paths,
			 unsigned int nr_paths);
/* Returns 1 with a request, 0 at the end, or -1.  A file with no request is a failure. */
int trace_next(struct trace *trace, struct trace_request *request);
void trace_close(struct trace *trace);

unsigned int trace_nr_files(const struct trace *trace);
const struct trace_file *trace_file(const struct trace *trace, unsigned int index);

/* The volumes that trace_next() has returned so far.  Names are unique, and printable ASCII. */
unsigned int trace_nr_volumes(const struct trace *trace);
const char *trace_volume_name(const struct trace *trace, unsigned int volume);
const char *trace_volume_path(const struct trace *trace, unsigned int volume);

/* In bytes as stored.  @total is 0 if a file is a pipe, which also cannot be opened twice. */
void trace_progress(const struct trace *trace, u64 *done, u64 *total);

/*
 * Reads a newly opened @trace into the file @options->iolog, which fio can replay, and prints
 * what a replay needs to know as key=value lines.  Returns 0, or -1.
 */
int iolog_write(struct trace *trace, const struct trace_options *options);

#endif /* SIM_TRACE_H */
