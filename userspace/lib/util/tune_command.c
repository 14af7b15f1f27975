// SPDX-License-Identifier: GPL-2.0-only
/*
 * aclb tune
 *
 * The daemon is a program of its own, beside this one, so that udev and the
 * initramfs do without its libraries.
 */

#include <errno.h>
#include <libgen.h>
#include <unistd.h>

#include "cli.h"

static int run_daemon(int argc, char **argv)
{
	char *self = realpath("/proc/self/exe", NULL), *daemon;

	(void)argc;
	if (!self)
		die("cannot tell where aclb is installed: %s", strerror(errno));
	daemon = text_of("%s/aclb-tune", dirname(self));
	argv[0] = daemon;
	execv(daemon, argv);
	die("cannot run %s: %s", daemon, strerror(errno));
}

const struct command tune_command = {
	.name = "tune",
	.arguments = "[--config FILE] [--interval TIME] [--dry-run] [--check | --undo]",
	.summary = "keep tuning the pools, and hold tenants to their objectives",
	.help = "It runs until it is stopped, and prints each change with its reason. SIGHUP\n"
		"makes it read its file again; see aclb.conf(5). A pool works without it.\n\n"
		"  --config FILE     instead of /etc/aclb.conf, which need not exist\n"
		"  --interval TIME   between decisions, whatever the file says; by default 1s\n"
		"  --dry-run         print the changes, and make none\n"
		"  --check           only print the file's settings, or what is wrong with it\n"
		"  --undo            only take back the trials of a daemon that was killed\n\n"
		"Examples:\n"
		"  aclb tune --dry-run\n"
		"  systemctl enable --now aclb-tune\n",
	.run = run_daemon,
};
