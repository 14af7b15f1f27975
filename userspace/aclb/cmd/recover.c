// SPDX-License-Identifier: GPL-2.0-only
/*
 * aclb recover
 *
 * Each step is durable before the next, and leaves a pool that this command or
 * the module can take up:
 *
 *  1. The superblocks say "in use", and know the origin by samples that will not
 *     be overwritten.  Otherwise it would look as if written on its own.
 *     They disown the witness, so that no clean copy is believed after a cut.
 *  2. The volume's dirty data is copied.
 *  3. The superblocks stop counting its claims, and say that absent members have
 *     failed.
 *  4. Its records are dropped, those of clean data too.
 *  5. The superblocks record that it has stopped cleanly.
 *
 * What the flags and the absence of a member said about the other volumes' data is
 * still said at every step.  The superblocks are not erased, because they are what
 * proves a member stale when it comes back.
 */

#include <errno.h>
#include <limits.h>
#include <locale.h>

#include "aclb/host/witness.h"
#include "aclb/offline/dirty.h"
#include "aclb/offline/origins.h"
#include "aclb/offline/rewrite.h"
#include "aclb/offline/tiers.h"
#include "commands.h"
#include "lib/util/user_text.h"

struct recovery {
	struct origin_request request;
	bool dry_run;
	const struct offline_pool *pool;
	const struct offline_volume *volume;

	/* What the superblocks are to say. */
	struct aclb_super state;
	struct aclb_volume_info info;
	u64 unreadable;
};

/* With the samples taken again, as the origin is now. */
static bool record_in_use(struct recovery *recovery)
{
	struct aclb_fingerprint *print = &recovery->info.origin;
	const struct device *origin = &recovery->request.origin;
	u64 lasting = 0;

	if (!device_flush(origin))
		return complain("cannot flush %s: %s", origin->path, strerror(errno));
	for (unsigned int i = 0; i < print->nr_samples; i++)
		if (!dirty_covers(recovery->pool, recovery->info.number, print->sector[i]))
			lasting |= BIT_ULL(i);
	retake_fingerprint(origin, print, lasting);

	recovery->state.flags |= ACLB_SUPER_IN_USE;
	recovery->info.in_use = true;
	return rewrite_superblocks(recovery->pool, &recovery->state, &recovery->info);
}

static bool write_origin(struct recovery *recovery)
{
	if (!record_in_use(recovery) ||
	    !copy_back(recovery->pool, recovery->volume, &recovery->request.origin,
		       &recovery->unreadable))
		return false;
	if (recovery->unreadable && !recovery->request.accept_loss)
		return complain("%s of dirty data cannot be read; " ACCEPT_LOSS_ADVICE,
				in_bytes(recovery->unreadable * ACLB_SECTOR_BYTES).text);
	return true;
}

/* After a crash the samples may say little, and disks may have changed their names. */
static char *judge_by_record(const struct recovery *recovery)
{
	const struct device *origin = &recovery->request.origin;
	struct known_pool known;

	if (recovery->request.accept_origin || !origin->number ||
	    !offline_volume_record(&known, recovery->pool, recovery->volume) ||
	    origin_may_be_real(known, origin->number))
		return NULL;
	return text_of("wrong origin: this host knows that of %s as %s, which %s is not; %s",
		       offline_volume_name(recovery->pool, recovery->volume), known.origin,
		       origin->path, "--accept-origin uses it anyway");
}

/* Recovering a copy says nothing about the pool itself. */
static bool concerns_host(const struct recovery *recovery)
{
	dev_t origin = recovery->request.origin.number;
	struct known_pool known;

	return origin && offline_volume_record(&known, recovery->pool, recovery->volume) &&
	       origin_may_be_real(known, origin);
}

/* So that 'aclb assemble' refuses an absent member that comes back alone. */
static void tell_host(const struct recovery *recovery)
{
	struct known_pool known;

	if (!concerns_host(recovery) ||
	    !known_load(&known, uuid_words(recovery->state.pool_uuid).text))
		return;
	known.events = recovery->state.events;
	known_save(&known);
}

/* Give each member its count of the claims that stay, and fail those that are absent. */
static void list_members(struct recovery *recovery)
{
	const struct offline_pool *pool = recovery->pool;
	struct aclb_super *state = &recovery->state;
	u32 staying[ACLB_MAX_MEMBERS] = {};
	struct dirty_cursor cursor = {};
	struct dirty_block block;

	while (dirty_next(pool, &cursor, &block)) {
		if (block.volume == recovery->info.number || !pool->numbered[block.volume])
			continue;
		for (unsigned int i = 0; i < block.slots.count; i++)
			staying[block.slots.claims[i]->ssd]++;
		for_each_cell(cell, block.cells)
			staying[cell->ssd]++;
	}

	for (unsigned int position = 0; position < state->nr_members; position++) {
		const struct offline_ssd *ssd = offline_member(pool, position);
		struct aclb_list_entry *entry = &state->members[position];

		entry->dirty_slots = ssd ? staying[ssd - pool->ssds] : 0;
		if (ssd ? !ssd->in_service : entry->role != ACLB_DRAINED)
			entry->role = ACLB_FAILED;
	}
}

/* The flags that the other volumes need, once the members have been listed. */
static u32 lasting_flags(const struct recovery *recovery)
{
	const struct offline_pool *pool = recovery->pool;
	u32 flags = pool->roster.newest->flags;

	if (pool->nr_volumes == 1)
		return 0;
	/* The member that is gone may have run the pool alone, and outdated clean copies. */
	if (pool->roster.gone)
		flags |= ACLB_SUPER_IN_USE;
	if (pool->roster.gone || pool->damaged)
		flags |= ACLB_SUPER_LONE;
	if (aclb_roster_loses_data(&pool->roster, pool->damaged))
		flags |= ACLB_SUPER_LOST;
	return aclb_super_may_be_dirty(&recovery->state) ? flags : flags & ~ACLB_SUPER_LONE;
}

static bool lacks_mirrors(const struct offline_pool *pool)
{
	return pool->roster.gone || pool->damaged ||
	       (pool->roster.newest->flags & ACLB_SUPER_LONE);
}

static bool drop_volume(struct recovery *recovery)
{
	list_members(recovery);
	recovery->state.flags = lasting_flags(recovery);
	/* Or after a cut, a cell with no mirror would be ignored, and an older one prevail. */
	if (lacks_mirrors(recovery->pool))
		recovery->state.flags |= ACLB_SUPER_LONE;
	if (!record_in_use(recovery))
		return false;
	tell_host(recovery);
	if (!drop_records(recovery->pool, recovery->info.number))
		return false;

	recovery->state.flags = lasting_flags(recovery);
	recovery->info.in_use = false;
	return rewrite_superblocks(recovery->pool, &recovery->state, &recovery->info);
}

static void name_absent(const struct offline_pool *pool)
{
	const struct aclb_super *newest = pool->roster.newest;

	for (unsigned int position = 0; position < newest->nr_members; position++)
		if (!offline_member(pool, position) &&
		    newest->members[position].role != ACLB_DRAINED)
			printf("Member %u is missing. Erase it if it turns up: its data is old.\n",
			       position);
}

static void tell_what_is_left(const struct recovery *recovery)
{
	const struct offline_pool *pool = recovery->pool;
	u64 sectors = pool->dirty_sectors - recovery->volume->dirty_sectors;

	if (pool->nr_volumes == 1)
		puts("The cache is empty; 'aclb assemble' starts it again.");
	else if (sectors)
		printf("The other volumes still have %s of dirty data; 'aclb check' lists them.\n",
		       in_bytes(sectors * ACLB_SECTOR_BYTES).text);
	else
		puts("No other volume has dirty data here; 'aclb assemble' starts the pool again.");
	if (recovery->state.flags & ACLB_SUPER_LOST)
		puts("The loss may be theirs too, so they need --accept-loss as well.");
}

static bool run_recovery(struct recovery *recovery)
{
	const struct offline_pool *pool = recovery->pool;
	const struct device *origin = &recovery->request.origin;
	/* Claims that a recovery left behind in step 4 are on the origin already. */
	bool dirty = aclb_super_may_be_dirty(pool->roster.newest);
	u64 sectors = dirty ? recovery->volume->dirty_sectors : 0;
	bool upper_waits;

	if (pool->nr_volumes > 1)
		printf("Recovering the volume %s.\n",
		       clipped(offline_volume_name(pool, recovery->volume), UINT_MAX).text);
	name_absent(pool);
	if (aclb_roster_loses_data(&pool->roster, pool->damaged))
		printf("Accepting a loss: %s.\n",
		       aclb_roster_loss_cause(&pool->roster, pool->damaged));
	if (recovery->dry_run) {
		printf("Would write %s of dirty data to %s, and drop all that is cached of it.\n",
		       in_bytes(sectors * ACLB_SECTOR_BYTES).text, origin->path);
		return true;
	}

	recovery->state = *pool->roster.newest;
	recovery->state.witnessed = 0;
	recovery->info = recovery->volume->info;
	/* It would go on vouching for an absent member, or for those that these are images of. */
	if (concerns_host(recovery))
		witness_remove(uuid_words(recovery->state.pool_uuid).text);
	if ((sectors && !write_origin(recovery)) || !drop_volume(recovery))
		return complain("recovery is not finished; run it again before using %s",
				origin->path);
	if (recovery->unreadable)
		printf("Gave up %s that cannot be read.\n",
		       in_bytes(recovery->unreadable * ACLB_SECTOR_BYTES).text);
	upper_waits = tiers_upper_waits(uuid_words(recovery->state.pool_uuid).text, origin->number);
	printf("Wrote %s of dirty data to %s, which can %s.\n",
	       in_bytes((sectors - recovery->unreadable) * ACLB_SECTOR_BYTES).text, origin->path,
	       upper_waits ? "be used once the pool above is recovered too" :
			     "now be used on its own");
	tell_what_is_left(recovery);
	return true;
}

static int recover(int argc, char **argv)
{
	static const struct option options[] = {
		{ "origin", required_argument, NULL, 'o' },
		{ "volume", required_argument, NULL, 'v' },
		{ "accept-loss", no_argument, NULL, 'L' },
		{ "accept-origin", no_argument, NULL, 'O' },
		{ "dry-run", no_argument, NULL, 'n' },
		{}
	};
	struct recovery recovery = {};
	struct origin_request *request = &recovery.request;
	const char *origin = NULL;
	char *refusal __autofree = NULL;
	struct offline_pool *pool;
	int option;
	bool done;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'o')
			origin = optarg;
		if (option == 'v')
			request->volume = optarg;
		request->accept_loss |= option == 'L';
		request->accept_origin |= option == 'O';
		recovery.dry_run |= option == 'n';
	}
	expect_arguments(argc, 1, ACLB_MAX_MEMBERS);
	if (!origin)
		usage_error("--origin is required");
	for (int i = optind; i < argc; i++)
		if (!strcmp(argv[i], origin))
			usage_error("%s is given as the origin and as an SSD", origin);

	setlocale(LC_CTYPE, "");
	if (!device_open(&request->origin, origin, DEVICE_OWN))
		return EXIT_FAILURE;
	pool = offline_open(argv + optind, argc - optind, DEVICE_OWN);
	recovery.pool = pool;
	refusal = origin_refusal(pool, request, &recovery.volume) ?: judge_by_record(&recovery);
	done = refusal ? complain("%s", clipped(refusal, UINT_MAX).text) : run_recovery(&recovery);

	offline_close(pool);
	device_close(&request->origin);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command recover_command = {
	.name = "recover",
	.arguments = "--origin DEV [OPTION...] SSD...",
	.summary = "write dirty data to the origin, without the module",
	.help = "Write the dirty data of one volume of a pool that is not running to its origin,\n"
		"and drop all that is cached of it. The origin then holds what the pool would have\n"
		"served, and can be used on its own. Other volumes keep their data: run this once\n"
		"for each. Name every SSD that you have; image files will do. If it is interrupted\n"
		"or the power fails, run it again before using the origin. Of two tiers, recover\n"
		"the lower and then the upper, both to the disk.\n\n"
		"  --origin DEV      the device that the pool cached\n"
		"  --volume NAME     whose origin that is, if the host's record and its data do\n"
		"                    not show it; the first volume has the pool's name\n"
		"  --dry-run         check the metadata and say what would be written\n"
		"  --accept-loss     go on although dirty data is lost, cannot be read or fails\n"
		"                    its checksum; those sectors keep the origin's older data\n"
		"  --accept-origin   go on although the origin is not as the pool left it\n\n"
		"Example:\n"
		"  aclb recover --origin /dev/sda /dev/nvme0n1 /dev/nvme1n1\n",
	.run = recover,
};
