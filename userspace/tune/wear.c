// SPDX-License-Identifier: GPL-2.0-only
/*
 * The module models wear from what it writes.  It knows nothing of a drive's
 * earlier life or of its other users, so where the drive keeps count, that replaces
 * the model.  Between polls the module adds its own estimate, for which it is given
 * the drive's endurance and write amplification.
 */

#include "format/layout.h"
#include "lib/device/device.h"
#include "steer.h"
#include "wear_drive.h"
#include "wear_file.h"

/* Wear is slow, and some drives pause their I/O to answer. */
#define POLL_SECONDS	3600

struct gauge {
	double due;
	u64 endurance_bytes;	/* the scale of the last poll */
	char *said;		/* about that poll */
	bool lacks_ocp;
};

struct gauges {
	struct wear_file file;
	struct gauge members[ACLB_MAX_MEMBERS];
};

/* Whether @text, which this takes over, differs from what the last poll had to say. */
static bool is_news(struct gauge *gauge, char *text)
{
	bool news = !gauge->said || strcmp(gauge->said, text) != 0;

	free(gauge->said);
	gauge->said = text;
	return news;
}

static bool read_settings(const struct steered *pool, unsigned int index,
			  struct wear_settings *settings)
{
	for (unsigned int id = 0; id < NR_WEAR_SETTINGS; id++) {
		char *key __autofree = text_of("member.%u.%s", index, wear_setting_names[id]);
		char *value __autofree = key_read(&pool->running, key);

		if (!value)
			return false;
		settings->value[id] = strtod(value, NULL);
		settings->pinned[id] = steer_is_pinned(pool, key);
	}
	return true;
}

static void fit_settings(struct gauges *gauges, struct steered *pool, unsigned int index,
			 const struct health *health)
{
	dev_t device = pool->interval.pool->members[index].device;
	struct wear_memory memory = wear_file_recall(&gauges->file, device);
	struct wear_settings settings;
	struct wear_order order;

	if (!read_settings(pool, index, &settings))
		return;
	order = wear_fit(&memory, &settings, health, device_sectors(device) * ACLB_SECTOR_BYTES);
	for (unsigned int id = 0; id < NR_WEAR_SETTINGS; id++) {
		char *words __autofree = text_of("set %s %.10g", wear_setting_names[id],
						 order.value[id]);

		if (!order.reason[id] || !steer_member(pool, device, words, order.reason[id]))
			continue;
		memory.given[id] = order.value[id];
		if (id == ENDURANCE_GB)
			gauges->members[index].endurance_bytes = (u64)(order.value[id] * GB);
	}
	wear_file_note(&gauges->file, pool, device, &memory);
}

static void poll_member(struct gauges *gauges, struct steered *pool, unsigned int index, dev_t disk)
{
	dev_t device = pool->interval.pool->members[index].device;
	char *path __autofree = device_path(disk), *message __autofree = NULL;
	struct gauge *gauge = &gauges->members[index];
	struct health health = {};
	const char *failure = drive_ask(disk, &gauge->lacks_ocp, &health);
	bool news;

	if (!failure)
		fit_settings(gauges, pool, index, &health);
	if (!failure && !health_is_reported(&health))
		failure = "it reports no use";
	if (failure) {
		if (is_news(gauge, text_of("no health data from %s: %s", path, failure)))
			steer_log(pool, "member %u keeps its modelled wear: %s", index,
				  gauge->said);
		return;
	}
	news = is_news(gauge, text_of("%s has used %u%% of its life", path, health.percent_used));
	message = text_of("wear %llu",
			  health_wear_bytes(&health, device_sectors(device) * ACLB_SECTOR_BYTES,
					    gauge->endurance_bytes));
	steer_member(pool, device, message, news ? gauge->said : NULL);
}

static void *begin(struct steered *pool)
{
	struct gauges *gauges = allocate(sizeof(*gauges));

	wear_file_open(&gauges->file, pool);
	return gauges;
}

static void act(void *state, struct steered *pool)
{
	struct gauges *gauges = state;

	for (unsigned int i = 0; i < pool->interval.pool->nr_members; i++) {
		const struct member_snapshot *member = &pool->interval.pool->members[i];
		u64 endurance_bytes = member->figures[MEMBER_ENDURANCE_BYTES];
		struct gauge *gauge = &gauges->members[i];
		dev_t disk;

		if (member->state != ACTIVE || !member->measured ||
		    (now() < gauge->due && endurance_bytes == gauge->endurance_bytes))
			continue;
		gauge->due = now() + POLL_SECONDS;
		gauge->endurance_bytes = endurance_bytes;
		disk = namespace_beneath(member->device);
		if (disk)
			poll_member(gauges, pool, i, disk);
	}
}

static void end(void *state, struct steered *pool, bool there)
{
	struct gauges *gauges = state;

	(void)pool;
	(void)there;
	for (unsigned int i = 0; i < ACLB_MAX_MEMBERS; i++)
		free(gauges->members[i].said);
	wear_file_close(&gauges->file);
	free(gauges);
}

const struct duty wear_duty = { .begin = begin, .act = act, .end = end };
