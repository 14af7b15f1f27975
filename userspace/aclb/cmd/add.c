// SPDX-License-Identifier: GPL-2.0-only
/* aclb add */

#include "aclb/members/blank.h"
#include "aclb/members/membership.h"
#include "aclb/members/takeover.h"
#include "aclb/view/hazards.h"
#include "commands.h"
#include "format/layout.h"

static bool fit(const struct running *pool, const struct device *ssds, unsigned int count)
{
	u64 sector_bytes = running_setting_number(pool, "sector_size");
	u64 block_bytes = running_setting_number(pool, "block_kib") * 1024;
	u32 block_sectors = block_bytes / ACLB_SECTOR_BYTES;

	if (!block_bytes)
		return complain("%s has been suspended or stopped", pool->name);
	for (unsigned int i = 0; i < count; i++)
		if (ssds[i].sector_bytes > sector_bytes)
			return complain("%s has %u-byte sectors, but %s was made with %llu",
					ssds[i].path, ssds[i].sector_bytes, pool->name,
					sector_bytes);
	/* The new table's index is made while the old one is in use. */
	return footprint_fits(running_number(pool, "size_bytes") / block_bytes +
			      footprint_slots(ssds, count, block_sectors), block_sectors);
}

/* Adding a member that is on its way out calls that off. */
static int add_again(const struct running *pool, int position, const char *path)
{
	char letter = running_field(pool, "members").text[position];

	if (letter == 'F')
		die("%s is a failed member of %s; 'aclb remove' it first", path, pool->name);
	if (letter == 'A')
		die("%s is a member of %s already", path, pool->name);
	if (!mapping_message(pool->name, "member %d activate", position))
		return EXIT_FAILURE;
	printf("%s takes data for %s again.\n", path, pool->name);
	return EXIT_SUCCESS;
}

static int add(int argc, char **argv)
{
	static const struct option options[] = { { "force", no_argument, NULL, 'f' }, {} };
	static struct device ssds[ACLB_MAX_MEMBERS];
	static struct takeover takeover;
	bool force = false, done = true;
	struct pool_table table;
	static struct running pool;
	unsigned int count;

	while (next_option(argc, argv, options) != -1)
		force = true;
	expect_arguments(argc, 2, argc);
	membership_open(&pool, argv[optind++]);
	count = argc - optind;
	if (count == 1 && membership_position(&pool, argv[optind]) >= 0)
		return add_again(&pool, membership_position(&pool, argv[optind]), argv[optind]);

	/* The new ones replace those that are missing. */
	table = pool.table;
	table.nr_members = 0;
	for (unsigned int i = 0; i < pool.table.nr_members; i++)
		if (pool.table.members[i])
			table.members[table.nr_members++] = pool.table.members[i];
	if (table.nr_members + count > ACLB_MAX_MEMBERS)
		die("a pool can have at most %u SSDs", ACLB_MAX_MEMBERS);

	if (!take_ssds(ssds, argv + optind, count, &table, pool.mapping.device, force) ||
	    !fit(&pool, ssds, count))
		return EXIT_FAILURE;

	begin_uninterrupted();
	for (unsigned int i = 0; i < count; i++) {
		done = done && (!force || takeover_erase(&takeover, &ssds[i]));
		table.members[table.nr_members++] = ssds[i].number;
		device_close(&ssds[i]);
	}
	done = done && membership_change(&pool, &table);
	if (done && strchr(running_field(&pool, "members").text + table.nr_members - count, 'F'))
		done = complain("a new SSD failed at once; see 'aclb status %s'", pool.name);
	if (done)
		printf("%s now has %u SSDs, and room for %s.\n", pool.name, table.nr_members,
		       in_bytes(running_number(&pool, "size_bytes")).text);
	takeover_settle(&takeover);
	end_uninterrupted();
	if (done)
		hazards_warn(pool.name);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command add_command = {
	.name = "add",
	.arguments = "NAME [--force] SSD...",
	.summary = "add SSDs to a running pool",
	.help = "The SSDs must be empty and not in use. They replace any that are missing. Adding\n"
		"an SSD whose removal was interrupted puts it back in service.\n\n"
		"  --force   erase whatever is on the SSDs\n\n"
		"Example:\n"
		"  aclb add fast /dev/nvme2n1\n",
	.run = add,
};
