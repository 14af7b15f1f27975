// SPDX-License-Identifier: GPL-2.0-only
/* One small INI file for each pool. */

#include <ctype.h>
#include <errno.h>
#include <glob.h>
#include <ini.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "atomic_file.h"
#include "known.h"
#include "ondisk.h"

#define CONFIG_FOLDER	"/etc/aclb"
#define POOL_FOLDER	CONFIG_FOLDER "/pools"
#define THIS_BOOT	"boot:"

void origin_label(dev_t number, struct known_pool *known)
{
	char *label = device_identity(number);
	size_t length;

	if (!label) {
		char *boot = read_value("/proc/sys/kernel/random/boot_id");

		label = text_of(THIS_BOOT "%s:%u:%u", boot ? boot : "", major(number),
				minor(number));
		free(boot);
	}

	/* One word that fits a line; the checksum stands for what that changes. */
	length = strlen(label);
	snprintf(known->origin, sizeof(known->origin), "%.140s:%08x", label,
		 aclb_crc32c(U32_MAX, label, length));
	for (char *letter = known->origin; *letter; letter++)
		if (!isalnum((unsigned char)*letter) && !strchr("/:.-", *letter))
			*letter = '_';
	free(label);
}

bool origin_label_lasts(const struct known_pool *known)
{
	return *known->origin && strncmp(known->origin, THIS_BOOT, strlen(THIS_BOOT)) != 0;
}

static int take_value(void *context, const char *section, const char *key, const char *value)
{
	struct known_pool *known = context;

	if (strcmp(section, "pool") != 0)
		return true;
	if (!strcmp(key, "uuid"))
		snprintf(known->uuid, sizeof(known->uuid), "%s", value);
	else if (!strcmp(key, "origin"))
		snprintf(known->origin, sizeof(known->origin), "%s", value);
	else if (!strcmp(key, "events"))
		known->events = strtoull(value, NULL, 10);
	return true;
}

static bool load_file(struct known_pool *known, const char *path)
{
	int line;

	*known = (struct known_pool){};
	line = ini_parse(path, take_value, known);
	if (line > 0)
		complain("%s, line %d: expected key = value; ignoring the file", path, line);
	return !line && *known->uuid;
}

bool known_load(struct known_pool *known, const char *uuid)
{
	char *path = text_of(POOL_FOLDER "/%s.conf", uuid);
	bool found = load_file(known, path);

	free(path);
	return found;
}

bool known_by_origin(struct known_pool *known, dev_t origin)
{
	struct known_pool wanted;
	bool found = false;
	glob_t files;

	if (glob(POOL_FOLDER "/*.conf", 0, NULL, &files))
		return false;
	origin_label(origin, &wanted);
	for (size_t i = 0; i < files.gl_pathc && !found; i++)
		found = load_file(known, files.gl_pathv[i]) && !strcmp(known->origin, wanted.origin);
	globfree(&files);
	return found;
}

/* The last member to be written is the one that is furthest behind. */
static u64 events_reached(const struct running *pool)
{
	struct field letters = running_field(pool, "members");
	struct superblocks supers;
	u64 events = 0;

	for (unsigned int i = pool->table.nr_members; i-- && !events;) {
		struct device device;
		char *path;

		if (!strchr("ADE", letters.text[i]))
			continue;
		path = device_path(pool->table.members[i]);
		if (device_open(&device, path, DEVICE_PEEK) &&
		    read_superblocks(&device, &supers, NULL))
			events = supers.best.events;
		device_close(&device);
		free(path);
	}
	return events;
}

void known_remember(const struct running *pool)
{
	struct field uuid = running_field(pool, "uuid");
	char *path = text_of(POOL_FOLDER "/%s.conf", uuid.text), *text;
	struct known_pool known;

	origin_label(pool->table.origin, &known);
	text = text_of("# Written by aclb, to find this pool's origin at boot.\n"
		       "[pool]\nuuid = %s\norigin = %s\nevents = %llu\n",
		       uuid.text, known.origin, events_reached(pool));
	mkdir(CONFIG_FOLDER, 0755);
	mkdir(POOL_FOLDER, 0755);
	if (!replace_file(path, text))
		complain("cannot write %s (%s), so the origin of %s will be known by its data alone",
			 path, strerror(errno), pool->name);
	free(text);
	free(path);
}

void known_forget(const char *uuid)
{
	char *path = text_of(POOL_FOLDER "/%s.conf", uuid);

	if (!access(path, F_OK) && unlink(path))
		complain("cannot remove %s: %s", path, strerror(errno));
	free(path);
}
