// SPDX-License-Identifier: GPL-2.0-only
/* aclb list */

#include "aclb/offline/discover.h"
#include "commands.h"
#include "config/settings.h"
#include "lib/pool/volumes.h"
#include "lib/util/json_put.h"
#include "lib/util/user_text.h"

#define NAME_COLUMNS	24

struct entry {
	const char *name;
	const char *uuid;
	bool running;
	u64 format;
	const struct pool_table *table;
	char *problem;			/* why the figures may be short, or NULL */
	struct volume_list volumes;
};

static void entry_free(struct entry *entry)
{
	free(entry->problem);
	volume_list_free(&entry->volumes);
}

static u64 dirty_bytes_of(const struct entry *pool)
{
	u64 bytes = 0;

	for (size_t i = 0; i < pool->volumes.count; i++)
		bytes += pool->volumes.volumes[i].dirty_bytes;
	return bytes;
}

static const char *title_of(const struct entry *pool, const struct volume *volume)
{
	return volume_is_first(volume) ? pool->name : volume->name;
}

/* For free(); NULL if @device is 0. */
static char *path_of(dev_t device)
{
	return device ? device_path(device) : NULL;
}

static void print_pool(const struct entry *pool)
{
	printf("%s: %s, format %llu, %s of dirty data\n  UUID %s\n  SSDs",
	       fitted(pool->name, ACLB_POOL_NAME_BYTES).text, pool->running ? "running" : "stopped",
	       pool->format, in_bytes(dirty_bytes_of(pool)).text, pool->uuid);
	for (unsigned int i = 0; i < pool->table->nr_members; i++) {
		char *path __autofree = path_of(pool->table->members[i]);

		printf(" %s", path ?: "(missing)");
	}
	putchar('\n');
	if (pool->problem)
		printf("  It may hold more: %s.\n", pool->problem);
	if (pool->volumes.count)
		printf("  %-*s %-9s %-12s %9s %9s  %s\n", NAME_COLUMNS, "VOLUME", "STATE", "MODE",
		       "SIZE", "DIRTY", "ORIGIN");
	for (size_t i = 0; i < pool->volumes.count; i++) {
		const struct volume *volume = &pool->volumes.volumes[i];
		char *origin __autofree = path_of(volume->origin);

		printf("  %s %-9s %-12s %9s %9s  %s\n",
		       padded(title_of(pool, volume), NAME_COLUMNS).text, volume->state.text,
		       *volume->mode.text ? volume->mode.text : "-",
		       in_bytes(volume->sectors * ACLB_SECTOR_BYTES).text,
		       in_bytes(volume->dirty_bytes).text, origin ?: "-");
	}
}

static void put_path(json_object *object, const char *key, dev_t device)
{
	char *path __autofree = path_of(device);

	put_text(object, key, path);
}

static void put_pool(json_object *object, const struct entry *pool)
{
	json_object *members, *volumes;

	put_text(object, "name", pool->name);
	put_text(object, "uuid", pool->uuid);
	put_text(object, "state", pool->running ? "running" : "stopped");
	put_number(object, "format", pool->format, true);
	put_number(object, "dirty_bytes", dirty_bytes_of(pool), true);
	put_text(object, "problem", pool->problem);
	members = put_array(object, "members");
	for (unsigned int i = 0; i < pool->table->nr_members; i++)
		put_path(append_object(members), "device", pool->table->members[i]);
	volumes = put_array(object, "volumes");
	for (size_t i = 0; i < pool->volumes.count; i++) {
		const struct volume *volume = &pool->volumes.volumes[i];
		json_object *item = append_object(volumes);

		put_text(item, "name", title_of(pool, volume));
		put_text(item, "uuid", volume->uuid.text);
		put_text(item, "state", volume->state.text);
		put_text(item, "mode", volume->mode.text);
		put_number(item, "size_bytes", volume->sectors * ACLB_SECTOR_BYTES, true);
		put_number(item, "dirty_bytes", volume->dirty_bytes, true);
		put_path(item, "device", volume->device);
		put_path(item, "origin", volume->origin);
	}
}

struct listing {
	json_object *pools;	/* NULL for text */
	unsigned int count;
};

static void show(struct listing *listing, const struct entry *pool)
{
	if (listing->pools) {
		put_pool(append_object(listing->pools), pool);
	} else {
		fputs(listing->count ? "\n" : "", stdout);
		print_pool(pool);
	}
	listing->count++;
}

static void show_running(struct listing *listing, const char *name)
{
	struct running pool __cleanup(running_close) = {};
	struct entry entry __cleanup(entry_free) = { .name = name, .running = true };
	struct field uuid;

	if (!running_find(&pool, name))
		return;
	uuid = running_field(&pool, "uuid");
	entry.uuid = uuid.text;
	entry.format = running_number(&pool, "format") ?: 1;
	entry.table = &pool.table;
	entry.volumes = volumes_of(&pool);
	show(listing, &entry);
}

/* The first volume's mode is among the saved settings, which only the module reads. */
static struct volume describe_stopped(const struct offline_pool *pool,
				      const struct offline_volume *offline)
{
	struct volume volume = {
		.state = { "stopped" },
		.sectors = offline->info.sectors,
		.dirty_bytes = offline->dirty_sectors * ACLB_SECTOR_BYTES,
	};
	struct known_pool known;
	bool first;

	memcpy(volume.name, offline->info.name, sizeof(volume.name));
	first = volume_is_first(&volume);
	snprintf(volume.uuid.text, sizeof(volume.uuid.text), "%s",
		 uuid_words(first ? pool->roster.newest->pool_uuid : offline->info.uuid).text);
	if (!first)
		snprintf(volume.mode.text, sizeof(volume.mode.text), "%s",
			 aclb_mode_name(offline->info.mode));
	if (known_load(&known, volume.uuid.text))
		volume.origin = known_find_origin(&known);
	return volume;
}

static void show_stopped(struct listing *listing, const struct scan *scan,
			 const struct scanned *first)
{
	struct entry entry __cleanup(entry_free) = {};
	struct offline_pool *offline;
	struct found_pool found;
	char *cause __autofree = NULL;

	gather_pool(&found, scan, first, &cause);
	if (running_exists(found.uuid.text))
		return;
	offline = open_found(scan, found.uuid.text);
	entry = (struct entry){
		.name = found.newest.name,
		.uuid = found.uuid.text,
		.format = found.newest.format,
		.table = &found.table,
		.problem = offline_refusal(offline, false),
		.volumes = {
			.count = offline->nr_volumes,
			.volumes = allocate(offline->nr_volumes * sizeof(struct volume)),
		},
	};
	for (size_t i = 0; i < entry.volumes.count; i++)
		entry.volumes.volumes[i] = describe_stopped(offline, &offline->volumes[i]);
	offline_close(offline);
	show(listing, &entry);
}

static int list(int argc, char **argv)
{
	static const struct option options[] = { { "json", no_argument, NULL, 'j' }, {} };
	struct text_list names __cleanup(text_list_clear) = {};
	struct scan scan __cleanup(scan_free) = {};
	struct listing listing = {};
	json_object *root = NULL;
	bool json = false;

	while (next_option(argc, argv, options) != -1)
		json = true;
	expect_arguments(argc, 0, 0);
	if (json) {
		root = made(json_object_new_object());
		listing.pools = put_array(root, "pools");
	}

	names = running_names();
	for (size_t i = 0; i < names.count; i++)
		show_running(&listing, names.texts[i]);
	scan_devices(&scan, NULL, 0);
	for (size_t i = 0; i < scan.count; i++) {
		if (scan.devices[i].silent)
			complain("%s does not answer", scan.devices[i].path);
		if (leads_a_pool(&scan, i))
			show_stopped(&listing, &scan, &scan.devices[i]);
	}
	if (json)
		print_json(root);
	else if (!listing.count)
		puts("There is no pool, running or stopped.");
	return EXIT_SUCCESS;
}

const struct command list_command = {
	.name = "list",
	.arguments = "[--json]",
	.summary = "show the running and the stopped pools, and their volumes",
	.help = "Stopped pools are found on their SSDs, and their dirty data is counted there. A\n"
		"volume is absent if its pool runs and it does not.\n\n"
		"  --json   for scripts\n\n"
		"Example:\n"
		"  aclb list\n",
	.run = list,
};
