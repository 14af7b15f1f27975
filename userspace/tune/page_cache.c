// SPDX-License-Identifier: GPL-2.0-only
/*
 * The kernel counts what each process asks to read, and what it reads from devices.
 * Only a process that was there at both ends of an interval is counted.
 */

#include <fts.h>
#include <math.h>

#include "page_cache.h"

#define CGROUP_ROOT	"/sys/fs/cgroup"

struct process {
	long pid;
	u64 asked;
	u64 fetched;
};

static int compare_processes(const void *first, const void *second)
{
	const struct process *a = first, *b = second;

	return (a->pid > b->pid) - (a->pid < b->pid);
}

static bool read_process(struct process *process)
{
	char *path = text_of("/proc/%ld/io", process->pid), line[80];
	FILE *file = fopen(path, "re");
	unsigned int found = 0;

	while (file && fgets(line, sizeof(line), file)) {
		u64 *field = !strncmp(line, "rchar:", strlen("rchar:")) ? &process->asked :
			     !strncmp(line, "read_bytes:", strlen("read_bytes:")) ?
			     &process->fetched : NULL;

		if (field) {
			*field = strtoull(strchr(line, ':') + 1, NULL, 10);
			found++;
		}
	}
	if (file)
		fclose(file);
	free(path);
	return found == 2;
}

static void list_cgroup(const char *folder, FILE *list)
{
	char *path = text_of("%s/cgroup.procs", folder), line[32];
	FILE *file = fopen(path, "re");

	while (file && fgets(line, sizeof(line), file)) {
		struct process process = { .pid = strtol(line, NULL, 10) };

		if (read_process(&process))
			fwrite(&process, sizeof(process), 1, list);
	}
	if (file)
		fclose(file);
	free(path);
}

static void list_subtree(const char *cgroup, struct page_cache *now)
{
	char *memory = NULL, *roots[] = { text_of(CGROUP_ROOT "%s", cgroup), NULL };
	FTS *tree = fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR | FTS_NOSTAT | FTS_XDEV, NULL);
	size_t bytes = 0;
	FILE *list = open_memstream(&memory, &bytes);
	FTSENT *entry;

	if (!tree || !list)
		die("out of memory");
	while ((entry = fts_read(tree)))
		if (entry->fts_info == FTS_D)
			list_cgroup(entry->fts_path, list);
	fts_close(tree);
	if (fclose(list))
		die("out of memory");
	free(roots[0]);
	now->processes = (struct process *)memory;
	now->count = bytes / sizeof(struct process);
	qsort(now->processes, now->count, sizeof(struct process), compare_processes);
}

void page_cache_sample(struct page_cache *cache, const char *cgroup)
{
	struct page_cache now = { .hit_ratio = cache->hit_ratio };
	double asked = 0, fetched = 0;

	list_subtree(cgroup, &now);
	for (size_t i = 0; i < cache->count; i++) {
		const struct process *before = &cache->processes[i];
		const struct process *after = bsearch(before, now.processes, now.count,
						      sizeof(*before), compare_processes);

		if (after && after->asked >= before->asked && after->fetched >= before->fetched) {
			asked += (double)(after->asked - before->asked);
			fetched += (double)(after->fetched - before->fetched);
		}
	}
	/* Asynchronous I/O and read-ahead fetch more than is counted as asked for. */
	if (fetched)
		now.hit_ratio = 1 - fetched / fmax(asked, fetched);
	page_cache_free(cache);
	*cache = now;
}

void page_cache_free(struct page_cache *cache)
{
	free(cache->processes);
}
