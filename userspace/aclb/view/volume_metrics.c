// SPDX-License-Identifier: GPL-2.0-only
/* The label "volume" is its name in the pool, which lasts while it is absent. */

#include "metrics_page.h"

static void begin_volume_sample(struct page *page, const struct pool_snapshot *pool,
				const struct volume_snapshot *volume)
{
	begin_sample(page, pool);
	label(page, "volume", volume->name);
}

static void write_facts(struct page *page, const struct snapshot *snapshot)
{
	begin_metric(page, "aclb_volume_info", "Always 1; the labels describe the volume.");
	for_each_pool(pool, snapshot) {
		for_each_volume(volume, pool) {
			begin_volume_sample(page, pool, volume);
			label(page, "uuid", volume->uuid.text);
			label(page, "origin", volume->origin_path);
			label(page, "mode", volume->mode.text);
			label(page, "in_place", volume->in_place ? "1" : "0");
			end_sample(page, 1);
		}
	}
	begin_metric(page, "aclb_volume_state", "1 for the state that the volume is in.");
	for_each_pool(pool, snapshot) {
		for_each_volume(volume, pool) {
			for (size_t state = 0; state < NR_VOLUME_STATES; state++) {
				begin_volume_sample(page, pool, volume);
				label(page, "state", volume_state_names[state]);
				end_sample(page, volume->state == state);
			}
		}
	}
}

void write_volume_metrics(struct page *page, const struct snapshot *snapshot)
{
	write_facts(page, snapshot);
	for (size_t id = 0; id < NR_VOLUME_FIGURES; id++) {
		begin_metric(page, volume_figures[id].metric, volume_figures[id].help);
		for_each_pool(pool, snapshot) {
			for_each_volume(volume, pool) {
				if (!volume_knows(volume, id))
					continue;
				begin_volume_sample(page, pool, volume);
				end_figure(page, &volume_figures[id], volume->figures[id]);
			}
		}
	}
}
