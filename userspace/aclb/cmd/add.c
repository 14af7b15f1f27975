// SPDX-License-Identifier: GPL-2.0-only
/* aclb add */

#include "aclb/members/join.h"
#include "aclb/members/membership.h"
#include "aclb/view/hazards.h"
#include "commands.h"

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
	static struct running pool;
	static struct join join;
	bool force = false;
	unsigned int count;
	u64 missing;

	while (next_option(argc, argv, options) != -1)
		force = true;
	expect_arguments(argc, 2, argc);
	membership_open(&pool, argv[optind++]);
	count = argc - optind;
	if (count == 1 && membership_position(&pool, argv[optind]) >= 0)
		return add_again(&pool, membership_position(&pool, argv[optind]), argv[optind]);

	missing = members_in(&pool, U64_MAX, "-");
	if (pool.table.nr_members - __builtin_popcountll(missing) + count > ACLB_MAX_MEMBERS)
		die("a pool can have at most %u SSDs", ACLB_MAX_MEMBERS);
	if (!join_prepare(&join, &pool, argv + optind, count, force) ||
	    !join_finish(&join, &pool, missing))
		return EXIT_FAILURE;
	hazards_warn(pool.name);
	return EXIT_SUCCESS;
}

const struct command add_command = {
	.name = "add",
	.arguments = "POOL [--force] SSD...",
	.summary = "add SSDs to a running pool",
	.help = "The SSDs must be empty and not in use. They replace any that are missing. Adding\n"
		"an SSD whose removal was interrupted puts it back in service. Any other is\n"
		"first discarded as a whole; if that is interrupted, none is added.\n\n"
		"  --force   erase whatever is on the SSDs, but not the dirty data of lvmcache,\n"
		"            dm-writecache or bcache\n\n"
		"Example:\n"
		"  aclb add fast /dev/nvme2n1\n",
	.run = add,
};
