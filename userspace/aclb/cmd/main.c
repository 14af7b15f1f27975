// SPDX-License-Identifier: GPL-2.0-only
/* aclb: the operator's command for dm-aclb.  Each subcommand has its own file. */

#include "commands.h"

static const struct command *const commands[] = {
	&create_command,
	&attach_command,
	&root_command,
	&assemble_command,
	&stop_command,
	&list_command,
	&status_command,
	&top_command,
	&doctor_command,
	&metrics_command,
	&get_command,
	&set_command,
	&tune_command,
	&warm_command,
	&pin_command,
	&unpin_command,
	&add_command,
	&remove_command,
	&replace_command,
	&resize_command,
	&clean_command,
	&scrub_command,
	&detach_command,
	&destroy_command,
	&upgrade_command,
	&check_command,
	&recover_command,
	&udev_command,
	&boot_command,
};

static void print_overview(FILE *file)
{
	fputs("usage: aclb COMMAND [ARGUMENT...]\n\n"
	      "Cache slow disks on several SSDs.\n\n", file);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(file, "  %-10s%s\n", commands[i]->name, commands[i]->summary);
	fputs("\nExample:\n"
	      "  aclb create fast --mode writeback /dev/nvme0n1 /dev/nvme1n1\n"
	      "  aclb attach fast /dev/sda --name data\n"
	      "  mount /dev/mapper/data /srv\n\n"
	      "'aclb COMMAND --help' says more, and 'aclb --version' which this is.\n", file);
}

static const struct command *find_command(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(commands[i]->name, name))
			return commands[i];
	usage_error("unknown command '%s'", name);
}

static int run(int argc, char **argv)
{
	if (argc < 2) {
		print_overview(stderr);
		return EXIT_USAGE;
	}
	if (!strcmp(argv[1], "--version")) {
		puts("aclb " ACLB_VERSION);
		return EXIT_SUCCESS;
	}
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
		if (argc > 2)
			print_help(find_command(argv[2]));
		else
			print_overview(stdout);
		return EXIT_SUCCESS;
	}
	current_command = find_command(argv[1]);
	return current_command->run(argc - 1, argv + 1);
}

int main(int argc, char **argv)
{
	int status = run(argc, argv);

	if (fflush(stdout) || ferror(stdout))
		die("cannot write to standard output");
	return status;
}
