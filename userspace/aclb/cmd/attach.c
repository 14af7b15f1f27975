// SPDX-License-Identifier: GPL-2.0-only
/* aclb attach */

#include <sys/stat.h>

#include "aclb/foreign/foreign.h"
#include "aclb/host/origin.h"
#include "aclb/inplace/in_place.h"
#include "aclb/lifecycle/absent.h"
#include "aclb/lifecycle/new_origin.h"
#include "aclb/members/blank.h"
#include "aclb/members/membership.h"
#include "aclb/view/hazards.h"
#include "commands.h"

struct request {
	const char *pool;
	const char *path;
	const char *name;		/* NULL unless given, as is the mode */
	const char *mode;
	unsigned int sector_bytes;	/* or 0 */
	bool accept_origin;
	bool force;
	bool in_place;
};

static void parse_arguments(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		{ "name", required_argument, NULL, 'n' },
		{ "mode", required_argument, NULL, 'm' },
		{ "sector-size", required_argument, NULL, 's' },
		{ "accept-origin", no_argument, NULL, 'O' },
		{ "force", no_argument, NULL, 'f' },
		{ "in-place", no_argument, NULL, 'i' },
		{}
	};
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'n')
			request->name = optarg;
		else if (option == 'm')
			request->mode = parse_mode(optarg);
		else if (option == 's')
			request->sector_bytes = parse_size(optarg, "--sector-size", 512, 4096);
		request->accept_origin |= option == 'O';
		request->force |= option == 'f';
		request->in_place |= option == 'i';
	}
	if (request->in_place &&
	    (request->name || request->sector_bytes || request->accept_origin || request->force))
		usage_error("a device that is attached in place keeps its name and its sectors; %s",
			    "only --mode goes with --in-place");
	expect_arguments(argc, 2, 2);
	request->pool = argv[optind];
	request->path = argv[optind + 1];
}

static void conclude(struct running *pool, const char *name, const char *path, const char *verb)
{
	struct volume_list list __cleanup(volume_list_free) = {};
	const struct volume *volume;
	char *device __autofree = NULL;

	running_refresh(pool);
	list = volumes_of(pool);
	volume = volume_called(&list, name);
	if (!volume || !volume->device)
		die("someone else has stopped the volume");
	known_claim(volume->origin, volume->uuid.text);
	known_remember(pool);
	device = device_path(volume->device);
	printf("%s %s: %s, %s, with %s of dirty data.\nUse it from now on, not %s.\n", verb, device,
	       in_bytes(volume->sectors * ACLB_SECTOR_BYTES).text, volume->mode.text,
	       in_bytes(volume->dirty_bytes).text, path);
	if (!strcmp(volume->mode.text, "writeback") &&
	    running_setting_number(pool, "dirty_copies") == 1)
		puts("If an SSD fails, the dirty data on it is LOST: the pool has dirty_copies 1.");
	fflush(stdout);
	hazards_warn(pool->name);
}

/* The absent volume that the device belongs to, as far as can be told; or NULL. */
static const struct sought *recognise(const struct sought_list *absent, const struct scan *scan,
				      dev_t origin, enum evidence *weight)
{
	const struct sought *likeliest = NULL;
	bool tied = false;

	*weight = SAME_NUMBER;
	for (size_t i = 0; i < absent->count; i++) {
		enum evidence found = fits_best(&absent->volumes[i], scan, origin);

		/* Copies of one image cannot be told apart by their data. */
		tied |= found == ALL_DATA && *weight == ALL_DATA;
		if (found > *weight) {
			likeliest = &absent->volumes[i];
			*weight = found;
		}
	}
	if (tied && *weight == ALL_DATA)
		*weight = SOME_DATA;
	return likeliest;
}

/* The module goes by the data alone, which a blank disk or a copy has too. */
static bool may_be_origin(const struct running *pool, const struct sought *volume,
			  const struct scan *scan, const struct device *origin)
{
	const char *name = absent_title(pool, volume);
	struct sighting sighting = {};
	char *cause __autofree = NULL, *other __autofree = NULL;
	struct known_pool known;

	if (fits_best(volume, scan, origin->number))
		return true;
	if (known_by_origin(&known, origin->number)) {
		complain("%s is not the origin of %s, but of the volume %s", origin->path, name,
			 known.uuid);
	} else if (seek_origin(&sighting, volume, NULL, scan, &cause)) {
		other = device_path(sighting.origin);
		complain("%s is a volume of %s already, and its origin is %s", name, pool->name,
			 other);
	} else {
		complain("%s is an absent volume of %s, and %s does not seem to be its origin",
			 name, pool->name, origin->path);
	}
	return complain("choose another --name; or if it is the origin, say --accept-origin");
}

static bool bring_back(struct running *pool, const struct sought *volume,
		       const struct request *request, struct device *origin)
{
	const struct start_options options = { .accept_origin = request->accept_origin };
	const char *name = absent_title(pool, volume);
	dev_t number = origin->number;
	bool done;

	if (request->sector_bytes && request->sector_bytes != volume->info.sector_bytes)
		return complain("%s has %u-byte sectors, which cannot be changed", name,
				volume->info.sector_bytes);
	if (!new_origin_check(origin, volume->uuid.text, request->force))
		return false;
	device_close(origin);
	if (!absent_start_on(pool, volume, number, &options))
		return false;
	done = !request->mode || mapping_message(name, "set mode %s", request->mode);
	conclude(pool, volume->info.name, request->path, "Brought back");
	return done;
}

static bool check_name(const struct running *pool, const char *name)
{
	struct running other __cleanup(running_close) = {};
	char *path __autofree = NULL;
	struct volume volume;
	dev_t existing;

	if (!aclb_volume_name_valid(name))
		return complain("'%s' cannot name a volume: give a --name of 1 to %u bytes, %s",
				name, ACLB_VOLUME_NAME_BYTES - 1, "with no space, /, \\ or #");
	mapping_check_name(name);
	existing = mapping_device(name);
	if (existing) {
		path = device_path(existing);
		return complain("there is a device called %s already; give another --name", path);
	}
	if (volume_find(&other, &volume, name))
		return complain("the pool %s has a volume called %s; give another --name",
				other.name, name);
	return running_number(pool, "volumes") < ACLB_MAX_VOLUMES ||
	       complain("a pool can have at most %u volumes", ACLB_MAX_VOLUMES);
}

/* Filesystems depend on it, so it is never raised unasked.  Returns 0 if it is refused. */
static unsigned int choose_sector_size(const struct running *pool, const struct request *request,
				       const struct device *origin)
{
	unsigned int bytes = request->sector_bytes ?: origin->sector_bytes;
	u64 least = running_setting_number(pool, "sector_size");

	if (bytes < origin->sector_bytes) {
		complain("--sector-size cannot be below the origin's, %u", origin->sector_bytes);
	} else if (bytes < least) {
		complain("the pool %s has %llu-byte sectors, and the volume would have %u",
			 pool->name, least, bytes);
		complain("--sector-size %llu allows it, if the origin's data suits that size",
			 least);
	} else {
		return bytes;
	}
	return 0;
}

static bool add_volume(struct running *pool, const struct request *request, struct device *origin)
{
	char *name __autofree = request->name ? text_of("%s", request->name) :
		text_of("%s-%s", pool->name, basename(request->path));
	struct volume_table table = { .pool = pool->mapping.device, .origin = origin->number };
	struct table_line line __cleanup(table_line_free) = {};
	char *options __autofree = NULL;
	unsigned int sector_bytes;
	bool done;

	if (request->accept_origin)
		return complain("--accept-origin is for an absent volume; give its --name");
	if (!check_name(pool, name) || !new_origin_check(origin, NULL, request->force))
		return false;
	sector_bytes = choose_sector_size(pool, request, origin);
	if (!sector_bytes)
		return false;

	options = text_of("sector_size %u%s%s", sector_bytes, request->mode ? " mode " : "",
			  request->mode ?: "");
	snprintf(table.name, sizeof(table.name), "%s", name);
	table.sectors = origin->sectors - origin->sectors % (sector_bytes / ACLB_SECTOR_BYTES);
	table.options = options;
	line = volume_table_line(&table);
	device_close(origin);

	begin_uninterrupted();
	done = mapping_create(name, &line);
	if (done) {
		conclude(pool, name, request->path, "Attached");
		new_origin_advise(table.origin);
	}
	end_uninterrupted();
	return done;
}

static const struct sought *absent_called(const struct running *pool,
					  const struct sought_list *absent, const char *name)
{
	for (size_t i = 0; i < absent->count && name; i++)
		if (!strcmp(absent_title(pool, &absent->volumes[i]), name))
			return &absent->volumes[i];
	return NULL;
}

static bool attach_free_device(struct running *pool, const struct request *request)
{
	struct sought_list absent __cleanup(sought_list_free) = absent_volumes(pool);
	const struct sought *named = absent_called(pool, &absent, request->name), *owner;
	struct device origin __cleanup(device_close) = { .fd = -1 };
	struct scan scan __cleanup(scan_free) = {};
	enum evidence weight;
	const char *title;

	if (!own_block_device(&origin, request->path))
		return false;
	if (absent.count)
		scan_devices(&scan, NULL, 0);
	owner = recognise(&absent, &scan, origin.number, &weight);
	title = owner ? absent_title(pool, owner) : NULL;

	/* Its dirty data would be missing from any other volume on that device. */
	if (owner && owner != named && weight == SAME_LABEL && request->name)
		return complain("%s is the origin of %s already; 'aclb detach %s' frees it",
				request->path, title, title);
	if (named)
		return (request->accept_origin || may_be_origin(pool, named, &scan, &origin)) &&
		       bring_back(pool, named, request, &origin);
	if (owner && !request->name && weight >= ALL_DATA)
		return bring_back(pool, owner, request, &origin);
	if (owner && !request->force) {
		complain("%s may be the origin of the absent volume %s", request->path, title);
		return complain("if it is, give --name %s; if it is not, --force", title);
	}
	return add_volume(pool, request, &origin);
}

static int attach(int argc, char **argv)
{
	struct running pool __cleanup(running_close) = {};
	struct request request = {};
	struct stat status;

	parse_arguments(&request, argc, argv);
	membership_open(&pool, request.pool);
	if (running_format(&pool) < ACLB_FORMAT)
		die("%s has format 1, and so only one volume; 'aclb upgrade %s' changes that",
		    pool.name, pool.name);
	if (request.in_place) {
		if (!in_place_attach(&pool, request.path, request.mode)) {
			foreign_explain(request.path);
			return EXIT_FAILURE;
		}
		fflush(stdout);
		hazards_warn(pool.name);
		return EXIT_SUCCESS;
	}
	if (!stat(request.path, &status) && S_ISBLK(status.st_mode) &&
	    !origin_may_join(&pool, status.st_rdev, request.path))
		return EXIT_FAILURE;
	return attach_free_device(&pool, &request) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command attach_command = {
	.name = "attach",
	.arguments = "POOL DEV [OPTION...]",
	.summary = "cache another disk in a pool, or bring an absent one back",
	.help = "Cache DEV as a volume of the pool, /dev/mapper/NAME. It keeps its data, and\n"
		"must not be in use. If it is the origin of an absent volume, that volume starts\n"
		"again, with its dirty data.\n\n"
		"  --name NAME       by default POOL-DEV, such as fast-sdb\n"
		"  --mode MODE       as for 'aclb create'; by default the pool's\n"
		"  --sector-size N   512 to 4096; by default the origin's\n"
		"  --accept-origin   DEV is the origin of the absent volume NAME, although it is\n"
		"                    not as the pool left it\n"
		"  --force           give up what an earlier pool still holds for DEV, or take\n"
		"                    a device of another kind of cache that has no dirty data\n"
		"  --in-place        DEV is a dm device, such as a logical volume, and may be\n"
		"                    mounted. It keeps its name, and cannot write back. Whenever\n"
		"                    LVM reloads it, its cache is dropped and begins again\n\n"
		"Examples:\n"
		"  aclb attach fast /dev/sdb --name photos --mode writeback\n"
		"  aclb attach fast /dev/vg/data --in-place\n",
	.run = attach,
};
