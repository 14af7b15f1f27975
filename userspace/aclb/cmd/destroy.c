// SPDX-License-Identifier: GPL-2.0-only
/* aclb destroy */

#include "aclb/lifecycle/ending.h"
#include "aclb/members/membership.h"
#include "commands.h"

static int destroy(int argc, char **argv)
{
	struct stopped stopped __cleanup(stopped_free) = {};
	struct running pool __cleanup(running_close) = {};
	struct ending ending;
	const char *name = ending_parse(&ending, argc, argv);

	if (stopped_find_instead(&stopped, name))
		return end_stopped(&stopped, &ending) ? EXIT_SUCCESS : EXIT_FAILURE;
	membership_open(&pool, name);
	return end_running(&pool, &ending) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command destroy_command = {
	.name = "destroy",
	.arguments = "POOL [OPTION...]",
	.summary = "clean a pool, stop it, and blank its SSDs",
	.help = "Write all dirty data to the origins, stop the pool and its volumes, and erase\n"
		"the SSDs' superblocks. The origins can then be used directly. No volume may be\n"
		"in use. A stopped pool, by its name or UUID, is started if it has to be\n"
		"cleaned. If interrupted, the volumes are left in writethrough: run the command\n"
		"again.\n\n"
		"  --erase           then overwrite the SSDs with zeroes\n"
		"  --give-up BYTES   lose the dirty data whose origins are absent; the refusal\n"
		"                    without this option says how much that is\n\n"
		"Example:\n"
		"  umount /srv && aclb destroy fast\n",
	.run = destroy,
};
