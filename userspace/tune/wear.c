// SPDX-License-Identifier: GPL-2.0-only
/*
 * The module models wear from what it writes.  It knows nothing of a drive's
 * earlier life or of its other users, so where the drive keeps count, that replaces
 * the model.  Between polls the module adds its own estimate.
 */

#include <errno.h>
#include <fcntl.h>
#include <libnvme.h>

#include "format/layout.h"
#include "lib/device/layers.h"
#include "steer.h"
#include "wear_health.h"

/* Wear is slow, and some drives pause their I/O to answer. */
#define POLL_SECONDS	3600

struct gauge {
	double due;
	u64 endurance_bytes;	/* the scale of the last poll */
	char *said;		/* about that poll */
};

/* Down through each dm or md device that is made of just one other. */
static dev_t disk_beneath(dev_t device)
{
	struct device_list parts;

	do {
		parts = layer_below(device, false);
		if (parts.count == 1)
			device = parts.numbers[0];
		device_list_free(&parts);
	} while (parts.count == 1);
	return device_disk(device);
}

/* Returns NULL, or why it failed. */
static const char *ask(const char *path, u64 namespace_bytes, struct health *health)
{
	struct nvme_smart_log *log __autofree = device_buffer(sizeof(*log));
	struct nvme_id_ctrl *controller __autofree = device_buffer(sizeof(*controller));
	int fd __cleanup(close_fd) = open(path, O_RDONLY | O_CLOEXEC), status = -1;

	if (fd >= 0)
		status = nvme_identify_ctrl(fd, controller);
	/* "true" leaves a pending health warning for whoever watches for those. */
	if (!status)
		status = nvme_get_log_smart(fd, NVME_NSID_ALL, true, log);
	if (status)
		return status < 0 ? strerror(errno) : nvme_status_to_string(status, false);
	*health = health_of(log, controller->tnvmcap, namespace_bytes);
	return NULL;
}

/* Whether @text, which this takes over, differs from what the last poll had to say. */
static bool is_news(struct gauge *gauge, char *text)
{
	bool news = !gauge->said || strcmp(gauge->said, text) != 0;

	free(gauge->said);
	gauge->said = text;
	return news;
}

static void poll_member(struct gauge *gauge, struct steered *pool, unsigned int index, dev_t disk)
{
	dev_t device = pool->interval.pool->members[index].device;
	char *path __autofree = device_path(disk), *message __autofree = NULL;
	struct health health = {};
	const char *failure = ask(path, device_sectors(disk) * ACLB_SECTOR_BYTES, &health);
	bool news;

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
	(void)pool;
	return allocate(ACLB_MAX_MEMBERS * sizeof(struct gauge));
}

static void act(void *state, struct steered *pool)
{
	for (unsigned int i = 0; i < pool->interval.pool->nr_members; i++) {
		const struct member_snapshot *member = &pool->interval.pool->members[i];
		u64 endurance_bytes = member->figures[MEMBER_ENDURANCE_BYTES];
		struct gauge *gauge = (struct gauge *)state + i;
		dev_t disk;

		if (member->state != ACTIVE || !member->measured ||
		    (now() < gauge->due && endurance_bytes == gauge->endurance_bytes))
			continue;
		gauge->due = now() + POLL_SECONDS;
		gauge->endurance_bytes = endurance_bytes;
		disk = disk_beneath(member->device);
		if (device_has(disk, "nsid"))
			poll_member(gauge, pool, i, disk);
	}
}

static void end(void *state, struct steered *pool, bool there)
{
	struct gauge *gauges = state;

	(void)pool;
	(void)there;
	for (unsigned int i = 0; i < ACLB_MAX_MEMBERS; i++)
		free(gauges[i].said);
	free(gauges);
}

const struct duty wear_duty = { .begin = begin, .act = act, .end = end };
