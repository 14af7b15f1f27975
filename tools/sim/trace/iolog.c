// SPDX-License-Identifier: GPL-2.0-only
/*
 * Where a volume starts and how fast time runs depend on the whole trace, which may be a pipe.
 * So the requests wait in a temporary file, and a bad trace leaves no half-written log.
 */
#include "trace/format.h"

/* Not a device, since a replay destroys what it writes to. */
#define DEFAULT_DEVICE	"trace.img"
#define MIB_SECTORS	((1 << 20) / TRACE_SECTOR)
/* Volumes start at multiples of this, and so keep their alignment to any cache block. */
#define VOLUME_ALIGN	(64 * MIB_SECTORS)
/* --iolog-rate makes no trace shorter than this. */
#define MIN_NS		(10 * NSEC_PER_SEC)

struct plan {
	u64 requests, writes, sectors, last_ns;
	u32 largest;
	bool truncated;
	u64 compression, device_sectors;
	u64 end[TRACE_MAX_VOLUMES], start[TRACE_MAX_VOLUMES];
};

static int gather(struct trace *trace, const struct trace_options *options, FILE *spool,
		  struct plan *plan)
{
	u64 max_requests = options->iolog_requests ?: U64_MAX;
	u64 max_sectors = options->iolog_mib ? options->iolog_mib * MIB_SECTORS : U64_MAX;
	struct trace_request request;
	int result;

	while ((result = trace_next(trace, &request)) > 0) {
		plan->sectors += request.sectors;
		plan->truncated = plan->requests == max_requests ||
				  (plan->requests && plan->sectors > max_sectors);
		if (plan->truncated || fwrite_unlocked(&request, sizeof(request), 1, spool) != 1)
			break;
		plan->requests++;
		plan->writes += request.write;
		plan->last_ns = request.time_ns;
		plan->largest = max(plan->largest, request.sectors);
		plan->end[request.volume] = max(plan->end[request.volume],
						request.sector + request.sectors);
	}
	if (result < 0)
		return -1;
	if (ferror(spool) || fseek(spool, 0, SEEK_SET))
		return trace_say(P_tmpdir, 0, "%s", strerror(errno));
	return 0;
}

static int lay_out(struct plan *plan, const struct trace_options *options)
{
	plan->device_sectors = plan->end[0];
	for (unsigned int i = 1; i < TRACE_MAX_VOLUMES && plan->end[i]; i++) {
		/* Always with a gap, so that no request seems to continue another volume's. */
		plan->start[i] = (plan->device_sectors / VOLUME_ALIGN + 1) * VOLUME_ALIGN;
		plan->device_sectors = plan->start[i] + plan->end[i];
	}
	if (plan->device_sectors > S64_MAX / TRACE_SECTOR)
		return trace_say(options->iolog, 0, "the volumes together exceed 8 EiB");

	plan->compression = 1;
	if (options->iolog_rate) {
		u64 wanted_ns = max_t(u64, MIN_NS,
				      plan->requests / options->iolog_rate * NSEC_PER_SEC);

		plan->compression = (plan->last_ns + wanted_ns / 2) / wanted_ns ?: 1;
	}
	return 0;
}

static int write_log(const struct plan *plan, const struct trace_options *options, FILE *spool)
{
	const char *device = options->iolog_device ?: DEFAULT_DEVICE;
	FILE *log = strcmp(options->iolog, "-") ? fopen(options->iolog, "w") : stdout;
	struct trace_request request;
	bool failed;
	u64 us = 0;

	if (!log)
		return trace_say(options->iolog, 0, "%s", strerror(errno));
	fprintf(log, "fio version 3 iolog\n0 %s add\n0 %s open\n", device, device);
	while (!ferror(log) && fread_unlocked(&request, sizeof(request), 1, spool) == 1) {
		/* fio ignores the pause that follows a time of 0. */
		us = 1 + request.time_ns / plan->compression / NSEC_PER_USEC;
		fprintf(log, "%llu %s %s %llu %llu\n", us, device, request.write ? "write" : "read",
			(plan->start[request.volume] + request.sector) * TRACE_SECTOR,
			(u64)request.sectors * TRACE_SECTOR);
	}
	fprintf(log, "%llu %s close\n", us, device);

	failed = ferror(log) || ferror(spool);
	if ((log == stdout ? fflush(log) : fclose(log)) || failed)
		return trace_say(options->iolog, 0, "%s", strerror(errno));
	return 0;
}

static void print_facts(const struct trace *trace, const struct plan *plan)
{
	struct trace_file sum = {};

	for (unsigned int i = 0; i < trace_nr_files(trace); i++) {
		const struct trace_file *file = trace_file(trace, i);

		printf("format=%s\n", file->format);
		sum.ignored += file->ignored;
		sum.damaged += file->damaged;
		sum.repeats += file->repeats;
		sum.retimed += file->retimed;
	}
	printf("requests=%llu\nwrites=%llu\ntruncated=%d\n",
	       plan->requests, plan->writes, plan->truncated);
	printf("ignored=%llu\ndamaged=%llu\nrepeats=%llu\nretimed=%llu\n",
	       sum.ignored, sum.damaged, sum.repeats, sum.retimed);
	printf("trace_seconds=%llu\ncompression=%llu\n",
	       plan->last_ns / NSEC_PER_SEC, plan->compression);
	printf("origin_mib=%llu\nlargest_mib=%u\n", DIV_ROUND_UP(plan->device_sectors, MIB_SECTORS),
	       DIV_ROUND_UP(plan->largest, MIB_SECTORS));
	for (unsigned int i = 0; i < TRACE_MAX_VOLUMES && plan->end[i]; i++)
		printf("volume=%s at %llu\n", trace_volume_name(trace, i),
		       plan->start[i] * TRACE_SECTOR);
}

int iolog_write(struct trace *trace, const struct trace_options *options)
{
	struct plan plan = {};
	FILE *spool = tmpfile();
	bool failed;

	if (!spool)
		return trace_say(P_tmpdir, 0, "%s", strerror(errno));
	failed = gather(trace, options, spool, &plan) || lay_out(&plan, options) ||
		 write_log(&plan, options, spool);
	fclose(spool);
	if (failed)
		return -1;
	if (strcmp(options->iolog, "-") != 0)
		print_facts(trace, &plan);
	return 0;
}
