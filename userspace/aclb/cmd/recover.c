// SPDX-License-Identifier: GPL-2.0-only
/*
 * aclb recover
 *
 * Each step is durable before the next, and leaves a pool that this command or
 * the module can take up:
 *
 *  1. The superblocks say "in use", and know the origin by samples that will not
 *     be overwritten.  Otherwise it would look as if written on its own.
 *  2. The dirty data is copied.
 *  3. The superblocks say that nothing is dirty, and that absent members have
 *     failed.  They stop saying that data may have one copy, so a claim that
 *     outlives its newer mirror in the next step is dropped, not believed.
 *  4. The slot tables are emptied, of clean data too.
 *  5. The superblocks record a clean stop.
 *
 * The superblocks are not erased, because they are what proves a member stale
 * when it comes back.
 */

#include <errno.h>

#include "aclb/host/known.h"
#include "aclb/offline/rewrite.h"
#include "aclb/offline/tiers.h"
#include "commands.h"

struct recovery {
	bool accept_loss;
	bool accept_origin;
	bool dry_run;
	struct device origin;
	struct offline_pool *pool;
	struct aclb_super state;
	u64 unreadable;
};

/* Take the samples again, as the origin is now. */
static bool resample(struct recovery *recovery)
{
	struct aclb_fingerprint *print = &recovery->state.first.origin;
	const struct device *origin = &recovery->origin;
	u64 lasting = 0;

	if (!device_flush(origin))
		return complain("cannot flush %s: %s", origin->path, strerror(errno));
	for (unsigned int i = 0; i < print->nr_samples; i++)
		if (!claims_cover(&recovery->pool->claims, print->sector[i]))
			lasting |= BIT_ULL(i);
	retake_fingerprint(origin, print, lasting);
	return true;
}

static bool write_origin(struct recovery *recovery)
{
	recovery->state.flags |= ACLB_SUPER_IN_USE;
	if (!resample(recovery) || !rewrite_superblocks(recovery->pool, &recovery->state) ||
	    !copy_back(recovery->pool, &recovery->origin, &recovery->unreadable))
		return false;
	if (recovery->unreadable && !recovery->accept_loss)
		return complain("%s of dirty data cannot be read; " ACCEPT_LOSS_ADVICE,
				in_bytes(recovery->unreadable * ACLB_SECTOR_BYTES).text);
	return true;
}

/* Whether it is the origin or lies under it, and so is no copy. */
static bool is_real_origin(struct known_pool known, dev_t device)
{
	for (int tier = 0; tier < KNOWN_MAX_TIERS; tier++) {
		if (!origin_label_lasts(&known) || known_has_origin(&known, device))
			return true;
		if (!known_descend(&known))
			break;
	}
	return false;
}

/* After a crash the samples may say little, and disks may have changed their names. */
static char *judge_by_record(const struct recovery *recovery)
{
	const struct aclb_super *newest = recovery->pool->roster.newest;
	struct known_pool known;

	if (recovery->accept_origin || !recovery->origin.number ||
	    !known_load(&known, uuid_words(newest->pool_uuid).text) ||
	    is_real_origin(known, recovery->origin.number))
		return NULL;
	return text_of("wrong origin: this host knows the pool's as %s, which %s is not; %s",
		       known.origin, recovery->origin.path, "--accept-origin uses it anyway");
}

/* So that 'aclb assemble' refuses an absent member that comes back alone. */
static void tell_host(const struct recovery *recovery)
{
	struct known_pool known;

	if (!recovery->origin.number ||
	    !known_load(&known, uuid_words(recovery->state.pool_uuid).text))
		return;
	/* Recovering a copy says nothing about the pool itself. */
	if (!is_real_origin(known, recovery->origin.number))
		return;

	known.events = recovery->state.events;
	known_save(&known);
}

static bool drop_claims(struct recovery *recovery)
{
	struct offline_pool *pool = recovery->pool;
	struct aclb_super *state = &recovery->state;

	state->flags = ACLB_SUPER_IN_USE;
	for (unsigned int position = 0; position < state->nr_members; position++) {
		const struct offline_ssd *ssd = offline_member(pool, position);
		struct aclb_list_entry *entry = &state->members[position];

		entry->dirty_slots = 0;
		if (ssd ? !ssd->in_service : entry->role != ACLB_DRAINED)
			entry->role = ACLB_FAILED;
	}
	if (!resample(recovery) || !rewrite_superblocks(pool, state))
		return false;
	tell_host(recovery);

	for (unsigned int i = 0; i < pool->nr_ssds; i++) {
		const struct offline_ssd *ssd = &pool->ssds[i];

		if (ssd->in_service && !empty_slot_table(ssd))
			return false;
		/* It may well be broken, and matters only if it is started alone. */
		if (ssd->stale && !empty_slot_table(ssd))
			complain("never start the pool from %s", ssd->device.path);
	}
	state->flags = 0;
	return rewrite_superblocks(pool, state);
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

static bool run_recovery(struct recovery *recovery)
{
	const struct offline_pool *pool = recovery->pool;
	const char *origin = recovery->origin.path;
	/* Claims that a recovery left behind in step 4 are on the origin already. */
	bool dirty = aclb_super_may_be_dirty(pool->roster.newest);
	u64 sectors = dirty ? pool->dirty_sectors : 0;
	bool upper_waits;

	name_absent(pool);
	if (aclb_roster_loses_data(&pool->roster, pool->damaged))
		printf("Accepting a loss: %s.\n",
		       aclb_roster_loss_cause(&pool->roster, pool->damaged));
	if (recovery->dry_run) {
		printf("Would write %s of dirty data to %s, and empty the cache.\n",
		       in_bytes(sectors * ACLB_SECTOR_BYTES).text, origin);
		return true;
	}

	recovery->state = *pool->roster.newest;
	if ((dirty && !write_origin(recovery)) || !drop_claims(recovery))
		return complain("recovery is not finished; run it again before using %s", origin);
	if (recovery->unreadable)
		printf("Gave up %s that cannot be read.\n",
		       in_bytes(recovery->unreadable * ACLB_SECTOR_BYTES).text);
	upper_waits = tiers_upper_waits(uuid_words(recovery->state.pool_uuid).text,
					recovery->origin.number);
	printf("Wrote %s of dirty data to %s, which can %s.\n"
	       "The cache is empty; 'aclb assemble' starts it again.\n",
	       in_bytes((sectors - recovery->unreadable) * ACLB_SECTOR_BYTES).text, origin,
	       upper_waits ? "be used once the pool above is recovered too" :
			     "now be used on its own");
	return true;
}

static int recover(int argc, char **argv)
{
	static const struct option options[] = {
		{ "origin", required_argument, NULL, 'o' },
		{ "accept-loss", no_argument, NULL, 'L' },
		{ "accept-origin", no_argument, NULL, 'O' },
		{ "dry-run", no_argument, NULL, 'n' },
		{}
	};
	struct recovery recovery = {};
	const char *origin = NULL;
	char *refusal __autofree = NULL;
	int option;
	bool done;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'o')
			origin = optarg;
		recovery.accept_loss |= option == 'L';
		recovery.accept_origin |= option == 'O';
		recovery.dry_run |= option == 'n';
	}
	expect_arguments(argc, 1, ACLB_MAX_MEMBERS);
	if (!origin)
		usage_error("--origin is required");
	for (int i = optind; i < argc; i++)
		if (!strcmp(argv[i], origin))
			usage_error("%s is given as the origin and as an SSD", origin);

	if (!device_open(&recovery.origin, origin, DEVICE_OWN))
		return EXIT_FAILURE;
	recovery.pool = offline_open(argv + optind, argc - optind, DEVICE_OWN);
	/* First, or the wrong order would look like a case for --accept-origin. */
	refusal = tiers_judge_offline(recovery.pool, recovery.origin.number,
				      recovery.accept_loss, recovery.accept_origin) ?:
		    offline_refusal(recovery.pool, &recovery.origin, recovery.accept_loss,
				    recovery.accept_origin) ?:
		    judge_by_record(&recovery);
	done = refusal ? complain("%s", refusal) : run_recovery(&recovery);

	offline_close(recovery.pool);
	device_close(&recovery.origin);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command recover_command = {
	.name = "recover",
	.arguments = "--origin DEV [OPTION...] SSD...",
	.summary = "write dirty data to the origin, without the module",
	.help = "Write the dirty data of a pool that is not running to its origin, and empty the\n"
		"cache. The origin then holds what the pool would have served, and can be used on\n"
		"its own. Name every SSD that you have; image files will do. If it is interrupted\n"
		"or the power fails, run it again before using the origin. Of two tiers, recover\n"
		"the lower and then the upper, both to the disk.\n\n"
		"  --origin DEV      the device that the pool cached\n"
		"  --dry-run         check the metadata and say what would be written\n"
		"  --accept-loss     go on although dirty data is lost or cannot be read; those\n"
		"                    sectors keep the origin's older data\n"
		"  --accept-origin   go on although the origin is not as the pool left it\n\n"
		"Example:\n"
		"  aclb recover --origin /dev/sda /dev/nvme0n1 /dev/nvme1n1\n",
	.run = recover,
};
