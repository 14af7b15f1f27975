// SPDX-License-Identifier: GPL-2.0-only
/* aclb remove */

#include <ctype.h>

#include "aclb/members/membership.h"
#include "aclb/members/release.h"
#include "commands.h"

static unsigned int parse_member(const struct running *pool, const char *text)
{
	int position;

	if (isdigit((unsigned char)*text) && !text[strspn(text, "0123456789")])
		return parse_number(text, "a member's index", 0, pool->table.nr_members - 1);
	position = membership_position(pool, text);
	if (position < 0)
		die("%s is not a member of %s; one that cannot be opened can be named by its index",
		    text, pool->name);
	return position;
}

static int remove_members(int argc, char **argv)
{
	static const struct option options[] = { { "erase", no_argument, NULL, 'e' }, {} };
	static struct release release;
	struct pool_table before, table;
	static struct running pool;
	bool survivor = false, erase = false, done;
	u64 leaving = 0;

	while (next_option(argc, argv, options) != -1)
		erase = true;
	expect_arguments(argc, 2, argc);
	membership_open(&pool, argv[optind]);
	for (int i = optind + 1; i < argc; i++)
		leaving |= BIT_ULL(parse_member(&pool, argv[i]));

	before = pool.table;
	table = pool.table;
	table.nr_members = 0;
	for (unsigned int i = 0; i < before.nr_members; i++) {
		if (leaving & BIT_ULL(i))
			continue;
		table.members[table.nr_members++] = before.members[i];
		survivor |= !strchr("F-", running_field(&pool, "members").text[i]);
	}
	if (!survivor)
		die("that would leave %s with no working SSD; 'aclb detach' takes them all away",
		    pool.name);
	if (!await_drain(&pool, leaving))
		return EXIT_FAILURE;

	/* The pool may have been grown meanwhile. */
	table.sectors = pool.table.sectors;
	table.origin = pool.table.origin;
	begin_uninterrupted();
	done = membership_change(&pool, &table);
	if (done) {
		release_begin(&release, &before, leaving, running_field(&pool, "uuid").text);
		printf("%s now has %u SSD%s.\n", pool.name, table.nr_members,
		       table.nr_members > 1 ? "s" : "");
	}
	end_uninterrupted();
	done = done && release_end(&release, erase);
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command remove_command = {
	.name = "remove",
	.arguments = "NAME [--erase] SSD|INDEX...",
	.summary = "move the data off SSDs, and take them out of a running pool",
	.help = "Drain the SSDs, take them out and erase their superblocks. If interrupted, the\n"
		"drain goes on: run the command again to finish, or 'aclb add' to call it off.\n\n"
		"  --erase   then overwrite the SSDs with zeroes, cached data and all\n\n"
		"Examples:\n"
		"  aclb remove fast /dev/nvme2n1\n"
		"  aclb remove fast 2\n",
	.run = remove_members,
};
