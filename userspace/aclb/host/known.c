// SPDX-License-Identifier: GPL-2.0-only
/* One small INI file for each pool, and for each volume but the first. */

#include <errno.h>
#include <sys/stat.h>

#include "known.h"
#include "lib/device/device.h"
#include "lib/util/file.h"
#include "lib/util/ini.h"
#include "witness.h"

#define CONFIG_FOLDER	"/etc/aclb"

void known_set_origin(struct known_pool *known, dev_t origin)
{
	struct label label = label_of_origin(origin);

	memcpy(known->origin, label.text, LABEL_BYTES);
	known->diskseq = label.diskseq;
	known->origin_sectors = device_sectors(origin);
	known->lookalikes = origin_label_lasts(known) ? 0 : count_lookalikes(known);
}

bool known_lower_pool(const struct known_pool *known, struct words *uuid)
{
	return label_names_volume(known->origin, uuid);
}

bool origin_label_lasts(const struct known_pool *known)
{
	return label_lasts(known->origin);
}

static void take_value(struct known_pool *known, const char *key, const char *value)
{
	if (!strcmp(key, "uuid"))
		snprintf(known->uuid, sizeof(known->uuid), "%s", value);
	else if (!strcmp(key, "pool"))
		snprintf(known->pool, sizeof(known->pool), "%s", value);
	else if (!strcmp(key, "origin"))
		snprintf(known->origin, sizeof(known->origin), "%s", value);
	else if (!strcmp(key, "origin_sectors"))
		known->origin_sectors = strtoull(value, NULL, 10);
	else if (!strcmp(key, "diskseq"))
		known->diskseq = strtoull(value, NULL, 10);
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

static const char *pool_of(const struct known_pool *known)
{
	return *known->pool ? known->pool : known->uuid;
}

struct words known_pool_of(const char *uuid)
{
	struct known_pool known;

	return words_of("%s", known_load(&known, uuid) ? pool_of(&known) : uuid);
}

struct known_list known_of_pool(const char *uuid)
{
	struct text_list files __cleanup(text_list_clear) = glob_paths(KNOWN_POOL_FOLDER "/*.conf");
	struct known_list list = { .records = allocate(files.count * sizeof(*list.records)) };

	for (size_t i = 0; i < files.count; i++) {
		struct known_pool *known = &list.records[list.count];

		list.count += load_file(known, files.texts[i]) &&
			      (!uuid || !strcmp(pool_of(known), uuid));
	}
	return list;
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

bool known_has_labelled(const struct known_pool *known, dev_t device, const struct label *label)
{
	struct words lower;
	struct label seen = known_lower_pool(known, &lower) ? label_of_origin(device) : *label;

	return !strcmp(known->origin, seen.text) &&
	       (!known->diskseq || known->diskseq == seen.diskseq);
}

bool known_has_origin(const struct known_pool *known, dev_t device)
{
	struct label label = label_of(device);

	return known_has_labelled(known, device, &label);
}

bool is_lookalike(const struct known_pool *known, dev_t device)
{
	return !origin_label_lasts(known) && known->origin_sectors &&
	       known->origin_sectors == device_sectors(device) &&
	       !label_lasts(label_of(device).text);
}

u64 count_lookalikes(const struct known_pool *known)
{
	struct device_list all __cleanup(device_list_free) = devices_present();
	u64 found = 0;

	for (size_t i = 0; i < all.count; i++)
		found += is_lookalike(known, all.numbers[i]);
	return found;
}

u64 known_count_alike(const struct known_pool *known)
{
	struct known_list list __cleanup(known_list_free) = known_of_pool(pool_of(known));
	u64 found = 0;

	for (size_t i = 0; i < list.count; i++)
		found += !origin_label_lasts(&list.records[i]) &&
			 list.records[i].origin_sectors == known->origin_sectors;
	return found;
}

bool known_by_origin(struct known_pool *known, dev_t origin)
{
	struct known_list all __cleanup(known_list_free) = known_of_pool(NULL);
	struct label label = label_of(origin);

	for (size_t i = 0; i < all.count; i++) {
		*known = all.records[i];
		if (known_has_labelled(known, origin, &label))
			return true;
	}
	return false;
}

bool known_by_likeness(struct known_pool *known, dev_t device)
{
	struct known_list all __cleanup(known_list_free) = known_of_pool(NULL);

	for (size_t i = 0; i < all.count; i++) {
		*known = all.records[i];
		if (is_lookalike(known, device) && !label_is_of_this_boot(known->origin))
			return true;
	}
	return false;
}

bool known_above(struct known_pool *known, const char *uuid)
{
	struct known_list all __cleanup(known_list_free) = known_of_pool(NULL);
	struct words lower;

	for (size_t i = 0; i < all.count; i++) {
		*known = all.records[i];
		if (known_lower_pool(known, &lower) && !strcmp(lower.text, uuid))
			return true;
	}
	return false;
}

dev_t known_find_origin(const struct known_pool *known)
{
	struct device_list all __cleanup(device_list_free) = devices_present();

	for (size_t i = 0; i < all.count; i++)
		if (known_has_origin(known, all.numbers[i]))
			return all.numbers[i];
	return 0;
}

const char *known_stale_cause(const struct aclb_super *newest, bool missing)
{
	struct known_pool known;

	if (!known_load(&known, uuid_words(newest->pool_uuid).text))
		return NULL;
	/* The members get each higher number first, so a cut can only leave the witness behind. */
	if (newest->events >= known.events)
		return newest->witnessed && witness_number(newest) > newest->witnessed ?
		       "the witness shows that the pool went on without them" : NULL;
	if (known_is_retired(&known))
		return "the pool has since been detached";
	return missing ? "those that ran last are missing" :
			 "the pool has since run, or been recovered, from copies of them";
}

static char *record_text(const struct known_pool *known)
{
	char *own __autofree = *known->pool ? text_of("pool = %s", known->pool) :
					      text_of("events = %llu", known->events);

	return text_of("# Written by aclb, to find this %s's origin at boot.\n"
		       "[pool]\nuuid = %s\norigin = %s\norigin_sectors = %llu\n"
		       "diskseq = %llu\nlookalikes = %llu\n%s\n", *known->pool ? "volume" : "pool",
		       known->uuid, known->origin, known->origin_sectors, known->diskseq,
		       known->lookalikes, own);
}

bool known_is_same(const struct known_pool *a, const struct known_pool *b)
{
	char *one __autofree = record_text(a), *other __autofree = record_text(b);

	return !strcmp(one, other);
}

void known_make_folder(void)
{
	mkdir(CONFIG_FOLDER, 0755);
	mkdir(KNOWN_POOL_FOLDER, 0755);
}

bool known_save(const struct known_pool *known)
{
	char *path __autofree = text_of(KNOWN_POOL_FOLDER "/%s.conf", known->uuid);
	char *text __autofree = record_text(known);

	known_make_folder();
	return replace_file(path, text) || complain("cannot write %s: %s", path, strerror(errno));
}

void known_forget(const char *uuid)
{
	char *path __autofree = text_of(KNOWN_POOL_FOLDER "/%s.conf", uuid);

	witness_remove(uuid);
	if (!remove_file(path))
		complain("cannot remove %s: %s", path, strerror(errno));
}

void known_retire(const char *uuid)
{
	struct known_pool known = { .events = U64_MAX };

	snprintf(known.uuid, sizeof(known.uuid), "%.36s", uuid);
	witness_remove(uuid);
	if (!known_save(&known))
		known_forget(uuid);
}

bool known_is_retired(const struct known_pool *known)
{
	return known->events == U64_MAX;
}
