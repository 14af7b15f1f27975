// SPDX-License-Identifier: GPL-2.0-only
/* aclb udev: what 64-aclb.rules needs to know of a device.  It changes nothing. */

#include <sys/stat.h>

#include "aclb/host/known.h"
#include "aclb/host/probe.h"
#include "commands.h"

/* Whether the link comes from data that the pool's own device shows too. */
static bool names_contents(const char *link, bool inside_origin)
{
	return starts_with(link, "/dev/disk/by-uuid/") ||
	       starts_with(link, "/dev/disk/by-label/") ||
	       (inside_origin && (starts_with(link, "/dev/disk/by-partuuid/") ||
				  starts_with(link, "/dev/disk/by-partlabel/")));
}

/* A rule cannot take one link away, only replace them all. */
static void print_links_to_keep(bool inside_origin)
{
	const char *all = getenv("DEVLINKS"), *separator = "";
	char *links __autofree = text_of("%s", all ? all : ""), *rest = links, *link;

	fputs("ACLB_LINKS=", stdout);
	while ((link = strsep(&rest, " "))) {
		if (!starts_with(link, "/dev/") || names_contents(link, inside_origin))
			continue;
		printf("%s%s", separator, link + strlen("/dev/"));
		separator = " ";
	}
	putchar('\n');
}

static void describe(const char *role, const char *uuid, bool inside_origin)
{
	struct known_pool known;

	printf("ACLB_ROLE=%s\n", role);
	/* Another host's pool, as on shared storage, is not ours to start. */
	if (known_load(&known, uuid)) {
		printf("ACLB_POOL=%s\n", uuid);
		if (!known_has_run(uuid) && !known_is_retired(&known))
			puts("ACLB_START=1");
	}
	print_links_to_keep(inside_origin);
}

/* A disk that the system is already running on is not held back on suspicion. */
static bool is_suspect(struct known_pool *known, dev_t number)
{
	return known_by_likeness(known, number) && !device_has_other_use(number);
}

static int udev(int argc, char **argv)
{
	struct known_pool known, suspected;
	bool suspect, inside_suspect;
	struct superblocks supers;
	struct stat status;
	dev_t disk;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, 1);
	if (stat(argv[optind], &status) || !S_ISBLK(status.st_mode))
		die("%s is not a block device", argv[optind]);
	disk = device_disk(status.st_rdev);

	/* A pool may start meanwhile.  Asked after the origins, its own would be neither. */
	suspect = is_suspect(&suspected, status.st_rdev);
	inside_suspect = !suspect && is_suspect(&suspected, disk);

	/* Origins come first, since knowing one does not depend on being able to read it. */
	if (known_by_origin(&known, status.st_rdev))
		describe("origin", known.uuid, false);
	else if (known_by_origin(&known, disk))
		describe("origin", known.uuid, true);
	else if (peek_superblocks(argv[optind], &supers))
		describe("member", uuid_words(supers.best.pool_uuid).text, false);
	else if (suspect || inside_suspect)
		describe("suspect", suspected.uuid, inside_suspect);
	return EXIT_SUCCESS;
}

const struct command udev_command = {
	.name = "udev",
	.arguments = "DEV",
	.summary = "print a device's part in a pool, for udev's rules",
	.help = "Print ACLB_ROLE=member, origin or suspect, or nothing for any other device. A\n"
		"suspect may be an origin that has no serial number. An origin's partitions have\n"
		"its role. ACLB_POOL is the pool's UUID, if it is one of this host's.\n\n"
		"Example:\n"
		"  aclb udev /dev/sda\n",
	.run = udev,
};
