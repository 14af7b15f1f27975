// SPDX-License-Identifier: GPL-2.0-only
/* The module reads and flushes an origin to start its volume, so each start is an errand. */

#include "absent.h"
#include "aclb/host/errands.h"

#define START_PATIENCE_SECONDS	(3 * READ_PATIENCE_SECONDS)

static struct directory directory_of(const struct running *pool)
{
	struct field letters = running_field(pool, "members");
	struct directory directory = {};

	for (unsigned int i = 0; i < pool->table.nr_members && !directory.count; i++) {
		char *path __autofree = NULL;

		if (!strchr("ADE", letters.text[i]))
			continue;
		path = device_path(pool->table.members[i]);
		directory_free(&directory);
		directory = peek_directory(path);
	}
	return directory;
}

static bool is_absent(const struct volume *volume)
{
	return volume && !volume->device && !volume->in_place;
}

struct sought_list absent_volumes(const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = {};
	struct directory directory __cleanup(directory_free) = {};
	struct sought_list absent = {};

	if (!running_number(pool, "absent"))
		return absent;
	list = volumes_of(pool);
	directory = directory_of(pool);
	if (!directory.count)
		complain("no member of %s can say what its absent volumes are", pool->name);
	absent.volumes = allocate(directory.count * sizeof(*absent.volumes));
	for (size_t i = 0; i < directory.count; i++) {
		const struct volume *volume = volume_called(&list, directory.volumes[i].name);

		if (!is_absent(volume))
			continue;
		absent.volumes[absent.count++] = (struct sought){
			.info = directory.volumes[i],
			.uuid = words_of("%s", volume->uuid.text),
			.pool_uuid = words_of("%s", running_field(pool, "uuid").text),
			.cache_sectors = running_number(pool, "size_bytes") / ACLB_SECTOR_BYTES,
			.dirty = volume_owed_bytes(volume),
		};
	}
	return absent;
}

const char *absent_title(const struct running *pool, const struct sought *volume)
{
	return sought_is_first(volume) ? pool->name : volume->info.name;
}

static bool start_first(const struct running *pool, const struct sought *volume, dev_t origin,
			const char *options, bool hidden)
{
	struct table_line line __cleanup(table_line_free) = {};
	struct pool_table table = pool->table;

	table.sectors = volume->info.sectors;
	table.origin = origin;
	table.options = options;
	line = pool_table_line(&table);
	line.hidden = hidden;
	return mapping_reload(pool->name, &line);
}

bool absent_start_on(const struct running *pool, const struct sought *volume, dev_t origin,
		     const struct start_options *options)
{
	struct table_line line __cleanup(table_line_free) = {};
	struct volume_table table = {
		.sectors = volume->info.sectors,
		.pool = pool->mapping.device,
		.origin = origin,
		.options = options->accept_origin ? "accept_origin 1" : NULL,
	};

	if (sought_is_first(volume))
		return start_first(pool, volume, origin, table.options, options->in_passing);
	memcpy(table.name, volume->info.name, sizeof(table.name));
	if (mapping_device(table.name))
		return complain("cannot start %s: another device has that name", table.name);
	line = volume_table_line(&table);
	line.hidden = options->in_passing;
	return mapping_create(table.name, &line);
}

struct round {
	const struct running *pool;
	const struct sought_list *absent;
	const struct start_options *options;
	struct errands errands;
	size_t *positions;	/* in @absent, of each errand's volume */
};

enum attempt { UNANSWERED, UNREADABLE, REFUSED, STARTED };

/* What the operator says of an origin is about the first volume's. */
static struct start_options options_for(const struct round *round, const struct sought *volume)
{
	struct start_options options = *round->options;

	if (!sought_is_first(volume)) {
		options.origin = NULL;
		options.accept_origin = false;
	}
	return options;
}

/* It is read first, so that an origin that hangs leaves no device half made. */
static bool can_be_read(const struct sought *volume, dev_t origin)
{
	struct device device __cleanup(device_close) = { .fd = -1 };
	char *path __autofree = device_path(origin);

	return device_open(&device, path, DEVICE_PEEK) &&
	       compare_origin(&device, &volume->info, NULL) != ACLB_ORIGIN_UNREADABLE;
}

static void try_to_start(const void *context, size_t index, void *result)
{
	const struct round *round = context;
	const struct sought *volume = &round->absent->volumes[round->positions[index]];
	struct start_options options = options_for(round, volume);
	dev_t origin = round->errands.devices.numbers[index];
	enum attempt *attempt = result;

	if (!can_be_read(volume, origin))
		*attempt = UNREADABLE;
	else if (start_is_free(absent_title(round->pool, volume), origin) &&
		 absent_start_on(round->pool, volume, origin, &options))
		*attempt = STARTED;
	else
		*attempt = REFUSED;
}

static void plan_round(struct round *round, struct comeback *comebacks, struct scan *all)
{
	for (size_t i = 0; i < round->absent->count; i++) {
		const struct sought *volume = &round->absent->volumes[i];
		struct start_options options = options_for(round, volume);
		dev_t origin;

		if (!comebacks[i].wanted)
			continue;
		if (!all->devices)
			scan_devices(all, NULL, 0);
		options.partial_scan = false;
		comebacks[i].outcome = START_LACKING;
		if (!start_locate(&origin, volume, round->absent, all, &options,
				  &comebacks[i].cause))
			continue;
		round->positions[round->errands.devices.count] = i;
		device_list_add(&round->errands.devices, origin);
	}
}

static void report_start(const struct running *pool, const struct volume_list *list,
			 const struct sought *sought)
{
	const struct volume *volume = volume_called(list, sought->info.name);
	char *path __autofree = volume && volume->device ? device_path(volume->device) : NULL;

	if (path)
		printf("Started %s: %s, %s, with %s of dirty data.\n", path,
		       running_field(pool, "state").text, volume->mode.text,
		       in_bytes(volume->dirty_bytes).text);
}

void absent_start(struct running *pool, const struct sought_list *absent,
		  struct comeback *comebacks, struct scan *all,
		  const struct start_options *options)
{
	size_t *positions __autofree = allocate(absent->count * sizeof(*positions)), started = 0;
	struct volume_list list __cleanup(volume_list_free) = {};
	enum attempt *attempts __autofree = NULL;
	struct round round = { pool, absent, options, .positions = positions };

	round.errands = (struct errands){
		.patience_seconds = START_PATIENCE_SECONDS,
		.result_bytes = sizeof(*attempts),
		.run = try_to_start,
		.context = &round,
	};
	plan_round(&round, comebacks, all);
	attempts = errands_run(&round.errands);
	running_refresh(pool);
	list = volumes_of(pool);

	for (size_t i = 0; i < round.errands.devices.count; i++) {
		const struct sought *volume = &absent->volumes[positions[i]];
		struct comeback *comeback = &comebacks[positions[i]];
		char *path __autofree = device_path(round.errands.devices.numbers[i]);

		if (attempts[i] < REFUSED)
			comeback->cause = text_of("its origin, %s, %s", path, attempts[i] ?
						  "cannot be read" : "does not answer");
		else
			comeback->outcome = attempts[i] == STARTED ? START_DONE : START_FAILED;
		if (attempts[i] == STARTED && options_for(&round, volume).origin)
			known_claim(round.errands.devices.numbers[i], volume->uuid.text);
		if (attempts[i] == STARTED && !options->in_passing)
			report_start(pool, &list, volume);
		started += attempts[i] == STARTED;
	}
	device_list_free(&round.errands.devices);
	if (started)
		known_remember(pool);
}

void absent_start_dirty(struct running *pool, const char *name)
{
	struct sought_list absent __cleanup(sought_list_free) = absent_volumes(pool);
	struct comeback *comebacks __autofree = allocate(absent.count * sizeof(*comebacks));
	const struct start_options options = { .in_passing = true };
	struct scan all __cleanup(scan_free) = {};

	for (size_t i = 0; i < absent.count; i++)
		comebacks[i].wanted = absent.volumes[i].dirty &&
				      (!name || !strcmp(name, absent.volumes[i].info.name));
	absent_start(pool, &absent, comebacks, &all, &options);
	for (size_t i = 0; i < absent.count; i++) {
		if (comebacks[i].cause)
			complain("cannot clean %s: %s", absent_title(pool, &absent.volumes[i]),
				 comebacks[i].cause);
		free(comebacks[i].cause);
	}
}
