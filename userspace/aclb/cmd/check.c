// SPDX-License-Identifier: GPL-2.0-only
/* aclb check */

#include <limits.h>
#include <locale.h>

#include "aclb/offline/origins.h"
#include "aclb/offline/verify.h"
#include "commands.h"
#include "config/settings.h"
#include "lib/util/user_text.h"

/* Anything can be on a disk, and a terminal would obey some of it. */
static void print_escaped(const char *text)
{
	fputs(clipped(text, UINT_MAX).text, stdout);
}

static struct words in_sectors(u64 sectors)
{
	return in_bytes(sectors * ACLB_SECTOR_BYTES);
}

static void warn_if_in_use(const struct device *device)
{
	struct device_list holders __cleanup(device_list_free) =
		devices_linked(device->number, "holders/dm-*");

	if (holders.count)
		complain("warning: %s is in use; the report of a running pool may be wrong",
			 device->path);
}

/* Those of one member, or else those of the pool and its streams. */
static void print_settings(const struct offline_ssd *ssd, bool of_member)
{
	const char *text = (const char *)ssd->raw + aclb_super_settings_offset(&ssd->supers.best);
	size_t left = ssd->supers.best.settings_bytes;

	while (left) {
		const char *strings[3];	/* scope, key and value */

		for (size_t i = 0; i < ARRAY_SIZE(strings); i++) {
			size_t bytes = strnlen(text, left) + 1;

			if (bytes > left)
				return;
			strings[i] = text;
			text += bytes;
			left -= bytes;
		}
		if ((*strings[0] == 'm') != of_member)
			continue;
		fputs("  setting       ", stdout);
		if (*strings[0] == 's') {
			fputs("stream.", stdout);
			print_escaped(strings[0] + 1);
			putchar('.');
		}
		print_escaped(strings[1]);
		fputs(" = ", stdout);
		print_escaped(strings[2]);
		putchar('\n');
	}
}

static void print_dirty(u64 sectors, u64 lone_sectors)
{
	printf("  dirty         %s, of which %s has one copy\n", in_sectors(sectors).text,
	       in_sectors(lone_sectors).text);
}

static void print_tally(const struct offline_pool *pool, const struct sector_tally *tally,
			const char *label, const char *words)
{
	if (tally->sectors)
		printf("  %-14s%s %s\n", label, in_sectors(tally->sectors).text, words);
	for (u64 i = 0; i < min_t(u64, tally->nr_runs, NAMED_RUNS); i++) {
		u64 first = tally->runs[i].first, last = tally->runs[i].last;

		printf("%16ssectors %llu-%llu of ", "", aclb_address_sector(first),
		       aclb_address_sector(last));
		print_escaped(offline_volume_name(pool,
						  pool->numbered[aclb_address_volume(first)]));
		putchar('\n');
	}
	if (tally->nr_runs > NAMED_RUNS)
		printf("%16sand %llu more\n", "", tally->nr_runs - NAMED_RUNS);
}

static void print_pool(const struct offline_pool *pool)
{
	const struct aclb_super *super = pool->roster.newest;

	fputs("Pool ", stdout);
	print_escaped(super->name);
	printf("\n  uuid          %s\n", uuid_words(super->pool_uuid).text);
	printf("  format        %u%s\n", super->format,
	       super->format < ACLB_FORMAT ? ", which 'aclb upgrade' brings up to date" : "");
	printf("  volumes       %u\n", pool->nr_volumes);
	printf("  blocks        %u KiB, of %u-byte sectors\n", super->block_sectors / 2,
	       super->sector_bytes);
	printf("  flags         %s%s%s\n",
	       super->flags & ACLB_SUPER_IN_USE ? "in use or crashed" : "stopped cleanly",
	       super->flags & ACLB_SUPER_LONE ? ", dirty data may have one copy" : "",
	       super->flags & ACLB_SUPER_LOST ? ", data lost" : "");
	print_dirty(pool->dirty_sectors, pool->lone_sectors);
	print_settings(pool->newest, false);
	putchar('\n');
}

static void print_volume(const struct offline_pool *pool, const struct offline_volume *volume,
			 const char *origin)
{
	const struct aclb_volume_info *info = &volume->info;
	bool first = !strcmp(info->name, ACLB_FIRST_NAME), recorded;
	struct known_pool known;
	struct words lower;

	fputs("Volume ", stdout);
	print_escaped(offline_volume_name(pool, volume));
	printf(": %s%s\n", first ? "the first, " : "",
	       info->in_use ? "in use or crashed" : "stopped cleanly");
	if (!first)
		printf("  uuid          %s\n  mode          %s\n", uuid_words(info->uuid).text,
		       aclb_mode_name(info->mode));
	printf("  size          %s, on an origin of %s, in %u-byte sectors\n",
	       in_sectors(info->sectors).text, in_sectors(info->origin.device_sectors).text,
	       info->sector_bytes);
	recorded = offline_volume_record(&known, pool, volume);
	if (recorded && known_lower_pool(&known, &lower))
		printf("  stacked on    the pool %s\n", lower.text);
	else if (recorded && *known.origin)
		printf("  origin        %s, by this host's record\n",
		       clipped(known.origin, UINT_MAX).text);
	if (origin)
		printf("  checked with  %s\n", clipped(origin, UINT_MAX).text);
	print_dirty(volume->dirty_sectors, volume->lone_sectors);
	print_tally(pool, &volume->lost, "lost", "of that, which no SSD has intact");
	print_tally(pool, &volume->differing, "in doubt", "of that, whose mirrors differ");
	putchar('\n');
}

/* These return whether all is sound. */
static bool print_superblocks(const struct superblocks *supers)
{
	static const char *const verdicts[] = {
		[ACLB_SUPER_VALID] = "valid",
		[ACLB_SUPER_FOREIGN] = "absent",
		[ACLB_SUPER_DAMAGED] = "damaged",
		[ACLB_SUPER_ABSURD] = "impossible values",
		[ACLB_SUPER_TOO_NEW] = "too new",
	};
	bool sound = true;

	for (int copy = 0; copy < ACLB_SUPER_COPIES; copy++) {
		printf("  superblock %d  %s", copy + 1,
		       supers->copies.readable[copy] ?
		       verdicts[supers->copies.verdicts[copy]] : "unreadable");
		if (copy == supers->copies.best)
			printf(", used, event count %llu", supers->best.events);
		putchar('\n');
		sound &= supers->copies.verdicts[copy] == ACLB_SUPER_VALID;
	}
	return sound;
}

static void print_fault(u32 count, const char *thing)
{
	if (count)
		printf("%u %s%s, ", count, thing, count > 1 ? "s" : "");
}

static void print_outcome(bool hides_data, bool damaged)
{
	puts(hides_data ? "dirty data may be missing" :
	     damaged ? "no dirty data is missing" : "sound");
}

static bool print_records(const struct slot_table *slot_table,
			  const struct aclb_list_entry *entry, const struct aclb_super *newest)
{
	const struct aclb_findings *findings = &slot_table->findings;
	const struct aclb_geometry *geometry = &slot_table->geometry;
	const struct page_log *log = &slot_table->log;
	bool hides_data = aclb_findings_hide_data(findings, entry, newest);
	u32 in_log = log->damaged_sectors + log->unreadable_cells;
	u32 in_table = findings->damaged_sectors - in_log;
	bool log_at_fault = in_log || log->contradictory;

	fputs("  slot table    ", stdout);
	print_fault(in_table, "damaged sector");
	if (slot_table->claims_twice)
		fputs("two claims on one block, ", stdout);
	print_outcome(hides_data && (in_table || slot_table->claims_twice || !log_at_fault),
		      in_table);
	if (log->nr_ledgers) {
		fputs("  ledgers       ", stdout);
		print_fault(log->damaged_sectors, "damaged sector");
		print_fault(log->unreadable_cells, "unreadable page");
		if (log->contradictory)
			fputs("a claim that cannot be right, ", stdout);
		print_outcome(hides_data && log_at_fault, in_log);
		printf("  pages         %u claimed", log->claimed_cells);
		if (log->rotten_cells)
			printf(", %u with damaged data", log->rotten_cells);
		putchar('\n');
	}
	printf("  cached        %s of %s; %u of %u slots are dirty\n",
	       in_sectors(slot_table->valid_sectors).text,
	       in_sectors((u64)geometry->slots * geometry->block_sectors).text,
	       findings->dirty_slots - log->claimed_cells, geometry->slots);
	if (!slot_table->has_annex)
		puts("  checksums     none for whole blocks");
	return !hides_data && !findings->damaged_sectors && !log->rotten_cells;
}

static const char *const roles[] = {
	[ACLB_ACTIVE] = "active",
	[ACLB_DRAINING] = "draining",
	[ACLB_DRAINED] = "drained",
	[ACLB_FAILED] = "failed",
};

static bool print_ssd(const struct offline_pool *pool, unsigned int number)
{
	const struct aclb_member_info *info = &pool->infos[number];
	const struct offline_ssd *ssd = &pool->ssds[number];
	const struct aclb_super *super = &ssd->supers.best;
	bool sound;

	print_escaped(ssd->device.path);
	if (pool->refusal)
		putchar('\n');
	else if (ssd->in_service)
		printf(": member %d, %s\n",
		       aclb_super_find(pool->roster.newest, super->member_uuid),
		       roles[info->entry.role]);
	else
		printf(": %s, and not used\n", ssd->stale ? "stale" :
		       info->joins ? "never joined" : "unreadable");

	if (ssd->supers.copies.best >= 0)
		printf("  uuid          %s\n", uuid_words(super->member_uuid).text);
	if (ssd->supers.copies.best >= 0 && pool->refusal)
		printf("  pool          %s\n", uuid_words(super->pool_uuid).text);
	sound = print_superblocks(&ssd->supers);
	if (ssd->in_service && !pool->refusal) {
		sound &= print_records(&ssd->slot_table, &info->entry, pool->roster.newest);
		print_tally(pool, &ssd->damaged, "damaged",
			    "of dirty data fails its checksum, or cannot be read");
		sound &= !ssd->damaged.sectors;
		printf("  written       %s\n", in_bytes(super->wear_bytes).text);
		print_settings(ssd, true);
	}
	putchar('\n');
	return sound;
}

/* Returns whether the pool would be degraded. */
static bool print_missing(const struct offline_pool *pool)
{
	const struct aclb_super *super = pool->roster.newest;
	bool degraded = false;

	for (unsigned int position = 0; position < super->nr_members; position++) {
		const struct aclb_list_entry *entry = &super->members[position];
		const struct offline_ssd *ssd = offline_member(pool, position);

		degraded |= ssd ? ssd->stale : entry->role != ACLB_DRAINED;
		if (!ssd)
			printf("Missing: member %u, last %s%s\n  uuid          %s\n\n", position,
			       roles[entry->role],
			       entry->dirty_slots ? ", may hold dirty data" : "",
			       uuid_words(entry->uuid).text);
	}
	return degraded;
}

static bool print_report(const struct offline_pool *pool, const char *refusal)
{
	bool sound = true, degraded;
	u64 rotten = 0;

	for (unsigned int i = 0; i < pool->nr_volumes; i++)
		rotten += pool->volumes[i].lost.sectors + pool->volumes[i].differing.sectors;
	for (unsigned int i = 0; i < pool->nr_ssds; i++)
		sound &= print_ssd(pool, i);
	degraded = !pool->refusal && print_missing(pool);

	if (refusal) {
		fputs("Verdict: refused: ", stdout);
		print_escaped(refusal);
		puts(".");
	} else if (rotten) {
		printf("Verdict: it would start%s, but %s of dirty data is damaged.\n",
		       degraded ? " degraded" : "", in_sectors(rotten).text);
	} else {
		printf("Verdict: %sit would start%s, and lose nothing.\n",
		       sound ? "" : "there is damage, but ", degraded ? " degraded" : "");
	}
	return sound && !rotten && !refusal;
}

static int check(int argc, char **argv)
{
	static const struct option options[] = {
		{ "origin", required_argument, NULL, 'o' },
		{ "volume", required_argument, NULL, 'v' },
		{ "no-data", no_argument, NULL, 'n' },
		{ "pages", no_argument, NULL, 'p' },
		{}
	};
	struct origin_request request = { .origin.fd = -1 };
	const struct offline_volume *chosen = NULL;
	const char *origin = NULL;
	struct offline_pool *pool;
	char *refusal __autofree = NULL;
	bool healthy, no_data = false, pages = false;
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'o')
			origin = optarg;
		if (option == 'v')
			request.volume = optarg;
		no_data |= option == 'n';
		pages |= option == 'p';
	}
	expect_arguments(argc, 1, ACLB_MAX_MEMBERS);
	if (request.volume && !origin)
		usage_error("--volume needs --origin");
	if (no_data && pages)
		usage_error("--pages reads data, which --no-data forbids");
	setlocale(LC_CTYPE, "");
	if (origin && !device_open(&request.origin, origin, DEVICE_READ))
		return EXIT_FAILURE;

	pool = offline_open(argv + optind, argc - optind, DEVICE_READ);
	for (unsigned int i = 0; i < pool->nr_ssds; i++)
		warn_if_in_use(&pool->ssds[i].device);
	refusal = origin ? origin_refusal(pool, &request, &chosen) : offline_refusal(pool, false);
	if (!pool->refusal && !no_data)
		verify_dirty(pool);
	if (!pool->refusal)
		print_pool(pool);
	for (unsigned int i = 0; i < pool->nr_volumes; i++)
		print_volume(pool, &pool->volumes[i],
			     chosen && chosen - pool->volumes == i ? origin : NULL);
	healthy = print_report(pool, refusal);

	offline_close(pool);
	device_close(&request.origin);
	return healthy ? EXIT_SUCCESS : EXIT_UNHEALTHY;
}

const struct command check_command = {
	.name = "check",
	.arguments = "[--origin DEV [--volume NAME]] [--no-data] SSD...",
	.summary = "verify the metadata and the dirty data, without the module",
	.help = "Print what the SSDs of one pool say of it and of each volume, and whether it\n"
		"would start from them. Every copy of the dirty data is read, and compared with\n"
		"its checksum and its mirror. The SSDs may be image files, and are only read. The\n"
		"exit status is 3 if there is damage or the pool would be refused, as when\n"
		"starting would lose data.\n\n"
		"  --origin DEV    also check that this is a volume's origin, as the pool left it\n"
		"  --volume NAME   which volume's, if the host's record and its data do not show\n"
		"                  it; the first volume has the pool's name\n"
		"  --no-data       check only the metadata, which is quicker\n"
		"  --pages         verify the dirty pages, as is done by default\n\n"
		"Example:\n"
		"  aclb check /dev/nvme0n1 /dev/nvme1n1\n",
	.run = check,
};
