// SPDX-License-Identifier: GPL-2.0-only
/*
 * The kernel counts what each process asks to read, and what it reads from devices.
 * Only a process that was there at both ends of an interval is counted.
 */

#include <fts.h>
#include <math.h>

#include "lib/util/file.h"
#include "page_cache.h"

#define CGROUP_ROOT	"/sys/fs/cgroup"

struct process {
	long pid;
	double asked;
	double fetched;
};

static int compare_processes(const void *first, const void *second)
{
	const struct process *a = first, *b = second;

	return ORDER(a->pid, b->pid);
}

static void add_process(struct page_cache *now, long pid)
{
	char *io __autofree = read_value("/proc/%ld/io", pid);
	struct process process = {
		pid, number_after(io, "rchar:"), number_after(io, "read_bytes:"),
	};

	if (process.asked < 0 || process.fetched < 0)
		return;
	now->processes = grown(now->processes, now->count, sizeof(process));
	now->processes[now->count++] = process;
}

static void list_cgroup(const char *folder, struct page_cache *now)
{
	char *path __autofree = text_of("%s/cgroup.procs", folder), line[32];
	FILE *file = fopen(path, "re");

	while (file && fgets(line, sizeof(line), file))
		add_process(now, strtol(line, NULL, 10));
	if (file)
		fclose(file);
}

static void list_subtree(const char *cgroup, struct page_cache *now)
{
	char *root __autofree = text_of(CGROUP_ROOT "%s", cgroup), *roots[] = { root, NULL };
	FTS *tree = fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR | FTS_NOSTAT | FTS_XDEV, NULL);
	FTSENT *entry;

	if (!tree)
		die("out of memory");
	now->processes = allocate(0);
	while ((entry = fts_read(tree)))
		if (entry->fts_info == FTS_D)
			list_cgroup(entry->fts_path, now);
	fts_close(tree);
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
			asked += after->asked - before->asked;
			fetched += after->fetched - before->fetched;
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
