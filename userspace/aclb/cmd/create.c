// SPDX-License-Identifier: GPL-2.0-only
/* aclb create */

#include "aclb/host/drives.h"
#include "aclb/host/known.h"
#include "aclb/host/witness.h"
#include "aclb/lifecycle/new_origin.h"
#include "aclb/members/blank.h"
#include "aclb/members/takeover.h"
#include "aclb/view/hazards.h"
#include "commands.h"
#include "policy/paging.h"

#define SECTORS_PER_TIB	BIT_ULL(31)

struct plan {
	const char *name;
	const char *origin_path;	/* NULL for a pool with no volume yet */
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

	plan->name = argv[optind++];
	plan->table.nr_members = argc - optind;
	if (!*plan->name || strchr(plan->name, '/') || strlen(plan->name) >= ACLB_POOL_NAME_BYTES)
		usage_error("a pool's name has 1 to %u bytes and no /, unlike '%s'",
			    ACLB_POOL_NAME_BYTES - 1, plan->name);
	if (plan->copies > plan->table.nr_members)
		usage_error("--dirty-copies 2 needs at least two SSDs");
}

static bool take_origin(struct plan *plan)
{
	return own_block_device(&plan->origin, plan->origin_path) &&
	       new_origin_check(&plan->origin, NULL, plan->force);
}

static unsigned int largest_sector(const struct plan *plan)
{
	unsigned int bytes = 0;

	for (unsigned int i = 0; i < plan->table.nr_members; i++)
		bytes = max(bytes, plan->ssds[i].sector_bytes);
	return bytes;
}

/* Filesystems depend on it, so it is never raised unasked. */
static bool choose_sector_size(struct plan *plan)
{
	if (!plan->sector_bytes)
		plan->sector_bytes = plan->origin.sector_bytes ?: largest_sector(plan);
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

/* Any volume that is attached later may. */
static bool may_write_back(const struct plan *plan)
{
	return writes_back(plan) || !plan->origin_path;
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
		plan->copies = may_write_back(plan) && !plan->one_drive ? 2 : 1;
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
	else if (may_write_back(plan))
		fprintf(out, "The dirty data of a volume in writeback will have %s.\n",
			plan->copies > 1 ? "two copies" : "only one copy");
	else
		fputs("If an SSD fails, no data is lost: the origin has every write.\n", out);
}

/* A small pool has not the cells to use up its budget. */
static u64 page_ram_bytes(u64 pool_sectors)
{
	return min(aclb_paging_budget(ACLB_PAGE_RAM_AUTO, pool_sectors),
		   pool_sectors / ACLB_CELL_SECTORS * ACLB_CELL_RAM_BYTES);
}

static bool describe(const struct plan *plan, FILE *out)
{
	u32 block_sectors = plan->block_kib * 2;
	u64 slots = footprint_slots(plan->ssds, plan->table.nr_members, block_sectors);
	u64 ram_bytes = slots * ACLB_SLOT_RAM_BYTES;

	if (!footprint_fits(slots))
		return false;

	if (plan->origin_path)
		fprintf(out, "Origin: %s, %s, with %u-byte sectors\n", plan->origin_path,
			in_bytes(plan->table.sectors * ACLB_SECTOR_BYTES).text, plan->sector_bytes);
	else
		fprintf(out, "Origin: none yet; volumes will have sectors of %u bytes or more\n",
			plan->sector_bytes);
	fprintf(out, "Cache:  %s on %u SSD%s, in blocks of %u KiB, %s\n",
		in_bytes(slots * block_sectors * ACLB_SECTOR_BYTES).text, plan->table.nr_members,
		plan->table.nr_members > 1 ? "s" : "", plan->block_kib, plan->mode);
	fprintf(out, "RAM:    %s for the index, and a few MiB besides\n", in_bytes(ram_bytes).text);
	fprintf(out, "        up to %s more as small data is cached, with page_ram_mib auto\n",
		in_bytes(page_ram_bytes(slots * block_sectors)).text);
	describe_risk(plan, out);
	hazards_print(&plan->hazards, plan->name, out);
	return true;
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
	struct running pool __cleanup(running_close) = {};
	struct table_line line __cleanup(table_line_free) = pool_table_line(&plan->table);
	char *path __autofree = NULL;

	for (unsigned int i = 0; i < plan->table.nr_members; i++) {
		if (plan->force && !takeover_erase(&plan->takeover, &plan->ssds[i]))
			return false;
		if (!discard_ssd(&plan->ssds[i]))
			return false;
		device_close(&plan->ssds[i]);
	}
	device_close(&plan->origin);
	if (!mapping_create(plan->name, &line))
		return false;

	running_open(&pool, plan->name);
	if (plan->origin_path)
		known_claim(plan->table.origin, running_field(&pool, "uuid").text);
	witness_review(&pool);
	known_remember(&pool);
	warn_of_old_module(plan, &pool);
	if (!plan->origin_path) {
		printf("Created the pool %s. 'aclb attach %s DEV' caches a disk in it.\n",
		       plan->name, plan->name);
		return true;
	}
	path = device_path(pool.mapping.device);
	printf("Created %s. Use it from now on, not %s.\n", path, plan->origin_path);
	new_origin_advise(plan->table.origin);
	return true;
}

static int create(int argc, char **argv)
{
	static struct plan plan = { .mode = "writethrough", .origin.fd = -1 };
	struct pool_table bare = {};
	dev_t existing;
	bool done;

	parse_arguments(&plan, argc, argv);
	mapping_check_name(plan.name);
	existing = mapping_device(plan.name);
	if (existing)
		die("there is a device called %s already", device_path(existing));
	if (plan.origin_path && !take_origin(&plan))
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
	.arguments = "NAME [--origin DEV] [OPTION...] SSD...",
	.summary = "make a pool of SSDs, and start it",
	.help = "Make a pool of 1 to 64 SSDs, which must be empty. 'aclb attach' then caches\n"
		"disks in it. With --origin it caches a first one at once, as /dev/mapper/NAME.\n"
		"An origin keeps its data. No device may be mounted or otherwise in use. Each\n"
		"SSD is first discarded as a whole; if that is interrupted, no pool is made.\n\n"
		"  --origin DEV       a slow disk; or for three tiers, a pool on that\n"
		"  --mode MODE        writethrough (default), writeback, writearound, passthrough\n"
		"  --dirty-copies N   1 or 2; by default 2 on two or more drives, unless --origin\n"
		"                     comes with a mode other than writeback\n"
		"  --block-kib N      32 to 256; by default 64, or more above 1 TiB of SSDs\n"
		"  --sector-size N    512 to 4096; by default the origin's, or else the SSDs'\n"
		"  --force            erase whatever is on the SSDs, and give up what an\n"
		"                     earlier pool still holds for the origin; but not the\n"
		"                     dirty data of lvmcache, dm-writecache or bcache\n"
		"  --dry-run          check everything and print the table line; change nothing\n\n"
		"Examples:\n"
		"  aclb create fast --mode writeback /dev/nvme0n1 /dev/nvme1n1\n"
		"  aclb create fast --origin /dev/sda --mode writeback /dev/nvme0n1 /dev/nvme1n1\n",
	.run = create,
};
