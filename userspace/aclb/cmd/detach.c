// SPDX-License-Identifier: GPL-2.0-only
/* aclb detach */

#include <sys/sysmacros.h>

#include "aclb/host/known.h"
#include "aclb/host/stack.h"
#include "aclb/members/membership.h"
#include "aclb/members/release.h"
#include "commands.h"
#include "lib/device/device.h"

/*
 * After the next boot an upper pool would have no origin, and the disk would be
 * mounted without that pool's dirty data.
 */
static bool is_top_tier(const struct running *pool)
{
	char *upper = stack_pool_above(pool->mapping.device);
	struct known_pool known;

	if (upper) {
		complain("%s is the origin of the pool %s; detach that first", pool->name, upper);
		free(upper);
		return false;
	}
	if (!known_by_origin(&known, pool->mapping.device))
		return true;
	complain("%s is the origin of the stopped pool %s", pool->name, known.uuid);
	return complain("start and detach that first; or give it up by deleting %s/%s.conf",
			KNOWN_POOL_FOLDER, known.uuid);
}

/* With every SSD failed, a rescue can make the origin whole but cannot tell the SSDs so. */
static bool has_been_rescued(const struct running *pool)
{
	struct field letters = running_field(pool, "members");

	return *running_field(pool, "rescue_bytes").text &&
	       !letters.text[strspn(letters.text, "F-")];
}

static void warn_of_sectors(const char *origin, u64 pool_bytes)
{
	struct device device __cleanup(device_close) = { .fd = -1 };

	if (device_open(&device, origin, DEVICE_PEEK) && device.sector_bytes != pool_bytes)
		printf("Its sectors now have %u bytes, not %llu. A partition table that was made\n"
		       "on the pool needs 'losetup --sector-size %llu --partscan'.\n",
		       device.sector_bytes, pool_bytes, pool_bytes);
}

/*
 * The members are drained as well as cleaned.  If power fails before they are
 * erased, the pool that comes back then has nothing that could be stale.
 */
static int detach(int argc, char **argv)
{
	static const struct option options[] = { { "erase", no_argument, NULL, 'e' }, {} };
	static struct release release;
	static struct running pool;
	struct table_line line __cleanup(table_line_free) = { .type = "linear" };
	char *origin __autofree = NULL, *path __autofree = NULL;
	struct field uuid;
	u64 sector_bytes;
	bool erase = false, failed, done;

	while (next_option(argc, argv, options) != -1)
		erase = true;
	expect_arguments(argc, 1, 1);
	membership_open(&pool, argv[optind]);
	if (!is_top_tier(&pool) || !mapping_message(pool.name, "set mode writethrough") ||
	    !await_clean(&pool) || !await_drain(&pool, U64_MAX))
		return EXIT_FAILURE;
	failed = !strcmp(running_field(&pool, "state").text, "failed");
	if (running_number(&pool, "dirty_bytes") || (failed && !has_been_rescued(&pool)))
		die("the origin of %s is not whole; see 'aclb status %s'", pool.name, pool.name);

	uuid = running_field(&pool, "uuid");
	sector_bytes = running_setting_number(&pool, "sector_size");
	line.sectors = pool.table.sectors;
	line.arguments = text_of("%u:%u 0", major(pool.table.origin), minor(pool.table.origin));
	origin = device_path(pool.table.origin);
	path = device_path(pool.mapping.device);
	begin_uninterrupted();
	done = mapping_reload(pool.name, &line);
	if (done) {
		/* First, or a cut would leave the origin hidden at boot, and no pool to start. */
		if (failed)
			known_retire(uuid.text);
		else
			known_forget(uuid.text);
		release_begin(&release, &pool.table, U64_MAX, uuid.text);
		printf("Detached the SSDs. %s maps %s directly until it is removed or\n"
		       "the machine restarts; after that, use %s.\n", path, origin, origin);
		warn_of_sectors(origin, sector_bytes);
		if (failed)
			complain("the failed SSDs may still claim dirty data, which is now old; %s",
				 "never start or recover the pool from them");
	}
	end_uninterrupted();
	done = done && release_end(&release, erase);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command detach_command = {
	.name = "detach",
	.arguments = "NAME [--erase]",
	.summary = "end a pool, leaving the origin whole and mounted",
	.help = "Clean the pool, map the device straight to the origin, and erase the SSDs'\n"
		"superblocks. If interrupted, the pool is left in writethrough, and may be draining:\n"
		"run the command again to finish, or 'aclb add' each SSD to call it off. Of two\n"
		"tiers, detach the upper one first.\n\n"
		"  --erase   then overwrite the SSDs with zeroes; otherwise the cached data stays\n"
		"            on them, in plaintext even if the origin is encrypted\n\n"
		"Example:\n"
		"  aclb detach fast\n",
	.run = detach,
};
