// SPDX-License-Identifier: GPL-2.0-only
/* aclb create */

#include "aclb/host/drives.h"
#include "aclb/host/stack.h"
#include "aclb/members/blank.h"
#include "aclb/members/takeover.h"
#include "aclb/offline/tiers.h"
#include "aclb/view/hazards.h"
#include "commands.h"
#include "config/settings.h"

#define SECTORS_PER_TIB	BIT_ULL(31)

struct plan {
	const char *name;
	const char *origin_path;
	const char *mode;
	unsigned int copies;		/* 0 until chosen, as are the next two */
	unsigned int block_kib;
	unsigned int sector_bytes;
	bool copies_chosen;
	bool one_drive;
	bool force;
	bool dry_run;

	struct device origin;
	struct device ssds[ACLB_MAX_MEMBERS];
	struct pool_table table;
	struct hazards hazards;
	struct takeover takeover;
};

static unsigned int parse_size(const char *text, const char *what, u64 low, u64 high)
{
	u64 size = parse_number(text, what, low, high);

	if (size & (size - 1))
		usage_error("%s must be a power of two, not %s", what, text);
	return size;
}

static const char *parse_mode(const char *text)
{
	for (enum aclb_mode mode = ACLB_WRITETHROUGH; mode <= ACLB_PASSTHROUGH; mode++)
		if (!strcmp(text, aclb_mode_name(mode)))
			return text;
	usage_error("--mode must be writethrough, writeback, writearound or passthrough, not '%s'",
		    text);
}

static void parse_arguments(struct plan *plan, int argc, char **argv)
{
	static const struct option options[] = {
		{ "origin", required_argument, NULL, 'o' },
		{ "mode", required_argument, NULL, 'm' },
		{ "dirty-copies", required_argument, NULL, 'c' },
		{ "block-kib", required_argument, NULL, 'b' },
		{ "sector-size", required_argument, NULL, 's' },
		{ "force", no_argument, NULL, 'f' },
		{ "dry-run", no_argument, NULL, 'n' },
		{}
	};
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'o')
			plan->origin_path = optarg;
		else if (option == 'm')
			plan->mode = parse_mode(optarg);
		else if (option == 'c')
			plan->copies = parse_number(optarg, "--dirty-copies", 1, 2);
		else if (option == 'b')
			plan->block_kib = parse_size(optarg, "--block-kib", 32, 256);
		else if (option == 's')
			plan->sector_bytes = parse_size(optarg, "--sector-size", 512, 4096);
		plan->force |= option == 'f';
		plan->dry_run |= option == 'n';
	}
	if (argc - optind > 1 + ACLB_MAX_MEMBERS)
		usage_error("a pool can have at most %u SSDs", ACLB_MAX_MEMBERS);
	if (argc - optind < 2)
		usage_error("give a name for the pool, and at least one SSD");
	if (!plan->origin_path)
		usage_error("--origin must name the disk to cache");

	plan->name = argv[optind++];
	plan->table.nr_members = argc - optind;
	if (!*plan->name || strchr(plan->name, '/') || strlen(plan->name) >= ACLB_POOL_NAME_BYTES)
		usage_error("a pool's name has 1 to %u bytes and no /, unlike '%s'",
			    ACLB_POOL_NAME_BYTES - 1, plan->name);
	if (plan->copies > plan->table.nr_members)
		usage_error("--dirty-copies 2 needs at least two SSDs");
}

/* Only a member of that pool can tell. */
static bool earlier_pool_is_clean(const char *uuid)
{
	bool found = false, dirty = false;
	struct scan all __cleanup(scan_free) = {};

	scan_devices(&all, NULL, 0);
	for (size_t i = 0; i < all.count; i++) {
		if (is_member_of(&all.devices[i], uuid)) {
			found = true;
			dirty |= aclb_super_may_be_dirty(&all.devices[i].super);
		}
	}
	return found && !dirty;
}

static bool take_origin(struct plan *plan)
{
	struct superblocks supers;
	struct known_pool known;

	if (!own_block_device(&plan->origin, plan->origin_path))
		return false;
	if (!plan->origin.sectors)
		return complain("the origin, %s, is empty", plan->origin_path);
	if (!plan->force && read_superblocks(&plan->origin, &supers, NULL))
		return complain("the origin, %s, is a member of an aclb pool; --force goes on",
				plan->origin_path);
	if (!known_by_origin(&known, plan->origin.number))
		return true;
	if (!earlier_pool_is_clean(known.uuid))
		complain("%s is the origin of pool %s, which may hold dirty data for it",
			 plan->origin_path, known.uuid);
	else if (tiers_upper_waits(known.uuid, plan->origin.number))
		complain("%s is the origin of pool %s, and a pool above that may hold dirty data",
			 plan->origin_path, known.uuid);
	else
		return true;
	if (plan->force) {
		complain("--force gives that data up");
		return true;
	}
	return complain("use 'aclb assemble' or 'aclb recover', or --force to give that data up");
}

/* Filesystems depend on it, so it is never raised unasked. */
static bool choose_sector_size(struct plan *plan)
{
	if (!plan->sector_bytes)
		plan->sector_bytes = plan->origin.sector_bytes;
	if (plan->sector_bytes < plan->origin.sector_bytes)
		return complain("--sector-size cannot be below the origin's, %u",
				plan->origin.sector_bytes);
	for (unsigned int i = 0; i < plan->table.nr_members; i++) {
		const struct device *ssd = &plan->ssds[i];

		if (ssd->sector_bytes <= plan->sector_bytes)
			continue;
		complain("%s has %u-byte sectors, and the pool would have %u", ssd->path,
			 ssd->sector_bytes, plan->sector_bytes);
		return complain("--sector-size %u allows it, if the origin's data suits that size",
				ssd->sector_bytes);
	}
	return true;
}

static bool writes_back(const struct plan *plan)
{
	return !strcmp(plan->mode, "writeback");
}

static unsigned int count_drives(const struct plan *plan, enum drive_depth depth)
{
	u64 groups[ACLB_MAX_MEMBERS];

	return drives_group(plan->table.members, plan->table.nr_members, depth, groups);
}

/* Two copies can be asked for wherever the module would make them, as on loop devices. */
static bool choose_copies(struct plan *plan)
{
	plan->one_drive = count_drives(plan, THROUGH_LOOPS) < 2;
	plan->copies_chosen = !plan->copies;
	if (plan->copies_chosen)
		plan->copies = writes_back(plan) && !plan->one_drive ? 2 : 1;
	if (plan->copies > count_drives(plan, AS_THE_MODULE))
		return complain("--dirty-copies 2 needs two drives, and these SSDs are on one");
	return true;
}

static bool choose_the_rest(struct plan *plan)
{
	unsigned int grain = plan->sector_bytes / ACLB_SECTOR_BYTES;
	u64 sectors = 0;

	for (unsigned int i = 0; i < plan->table.nr_members; i++) {
		sectors += plan->ssds[i].sectors;
		plan->table.members[i] = plan->ssds[i].number;
	}
	plan->table.origin = plan->origin.number;
	plan->table.sectors = plan->origin.sectors / grain * grain;

	/* Larger blocks take less RAM, and a large pool can spare the precision. */
	if (!plan->block_kib)
		plan->block_kib = sectors <= SECTORS_PER_TIB ? 64 :
				  sectors <= 4 * SECTORS_PER_TIB ? 128 : 256;
	if (!choose_copies(plan))
		return false;
	plan->hazards = hazards_of_plan(&plan->table, writes_back(plan), plan->copies);
	plan->table.options = text_of("mode %s dirty_copies %u block_kib %u sector_size %u",
				      plan->mode, plan->copies, plan->block_kib,
				      plan->sector_bytes);
	return true;
}

static void describe_risk(const struct plan *plan, FILE *out)
{
	bool in_doubt = plan->hazards.false_mirrors || plan->hazards.beside_origin;

	if (writes_back(plan) && plan->copies == 1) {
		if (plan->one_drive && plan->table.nr_members > 1)
			fputs("The SSDs are all on one drive, so they cannot mirror each other.\n",
			      out);
		fputs("If an SSD fails, the dirty data on it is LOST: it has one copy.\n", out);
		return;
	}
	if (writes_back(plan) && plan->copies_chosen)
		fputs("Chose dirty_copies 2; --dirty-copies 1 is faster, but not safe.\n", out);
	if (in_doubt)
		fputs("If a drive fails, data may be LOST.\n", out);
	else if (writes_back(plan))
		fputs("If an SSD fails, no data is lost: dirty data has two copies.\n", out);
	else
		fputs("If an SSD fails, no data is lost: the origin has every write.\n", out);
}

static bool describe(const struct plan *plan, FILE *out)
{
	u32 block_sectors = plan->block_kib * 2;
	u64 slots = footprint_slots(plan->ssds, plan->table.nr_members, block_sectors);
	u64 ram_bytes = slots * aclb_slot_ram_bytes(block_sectors);

	if (!footprint_fits(slots, block_sectors))
		return false;

	fprintf(out, "Origin: %s, %s, with %u-byte sectors\n", plan->origin_path,
		in_bytes(plan->table.sectors * ACLB_SECTOR_BYTES).text, plan->sector_bytes);
	fprintf(out, "Cache:  %s on %u SSD%s, in blocks of %u KiB, %s\n",
		in_bytes(slots * block_sectors * ACLB_SECTOR_BYTES).text, plan->table.nr_members,
		plan->table.nr_members > 1 ? "s" : "", plan->block_kib, plan->mode);
	fprintf(out, "RAM:    %s for the index, and a few MiB besides\n", in_bytes(ram_bytes).text);
	describe_risk(plan, out);
	hazards_print(&plan->hazards, plan->name, out);
	return true;
}

/* A miss reaches the lower pool widened by prefetch, and would pass for a large request. */
static void advise_lower_pool(dev_t origin)
{
	struct running lower __cleanup(running_close) = {};

	if (!stack_pool_at(&lower, origin))
		return;
	printf("It is stacked on the pool %s. For that to cache large fills too, run\n"
	       "'aclb set %s large_kib 2048'.\n", lower.name, lower.name);
}

/* The plan counted on a module that keeps mirrors on different drives. */
static void warn_of_old_module(const struct plan *plan, const struct running *pool)
{
	if (writes_back(plan) && plan->copies > 1 && !*running_field(pool, "drives").text &&
	    count_drives(plan, AS_THE_MODULE) < plan->table.nr_members)
		complain("warning: the loaded module is old, and may put both copies on one drive");
}

static bool start(struct plan *plan)
{
	struct known_pool earlier;
	struct running pool __cleanup(running_close) = {};
	struct table_line line __cleanup(table_line_free) = pool_table_line(&plan->table);
	char *path __autofree = NULL;

	for (unsigned int i = 0; i < plan->table.nr_members; i++) {
		if (plan->force && !takeover_erase(&plan->takeover, &plan->ssds[i]))
			return false;
		device_close(&plan->ssds[i]);
	}
	device_close(&plan->origin);
	if (!mapping_create(plan->name, &line))
		return false;

	if (known_by_origin(&earlier, plan->table.origin))
		known_forget(earlier.uuid);
	running_open(&pool, plan->name);
	known_remember(&pool);
	warn_of_old_module(plan, &pool);
	path = device_path(pool.mapping.device);
	printf("Created %s. Use it from now on, not %s.\n", path, plan->origin_path);
	advise_lower_pool(plan->table.origin);
	return true;
}

static int create(int argc, char **argv)
{
	static struct plan plan = { .mode = "writethrough" };
	struct pool_table bare = {};
	dev_t existing;
	bool done;

	parse_arguments(&plan, argc, argv);
	mapping_check_name(plan.name);
	existing = mapping_device(plan.name);
	if (existing)
		die("there is a device called %s already", device_path(existing));
	if (!take_origin(&plan))
		return EXIT_FAILURE;
	bare.origin = plan.origin.number;
	if (!take_ssds(plan.ssds, argv + optind, plan.table.nr_members, &bare, 0, plan.force) ||
	    !choose_sector_size(&plan) || !choose_the_rest(&plan))
		return EXIT_FAILURE;

	/* A dry run's standard output is for dmsetup. */
	if (!describe(&plan, plan.dry_run ? stderr : stdout))
		return EXIT_FAILURE;
	if (plan.dry_run) {
		struct table_line line __cleanup(table_line_free) = pool_table_line(&plan.table);

		printf("0 %llu %s %s\n", line.sectors, line.type, line.arguments);
		return EXIT_SUCCESS;
	}

	begin_uninterrupted();
	done = start(&plan);
	takeover_settle(&plan.takeover);
	end_uninterrupted();
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command create_command = {
	.name = "create",
	.arguments = "NAME --origin DEV [OPTION...] SSD...",
	.summary = "make a pool, and start it as /dev/mapper/NAME",
	.help = "Cache the origin on 1 to 64 SSDs. The origin keeps its data; the SSDs must be\n"
		"empty. None of them may be mounted or otherwise in use.\n\n"
		"  --origin DEV       the slow disk; or for three tiers, a pool on that\n"
		"  --mode MODE        writethrough (default), writeback, writearound, passthrough\n"
		"  --dirty-copies N   1 or 2; by default 2 for writeback on two or more drives\n"
		"  --block-kib N      32 to 256; by default 64, or more above 1 TiB of SSDs\n"
		"  --sector-size N    512 to 4096; by default the origin's\n"
		"  --force            erase whatever is on the SSDs, and give up what an\n"
		"                     earlier pool still holds for the origin\n"
		"  --dry-run          check everything and print the table line; change nothing\n\n"
		"Example:\n"
		"  aclb create fast --origin /dev/sda --mode writeback /dev/nvme0n1 /dev/nvme1n1\n",
	.run = create,
};
