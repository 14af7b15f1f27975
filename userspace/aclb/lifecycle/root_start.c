// SPDX-License-Identifier: GPL-2.0-only
/*
 * A volume that the pool lacks is attached, but in writethrough.  This initramfs may be older
 * than the wish to undo that, and only the running system knows.
 */

#include <sys/sysmacros.h>

#include "absent.h"
#include "lib/device/module.h"
#include "root_start.h"

struct attempt {
	const struct root_entry *entry;
	struct start_options options;
	dev_t origin;
	struct scan scan;
	struct found_pool *found;	/* if the pool is stopped, and its SSDs agree */
	char *cause;			/* of a failure that has not been told */
};

static void attempt_free(struct attempt *attempt)
{
	scan_free(&attempt->scan);
	free(attempt->found);
	free(attempt->cause);
}

bool root_pool(struct running *pool, const struct root_entry *entry)
{
	struct text_list names __cleanup(text_list_clear) = running_names();

	for (size_t i = 0; i < names.count; i++) {
		if (!running_find(pool, names.texts[i]))
			continue;
		if (!strcmp(running_field(pool, "uuid").text, entry->pool_uuid))
			return true;
		running_close(pool);
	}
	return false;
}

bool root_volume_runs(const struct running *pool, const struct root_entry *entry)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	const struct volume *volume = volume_called(&list, entry->name);

	return volume && volume->device;
}

static bool attach(const struct running *pool, const struct attempt *attempt)
{
	char *sector_bytes __autofree =
		device_attribute(device_disk(attempt->origin), "queue/logical_block_size");
	char *options __autofree = text_of("mode writethrough sector_size %s", sector_bytes ?: "0");
	struct table_line line __cleanup(table_line_free) = {};
	struct volume_table table = {
		.sectors = device_sectors(attempt->origin),
		.pool = pool->mapping.device,
		.origin = attempt->origin,
		.options = options,
	};

	memcpy(table.name, attempt->entry->name, sizeof(table.name));
	line = volume_table_line(&table);
	return mapping_create(table.name, &line);
}

static bool start_volume(const struct running *pool, const struct attempt *attempt)
{
	struct sought_list absent __cleanup(sought_list_free) = absent_volumes(pool);
	const char *name = attempt->entry->name;

	if (root_volume_runs(pool, attempt->entry))
		return true;
	if (!start_is_free(name, attempt->origin))
		return false;
	for (size_t i = 0; i < absent.count; i++)
		if (!strcmp(absent.volumes[i].info.name, name))
			return absent_start_on(pool, &absent.volumes[i], attempt->origin,
					       &attempt->options);
	return attach(pool, attempt);
}

static enum start_outcome start_stopped_pool(struct attempt *attempt)
{
	struct found_pool *pool __autofree = allocate(sizeof(*pool));
	const struct scanned *member;

	scan_devices(&attempt->scan, NULL, 0);
	member = scan_member_of(&attempt->scan, attempt->entry->pool_uuid);
	if (!member)
		attempt->cause = text_of("none of its SSDs was found");
	if (!member || !gather_pool(pool, &attempt->scan, member, &attempt->cause))
		return START_LACKING;
	attempt->found = pool;
	pool = NULL;
	attempt->cause = module_obstacle();
	if (attempt->cause)
		return attempt->found->missing ? START_LACKING : START_FAILED;
	return start_pool(attempt->found, &attempt->scan, &attempt->options, &attempt->cause);
}

static enum start_outcome start_cached(struct attempt *attempt)
{
	struct running pool __cleanup(running_close) = {};
	enum start_outcome outcome;

	if (!root_pool(&pool, attempt->entry)) {
		outcome = start_stopped_pool(attempt);
		if (outcome != START_DONE)
			return outcome;
		free(attempt->found);
		attempt->found = NULL;
		if (!root_pool(&pool, attempt->entry))
			return START_FAILED;
	}
	return start_volume(&pool, attempt) ? START_DONE : START_FAILED;
}

/* Clean data counts too: it would be out of date afterwards, and samples might not show that. */
static bool holds_volume(const struct offline_pool *pool, const char *name)
{
	for (unsigned int i = 0; i < pool->nr_volumes; i++) {
		const struct offline_volume *volume = &pool->volumes[i];

		if (strcmp(volume->info.name, name) != 0)
			continue;
		for (unsigned int j = 0; j < pool->nr_ssds; j++)
			if (aclb_volume_set_has(&pool->ssds[j].slot_table.cached,
						volume->info.number))
				return true;
		/* A recovery that was cut short leaves it in use. */
		return volume->dirty_sectors || volume->info.in_use;
	}
	return false;
}

static bool origin_stands_alone(const struct attempt *attempt)
{
	struct offline_pool *pool;
	char *refusal __autofree = NULL;
	bool alone;

	if (!attempt->found || attempt->found->missing)
		return false;
	pool = open_found(&attempt->scan, attempt->entry->pool_uuid);
	refusal = offline_refusal(pool, false);
	alone = !refusal && !holds_volume(pool, attempt->entry->name);
	offline_close(pool);
	return alone;
}

static bool map_origin(const struct root_entry *entry, dev_t origin)
{
	char *path __autofree = device_path(origin);
	struct table_line line __cleanup(table_line_free) = {
		.sectors = device_sectors(origin),
		.type = "linear",
		.arguments = text_of("%u:%u 0", major(origin), minor(origin)),
	};

	if (!start_is_free(entry->name, origin) || !mapping_create(entry->name, &line))
		return false;
	printf(MAPPER "%s maps %s directly, with no cache.\n", entry->name, path);
	return true;
}

static void advise_recovery(const struct attempt *attempt, const char *origin)
{
	const struct pool_table *table = &attempt->found->table;

	fprintf(stderr, "Or write the SSDs' data to the disk, which needs no module:\n"
		"    aclb recover --origin %s --volume %s", origin, attempt->entry->name);
	for (unsigned int i = 0; i < table->nr_members; i++) {
		char *path __autofree = table->members[i] ? device_path(table->members[i]) : NULL;

		if (path)
			fprintf(stderr, " %s", path);
	}
	fputc('\n', stderr);
}

static void advise(const struct attempt *attempt)
{
	char *origin __autofree = device_path(attempt->origin);
	char *no_module __autofree = module_obstacle();

	fprintf(stderr, "\nThe boot has stopped, because %s may lack data that is on the SSDs.\n"
		"Do not mount it or run fsck on it.\n\n", origin);
	if (no_module)
		fputs("Restart, and choose another kernel in the boot menu.\n", stderr);
	else
		fputs("Mend the cause; 'aclb list' shows what has been found.\n", stderr);
	if (attempt->found)
		advise_recovery(attempt, origin);
	else if (attempt->scan.devices)
		fputs("If the SSDs are gone for good, 'aclb boot give-up' does without.\n",
		      stderr);
	fputs("Then 'exit' goes on with the boot.\n", stderr);
}

enum start_outcome root_start(const struct root_entry *entry, bool last_try)
{
	struct attempt attempt __cleanup(attempt_free) = {
		.entry = entry,
		.options = { .unattended = true, .degraded = last_try },
		.origin = root_find_origin(entry),
	};
	enum start_outcome outcome = START_LACKING;

	if (attempt.origin)
		outcome = start_cached(&attempt);
	else
		attempt.cause = text_of("its origin, %s, was not found", entry->origin);
	if (outcome == START_DONE || (outcome == START_LACKING && !last_try))
		return outcome;
	if (attempt.cause)
		complain("cannot start %s: %s", entry->name, attempt.cause);
	if (origin_stands_alone(&attempt) && map_origin(entry, attempt.origin))
		return START_DONE;
	if (attempt.origin)
		advise(&attempt);
	return START_FAILED;
}

bool root_give_up(const struct root_entry *entry)
{
	dev_t origin = root_find_origin(entry);

	if (!origin)
		return complain("the origin of %s, %s, was not found", entry->name, entry->origin);
	return map_origin(entry, origin);
}
