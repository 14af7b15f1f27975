// SPDX-License-Identifier: GPL-2.0-only
/*
 * aclb root
 *
 * An initramfs that does not know of the volume would mount its origin.  So the entry gets
 * its mode, without which the volume writes through, only when every one has been rebuilt.
 */

#include "aclb/host/initramfs.h"
#include "aclb/host/origin.h"
#include "aclb/host/witness.h"
#include "aclb/lifecycle/new_origin.h"
#include "aclb/lifecycle/root_start.h"
#include "aclb/members/membership.h"
#include "commands.h"
#include "lib/device/layers.h"

struct request {
	const char *path;	/* NULL unless given, as are the next two */
	const char *name;
	const char *mode;
	bool off;
};

static void parse_arguments(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		{ "name", required_argument, NULL, 'n' },
		{ "mode", required_argument, NULL, 'm' },
		{ "off", no_argument, NULL, 'o' },
		{}
	};
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'n')
			request->name = optarg;
		else if (option == 'm')
			request->mode = parse_mode(optarg);
		request->off |= option == 'o';
	}
	if (request->off && request->mode)
		usage_error("--mode does not go with --off");
	expect_arguments(argc, !request->off, request->off ? 0 : 2);
	if (argc - optind == 2)
		request->path = argv[optind + 1];
}

static bool open_device(struct device *device, const char *path)
{
	struct device_list below __cleanup(device_list_free) = layer_below_file("/");
	char *root __autofree = NULL;

	if (!path && (below.count != 1 || !device_has(below.numbers[0], "size")))
		return complain("/ is not on a single block device; name the one to cache");
	if (!path)
		root = device_path(below.numbers[0]);
	if (!device_open(device, path ?: root, DEVICE_READ))
		return false;
	return device->number || complain("%s is not a block device", device->path);
}

static bool name_is_free(const struct running *pool, const char *name, dev_t origin)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	struct root_entry other;

	if (root_by_origin(&other, ROOT_WANTED, origin)) {
		if (strcmp(other.name, name) != 0 ||
		    !root_wants(running_field(pool, "uuid").text, name))
			return complain("that device is to be cached as %s already", other.name);
	} else if (root_load(&other, ROOT_WANTED, name)) {
		return complain("another device is to be cached as %s; give another --name", name);
	}
	if (mapping_device(name) || volume_called(&list, name))
		return complain("the name %s is taken; give another --name", name);
	return true;
}

static bool may_attach(const struct running *pool, const struct device *origin, const char *name)
{
	u64 least = running_setting_number(pool, "sector_size");

	if (origin->sector_bytes < least)
		return complain("the pool %s has %llu-byte sectors, and %s has %u", pool->name,
				least, origin->path, origin->sector_bytes);
	return origin_may_join(pool, origin->number, origin->path) &&
	       name_is_free(pool, name, origin->number) && new_origin_check(origin, NULL, false);
}

/* As when the system has been installed on it. */
static bool may_adopt(const struct volume *volume, const struct request *request)
{
	if (volume->in_place)
		return complain("%s is cached in place; detach it first", volume->name);
	if (volume_is_first(volume))
		return complain("the initramfs starts only volumes that 'aclb attach' has made");
	if (request->mode || (request->name && strcmp(request->name, volume->name) != 0))
		return complain("%s is a volume already, and keeps its name and mode",
				volume->name);
	return true;
}

static bool pool_is_reachable(const struct running *pool)
{
	if (running_format(pool) < ACLB_FORMAT)
		return complain("%s has format 1; 'aclb upgrade %s' changes that", pool->name,
				pool->name);
	for (unsigned int i = 0; i < pool->table.nr_members; i++)
		if (pool->table.members[i] && !initramfs_reaches(pool->table.members[i]))
			return false;
	return true;
}

/* If only some are rebuilt, those attach the volume, and 'aclb boot finish' detaches it. */
static bool enter(struct running *pool, const char *name, dev_t origin, const char *mode)
{
	struct root_entry entry;
	bool is_new;

	if (!root_name_valid(name))
		return complain("'%s' will not do as its name: give letters, digits and - _ .",
				name);
	if (!initramfs_may_cache(origin))
		return false;
	is_new = !root_load(&entry, ROOT_WANTED, name);
	snprintf(entry.name, sizeof(entry.name), "%s", name);
	snprintf(entry.pool_uuid, sizeof(entry.pool_uuid), "%.36s",
		 running_field(pool, "uuid").text);
	memcpy(entry.origin, label_of(origin).text, LABEL_BYTES);
	if (!root_save(&entry, ROOT_WANTED))
		return false;
	witness_review(pool);
	if (!initramfs_rebuild()) {
		if (is_new)
			root_forget(ROOT_WANTED, name);
		running_refresh(pool);
		witness_review(pool);
		return false;
	}
	if (mode)
		snprintf(entry.mode, sizeof(entry.mode), "%s", mode);
	return root_save(&entry, ROOT_WANTED);
}

static bool turn_on(struct running *pool, const struct request *request)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	struct device device __cleanup(device_close) = { .fd = -1 };
	char *pool_mode __autofree = key_read(pool, "mode");
	const char *name = request->name ?: "root", *mode = request->mode ?: pool_mode;

	if (!pool_is_reachable(pool) || !open_device(&device, request->path))
		return false;
	for (size_t i = 0; i < list.count; i++) {
		const struct volume *volume = &list.volumes[i];

		if (volume->device != device.number)
			continue;
		if (!may_adopt(volume, request) || !enter(pool, volume->name, volume->origin, NULL))
			return false;
		printf("The initramfs starts %s from now on.\n", device.path);
		return true;
	}
	if (!may_attach(pool, &device, name) || !enter(pool, name, device.number, mode))
		return false;
	printf("From the next boot, %s is cached as " MAPPER "%s, in %s.\n", device.path, name,
	       mode);
	if (!strcmp(mode, "writeback") && running_setting_number(pool, "dirty_copies") == 1)
		puts("If an SSD fails, the dirty data on it is LOST: the pool has dirty_copies 1.");
	return true;
}

static bool pool_has_volume(const struct running *pool, const char *name)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);

	return volume_called(&list, name);
}

/* With the pool stopped, the volume can only be forgotten.  That needs an origin that is whole. */
static bool forget_volume(const struct root_entry *entry)
{
	dev_t origin = root_find_origin(entry);
	struct root_entry started;
	struct known_pool known;

	if (origin && !known_by_origin(&known, origin))
		return true;
	if (!origin || !root_load(&started, ROOT_STARTED, entry->name))
		return complain("the SSDs may hold data of %s; start its pool first", entry->name);
	known_forget(known.uuid);
	return true;
}

static bool take_off(const struct root_entry *entry)
{
	struct running pool __cleanup(running_close) = {};
	char *title __autofree = NULL;

	if (!root_pool(&pool, entry))
		return forget_volume(entry) && root_forget(ROOT_WANTED, entry->name);
	title = text_of("%s/%s", pool.name, entry->name);
	if (!root_forget(ROOT_WANTED, entry->name))
		return false;
	if (pool_has_volume(&pool, entry->name) && !detach_named(title)) {
		root_save(entry, ROOT_WANTED);
		return false;
	}
	running_refresh(&pool);
	witness_review(&pool);
	return true;
}

static bool turn_off(const char *only)
{
	struct root_list list __cleanup(root_list_free) = root_entries(ROOT_WANTED);
	bool done = !list.damaged;
	unsigned int count = 0;

	for (size_t i = 0; i < list.count; i++) {
		const struct root_entry *entry = &list.entries[i];

		if (only && strcmp(only, entry->name) != 0)
			continue;
		count++;
		if (take_off(entry))
			printf("%s is no longer cached from boot.\n", entry->name);
		else
			done = false;
	}
	if (only && !count)
		return complain("the initramfs starts no volume called '%s'", only);
	/* Even with no entry left, since an earlier run may have got no further. */
	return initramfs_rebuild() && done;
}

static int root(int argc, char **argv)
{
	struct running pool __cleanup(running_close) = {};
	struct request request = {};

	parse_arguments(&request, argc, argv);
	if (in_initramfs())
		die("that is for the running system; see 'aclb boot --help'");
	if (request.off)
		return turn_off(request.name) ? EXIT_SUCCESS : EXIT_FAILURE;
	membership_open(&pool, argv[optind]);
	return turn_on(&pool, &request) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command root_command = {
	.name = "root",
	.arguments = "POOL [DEV] [OPTION...] | --off",
	.summary = "cache the root filesystem, from the next boot on",
	.help = "Have the initramfs attach DEV to the pool at the next boot, and start it at each\n"
		"later one. DEV is by default the device that / is on, and may be any other that\n"
		"cannot be unmounted. It keeps its data. /boot must be elsewhere. This rebuilds\n"
		"the initramfs of every kernel.\n\n"
		"  --name NAME   of the volume; by default root\n"
		"  --mode MODE   as for 'aclb create'; by default the pool's\n"
		"  --off         clean and detach those volumes now, or only the one named\n\n"
		"Examples:\n"
		"  aclb root fast --mode writeback\n"
		"  aclb root --off\n",
	.run = root,
};
