// SPDX-License-Identifier: GPL-2.0-only
/* aclb metrics.  Prometheus wants the samples of a metric together, across all pools. */

#include <errno.h>
#include <sys/stat.h>
#include <time.h>

#include "aclb/view/benefit.h"
#include "aclb/view/metrics_page.h"
#include "commands.h"
#include "lib/pool/ssd_metrics.h"
#include "lib/util/file.h"

static void begin_member_sample(struct page *page, const struct pool_snapshot *pool,
				unsigned int index)
{
	begin_sample(page, pool);
	fprintf(page->out, ",member=\"%u\"", index);
	label(page, "device", pool->members[index].path);
}

static void begin_stream_sample(struct page *page, const struct pool_snapshot *pool,
				unsigned int index)
{
	begin_sample(page, pool);
	label(page, "stream", pool->streams[index].name);
}

static void write_pool_facts(struct page *page, const struct snapshot *snapshot)
{
	static const char *const states[] = { "ok", "degraded", "failed" };

	begin_metric(page, "aclb_pool_info", "Always 1; the labels describe the pool.");
	for_each_pool(pool, snapshot) {
		begin_sample(page, pool);
		label(page, "uuid", pool->uuid.text);
		label(page, "origin", pool->origin);
		label(page, "mode", pool->mode.text);
		end_sample(page, 1);
	}
	begin_metric(page, "aclb_pool_state", "1 for the state that the pool is in.");
	for_each_pool(pool, snapshot) {
		for (size_t i = 0; i < ARRAY_SIZE(states); i++) {
			begin_sample(page, pool);
			label(page, "state", states[i]);
			end_sample(page, !strcmp(pool->state.text, states[i]));
		}
	}
	begin_metric(page, "aclb_pool_suspended", "1 while the device is suspended.");
	for_each_pool(pool, snapshot) {
		begin_sample(page, pool);
		end_sample(page, pool->suspended);
	}
	begin_metric(page, "aclb_pool_dirty_copies", "How many members should hold dirty data.");
	for_each_pool(pool, snapshot) {
		if (!pool->dirty_copies)
			continue;
		begin_sample(page, pool);
		end_sample(page, pool->dirty_copies);
	}
}

static void write_pool_figures(struct page *page, const struct snapshot *snapshot)
{
	for (size_t id = 0; id < NR_POOL_FIGURES; id++) {
		begin_metric(page, pool_figures[id].metric, pool_figures[id].help);
		for_each_pool(pool, snapshot) {
			if (!pool_knows(pool, id))
				continue;
			begin_sample(page, pool);
			end_figure(page, &pool_figures[id], pool->figures[id]);
		}
	}
}

static void write_member_states(struct page *page, const struct snapshot *snapshot)
{
	begin_metric(page, "aclb_member_state", "1 for the state that the member is in.");
	for_each_pool(pool, snapshot) {
		for (unsigned int i = 0; i < pool->nr_members; i++) {
			for (size_t state = 0; state < NR_MEMBER_STATES; state++) {
				begin_member_sample(page, pool, i);
				label(page, "state", member_state_names[state]);
				end_sample(page, pool->members[i].state == state);
			}
		}
	}
}

static void write_member_figures(struct page *page, const struct snapshot *snapshot)
{
	for (size_t id = 0; id < NR_MEMBER_FIGURES; id++) {
		begin_metric(page, member_figures[id].metric, member_figures[id].help);
		for_each_pool(pool, snapshot) {
			for (unsigned int i = 0; i < pool->nr_members; i++) {
				if (!member_knows(&pool->members[i], id))
					continue;
				begin_member_sample(page, pool, i);
				end_figure(page, &member_figures[id], pool->members[i].figures[id]);
			}
		}
	}
	begin_metric(page, "aclb_member_grown_bytes", "Room that 'aclb resize' would add.");
	for_each_pool(pool, snapshot) {
		for (unsigned int i = 0; i < pool->nr_members; i++) {
			if (!pool->members[i].measured)
				continue;
			begin_member_sample(page, pool, i);
			end_sample(page, pool->members[i].grown_bytes);
		}
	}
}

static void write_benefits(struct page *page, const struct snapshot *snapshot)
{
	begin_metric(page, "aclb_pool_saved_seconds", "Origins' time that random hits have saved.");
	for_each_pool(pool, snapshot) {
		double saved = benefit_so_far(pool).saved;

		if (saved < 0)
			continue;
		begin_sample(page, pool);
		end_real_sample(page, saved);
	}
	begin_metric(page, "aclb_member_life_seconds", "Until it wears out, at its daily wear.");
	for_each_pool(pool, snapshot) {
		for (unsigned int i = 0; i < pool->nr_members; i++) {
			if (member_life(&pool->members[i]) < 0)
				continue;
			begin_member_sample(page, pool, i);
			end_real_sample(page, member_life(&pool->members[i]));
		}
	}
}

static void write_stream_facts(struct page *page, const struct snapshot *snapshot)
{
	static const char *const regimes[] = { "calm", "weak", "strong" };

	begin_metric(page, "aclb_stream_info", "Always 1; the labels describe the stream.");
	for_each_pool(pool, snapshot) {
		for (unsigned int i = 0; i < pool->nr_streams; i++) {
			begin_stream_sample(page, pool, i);
			label(page, "cgroup", pool->streams[i].cgroup);
			label(page, "range", pool->streams[i].range);
			if (strcmp(pool->streams[i].volume, ACLB_FIRST_NAME) != 0)
				label(page, "volume", pool->streams[i].volume);
			end_sample(page, 1);
		}
	}
	begin_metric(page, "aclb_stream_dispersion", "The index of dispersion of its requests.");
	for_each_pool(pool, snapshot) {
		for (unsigned int i = 0; i < pool->nr_streams; i++) {
			begin_stream_sample(page, pool, i);
			fprintf(page->out, "} %.3f\n", pool->streams[i].dispersion);
		}
	}
	begin_metric(page, "aclb_stream_regime", "1 for the regime that the stream is in.");
	for_each_pool(pool, snapshot) {
		for (unsigned int i = 0; i < pool->nr_streams; i++) {
			for (size_t id = 0; id < ARRAY_SIZE(regimes); id++) {
				begin_stream_sample(page, pool, i);
				label(page, "regime", regimes[id]);
				end_sample(page, !strcmp(pool->streams[i].regime, regimes[id]));
			}
		}
	}
}

static void write_stream_figures(struct page *page, const struct snapshot *snapshot)
{
	for (size_t id = 0; id < NR_STREAM_FIGURES; id++) {
		begin_metric(page, stream_figures[id].metric, stream_figures[id].help);
		for_each_pool(pool, snapshot) {
			for (unsigned int i = 0; i < pool->nr_streams; i++) {
				begin_stream_sample(page, pool, i);
				end_figure(page, &stream_figures[id], pool->streams[i].figures[id]);
			}
		}
	}
}

/* For free(). */
static char *metrics_text(const struct snapshot *snapshot)
{
	size_t size;
	char *text;
	struct page page = { .out = open_memstream(&text, &size) };

	if (!page.out)
		die("out of memory");
	begin_metric(&page, "aclb_snapshot_timestamp_seconds", "When these metrics were read.");
	fprintf(page.out, "%s %lld\n", page.metric, (long long)time(NULL));
	begin_metric(&page, "aclb_pools", "Pools that are running.");
	fprintf(page.out, "%s %u\n", page.metric, snapshot->nr_pools);
	if (snapshot->nr_pools) {
		write_pool_facts(&page, snapshot);
		write_pool_figures(&page, snapshot);
		write_volume_metrics(&page, snapshot);
		write_member_states(&page, snapshot);
		write_member_figures(&page, snapshot);
		write_benefits(&page, snapshot);
		write_ssd_metrics(page.out, snapshot, "");
		write_tenant_metrics(&page, snapshot);
		write_stream_facts(&page, snapshot);
		write_stream_figures(&page, snapshot);
	}
	if (fclose(page.out))
		die("out of memory");
	return text;
}

static void save(const char *path, const char *text)
{
	struct stat existing;

	/* The rename would put a file in the place of /dev/null or /dev/stdout. */
	if (!lstat(path, &existing) && !S_ISREG(existing.st_mode))
		die("cannot replace %s: it is not a regular file", path);
	begin_uninterrupted();
	if (!replace_file(path, text))
		die("cannot write %s: %s", path, strerror(errno));
	end_uninterrupted();
}

static int metrics(int argc, char **argv)
{
	static const struct option options[] = {
		{ "output", required_argument, NULL, 'o' },
		{}
	};
	struct snapshot snapshot __cleanup(snapshot_free) = {};
	const char *path = NULL;
	char *text __autofree = NULL;

	while (next_option(argc, argv, options) != -1)
		path = optarg;
	expect_arguments(argc, 0, 0);
	if (path && !*path)
		usage_error("--output needs the name of a file");

	snapshot_take(&snapshot, NULL);
	snapshot_inspect(&snapshot);
	text = metrics_text(&snapshot);
	if (path)
		save(path, text);
	else
		fputs(text, stdout);
	return EXIT_SUCCESS;
}

const struct command metrics_command = {
	.name = "metrics",
	.arguments = "[--output FILE]",
	.summary = "print the pools' figures for Prometheus",
	.help = "Print the figures of every pool, volume, SSD and stream in Prometheus's text\n"
		"format. The exit status does not depend on the pools' health.\n\n"
		"  --output FILE   replace FILE in one step, for node_exporter to read\n\n"
		"Example:\n"
		"  aclb metrics --output /var/lib/prometheus/node-exporter/aclb.prom\n",
	.run = metrics,
};
