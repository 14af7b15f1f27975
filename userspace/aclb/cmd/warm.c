// SPDX-License-Identifier: GPL-2.0-only
/* aclb warm */

#include "aclb/pins/selection.h"
#include "commands.h"

static bool fits(const struct selection *selection, const struct part *own)
{
	u64 size = running_number(&own->pool, "size_bytes"), bytes = 0;
	const struct part *part;

	for_each_part(part, selection)
		if (parts_share_pool(part, own))
			bytes += ranges_bytes(&part->ranges);
	return bytes <= size || complain("that is %s, and %s holds only %s", in_bytes(bytes).text,
					 own->pool.name, in_bytes(size).text);
}

static int warm(int argc, char **argv)
{
	struct selection selection __cleanup(selection_free) = {};
	const struct part *part;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, argc);
	for (int i = optind; i < argc; i++)
		if (!selection_add(&selection, argv[i]))
			return EXIT_FAILURE;
	for_each_part(part, &selection)
		if (!fits(&selection, part))
			return EXIT_FAILURE;
	return selection_fetch(&selection, "warm") ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command warm_command = {
	.name = "warm",
	.arguments = "PATH...",
	.summary = "bring files, folders or volumes into the cache now",
	.help = "Fetch all of their data, even if the pool is full, and wait for that. It can be\n"
		"evicted later; 'aclb pin' prevents that. PATH is a file or a folder on ext4, XFS\n"
		"or btrfs, a volume, or a partition, logical volume or LUKS device on one. A folder\n"
		"includes all below it on the same filesystem.\n\n"
		"Example:\n"
		"  aclb warm /srv/images\n",
	.run = warm,
};
