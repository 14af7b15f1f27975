// SPDX-License-Identifier: GPL-2.0-only
/* One small INI file for each pool. */

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "known.h"
#include "lib/util/file.h"
#include "lib/util/ini.h"
#include "probe.h"
#include "stack.h"

#define CONFIG_FOLDER	"/etc/aclb"
#define THIS_BOOT	"boot:"
#define A_POOL		"pool:"

/* How the labels that are true in this boot alone begin, for free(). */
static char *boot_prefix(void)
{
	char *boot __autofree = read_value("/proc/sys/kernel/random/boot_id");

	return text_of(THIS_BOOT "%s:", boot ? boot : "");
}

static void device_label(dev_t number, struct known_pool *known)
{
	char *label __autofree = device_identity(number);
	size_t length;

	if (!label) {
		char *prefix __autofree = boot_prefix();

		label = text_of("%s%u:%u", prefix, major(number), minor(number));
	}

	/* One word that fits a line; the checksum stands for what that changes. */
	length = strlen(label);
	snprintf(known->origin, sizeof(known->origin), "%.140s:%08x", label,
		 aclb_crc32c(U32_MAX, label, length));
	for (char *letter = known->origin; *letter; letter++)
		if (!isalnum((unsigned char)*letter) && !strchr("/:.-", *letter))
			*letter = '_';
}

/* A pool goes by its UUID, since any device can be given its name. */
static void origin_label(dev_t number, struct known_pool *known)
{
	struct running pool __cleanup(running_close) = {};

	if (!stack_pool_at(&pool, number)) {
		device_label(number, known);
		return;
	}
	snprintf(known->origin, sizeof(known->origin), A_POOL "%s",
		 running_field(&pool, "uuid").text);
}

bool known_lower_pool(const struct known_pool *known, struct words *uuid)
{
	return sscanf(known->origin, A_POOL "%36[0-9a-f-]", uuid->text) == 1;
}

bool origin_label_lasts(const struct known_pool *known)
{
	return *known->origin && !starts_with(known->origin, THIS_BOOT);
}

static void take_value(struct known_pool *known, const char *key, const char *value)
{
	if (!strcmp(key, "uuid"))
		snprintf(known->uuid, sizeof(known->uuid), "%s", value);
	else if (!strcmp(key, "origin"))
		snprintf(known->origin, sizeof(known->origin), "%s", value);
	else if (!strcmp(key, "origin_sectors"))
		known->origin_sectors = strtoull(value, NULL, 10);
	else if (!strcmp(key, "lookalikes"))
		known->lookalikes = strtoull(value, NULL, 10);
	else if (!strcmp(key, "events"))
		known->events = strtoull(value, NULL, 10);
}

/* Returns the number of the first line that makes no sense, or 0. */
static unsigned int take_lines(struct known_pool *known, FILE *file)
{
	char *text __autofree = NULL, key[32] = "";
	bool in_pool = false;
	size_t room;

	for (unsigned int number = 1; getline(&text, &room, file) >= 0; number++) {
		/* A value may be on the line below its key, indented. */
		bool below = *key && spaces_at(text) && !strchr(text, '=') &&
			     !strchr("[#;\r\n", text[spaces_at(text)]);
		char *whole __autofree = text_of("%s%s%.*s", below ? key : "", below ? "=" : "",
						 (int)strcspn(text, "\r\n"), text);
		struct aclb_refusal refusal;
		struct ini_line line;

		if (!ini_split(whole, false, &line, &refusal))
			return number;
		if (line.kind != LINE_BLANK)
			snprintf(key, sizeof(key), "%s", line.kind == LINE_KEY ? line.word : "");
		if (line.kind == LINE_SECTION)
			in_pool = !strcmp(line.word, "pool") && !*line.text;
		else if (line.kind == LINE_KEY && in_pool)
			take_value(known, key, unquote(line.text));
	}
	return 0;
}

static bool load_file(struct known_pool *known, const char *path)
{
	FILE *file = fopen(path, "re");
	unsigned int line;

	*known = (struct known_pool){};
	if (!file)
		return errno != ENOENT &&
		       complain("cannot read %s: %s; ignoring the file", path, strerror(errno));
	line = take_lines(known, file);
	fclose(file);
	if (line)
		return complain("%s, line %u: expected key = value; ignoring the file", path, line);
	return *known->uuid;
}

bool known_load(struct known_pool *known, const char *uuid)
{
	char *path __autofree = text_of(KNOWN_POOL_FOLDER "/%s.conf", uuid);

	return load_file(known, path);
}

bool known_descend(struct known_pool *known)
{
	struct known_pool lower;
	struct words uuid;

	if (!known_lower_pool(known, &uuid) || !known_load(&lower, uuid.text))
		return false;
	*known = lower;
	return true;
}

bool known_has_origin(const struct known_pool *known, dev_t device)
{
	struct known_pool seen;
	struct words lower;

	if (known_lower_pool(known, &lower))
		origin_label(device, &seen);
	else
		device_label(device, &seen);
	return !strcmp(known->origin, seen.origin);
}

bool is_lookalike(const struct known_pool *known, dev_t device)
{
	struct known_pool seen;

	device_label(device, &seen);
	return !origin_label_lasts(known) && !origin_label_lasts(&seen) &&
	       known->origin_sectors && known->origin_sectors == device_sectors(device);
}

u64 count_lookalikes(const struct known_pool *known)
{
	struct device_list all __cleanup(device_list_free) = devices_present();
	u64 found = 0;

	for (size_t i = 0; i < all.count; i++)
		found += is_lookalike(known, all.numbers[i]);
	return found;
}

static bool may_have_origin(const struct known_pool *known, dev_t device)
{
	char *prefix __autofree = boot_prefix();
	bool found_in_this_boot = starts_with(known->origin, prefix);

	return !found_in_this_boot && is_lookalike(known, device);
}

static bool search(struct known_pool *known, dev_t device,
		   bool (*matches)(const struct known_pool *known, dev_t device))
{
	struct text_list files __cleanup(text_list_clear) = glob_paths(KNOWN_POOL_FOLDER "/*.conf");

	for (size_t i = 0; i < files.count; i++)
		if (load_file(known, files.texts[i]) && matches(known, device))
			return true;
	return false;
}

bool known_by_origin(struct known_pool *known, dev_t origin)
{
	return search(known, origin, known_has_origin);
}

bool known_by_likeness(struct known_pool *known, dev_t device)
{
	return search(known, device, may_have_origin);
}

dev_t known_find_origin(const struct known_pool *known)
{
	struct device_list all __cleanup(device_list_free) = devices_present();

	for (size_t i = 0; i < all.count; i++)
		if (known_has_origin(known, all.numbers[i]))
			return all.numbers[i];
	return 0;
}

bool known_has_run(const char *uuid)
{
	return path_exists(RUN_FOLDER "/%s", uuid);
}

static void note_run(const char *uuid)
{
	char *path __autofree = text_of(RUN_FOLDER "/%s", uuid);
	int fd __cleanup(close_fd) = -1;

	mkdir(RUN_FOLDER, 0755);
	fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
	if (fd < 0)
		complain("cannot write %s: %s", path, strerror(errno));
}

static void announce_lookalikes(const struct known_pool *known)
{
	struct device_list all __cleanup(device_list_free) = devices_present();

	for (size_t i = 0; i < all.count; i++)
		if (is_lookalike(known, all.numbers[i]))
			device_announce(all.numbers[i]);
}

/* udev is to hide the pool's devices, and to let go of those that it only suspected. */
static void announce(const struct running *pool, const struct known_pool *known)
{
	device_announce(pool->table.origin);
	for (unsigned int i = 0; i < pool->table.nr_members; i++)
		if (pool->table.members[i])
			device_announce(pool->table.members[i]);
	announce_lookalikes(known);
}

/* The last member to be written is the one that is furthest behind. */
static u64 events_reached(const struct running *pool)
{
	struct field letters = running_field(pool, "members");
	struct superblocks supers;
	u64 events = 0;

	for (unsigned int i = pool->table.nr_members; i-- && !events;) {
		char *path __autofree = NULL;

		if (!strchr("ADE", letters.text[i]))
			continue;
		path = device_path(pool->table.members[i]);
		if (peek_superblocks(path, &supers))
			events = supers.best.events;
	}
	return events;
}

const char *known_stale_cause(const struct aclb_super *newest, bool missing)
{
	struct known_pool known;

	if (!known_load(&known, uuid_words(newest->pool_uuid).text) ||
	    newest->events >= known.events)
		return NULL;
	if (known_is_retired(&known))
		return "the pool has since been detached";
	return missing ? "those that ran last are missing" :
			 "the pool has since run, or been recovered, from copies of them";
}

bool known_save(const struct known_pool *known)
{
	char *path __autofree = text_of(KNOWN_POOL_FOLDER "/%s.conf", known->uuid);
	char *text __autofree = text_of("# Written by aclb, to find this pool's origin at boot.\n"
					"[pool]\nuuid = %s\norigin = %s\norigin_sectors = %llu\n"
					"lookalikes = %llu\nevents = %llu\n",
					known->uuid, known->origin, known->origin_sectors,
					known->lookalikes, known->events);

	mkdir(CONFIG_FOLDER, 0755);
	mkdir(KNOWN_POOL_FOLDER, 0755);
	return replace_file(path, text) || complain("cannot write %s: %s", path, strerror(errno));
}

void known_remember(const struct running *pool)
{
	struct known_pool known = { .origin_sectors = device_sectors(pool->table.origin) };
	struct known_pool before;
	bool is_news;

	snprintf(known.uuid, sizeof(known.uuid), "%.36s", running_field(pool, "uuid").text);
	/* First, because the record is what lets udev start a pool. */
	note_run(known.uuid);
	origin_label(pool->table.origin, &known);
	known.lookalikes = count_lookalikes(&known);
	known.events = events_reached(pool);
	is_news = !known_load(&before, known.uuid) || strcmp(before.origin, known.origin) != 0;
	if (!known_save(&known))
		complain("so at boot the origin of %s may be exposed", pool->name);
	else if (is_news)
		announce(pool, &known);
}

void known_forget(const char *uuid)
{
	char *path __autofree = text_of(KNOWN_POOL_FOLDER "/%s.conf", uuid);

	if (!remove_file(path))
		complain("cannot remove %s: %s", path, strerror(errno));
}

void known_retire(const char *uuid)
{
	struct known_pool known = { .events = U64_MAX };

	snprintf(known.uuid, sizeof(known.uuid), "%.36s", uuid);
	if (!known_save(&known))
		known_forget(uuid);
}

bool known_is_retired(const struct known_pool *known)
{
	return known->events == U64_MAX;
}

void known_give_up(const struct known_pool *known)
{
	dev_t origin = known_find_origin(known);

	known_forget(known->uuid);
	if (origin)
		device_announce(origin);
	announce_lookalikes(known);
}
