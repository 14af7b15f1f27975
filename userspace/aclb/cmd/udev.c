// SPDX-License-Identifier: GPL-2.0-only
/* aclb udev: what 64-aclb.rules needs to know of a device.  It changes nothing. */

#include <ctype.h>
#include <sys/stat.h>

#include "aclb/host/known.h"
#include "aclb/host/probe.h"
#include "aclb/host/root_entry.h"
#include "aclb/host/stack.h"
#include "aclb/inplace/swap.h"
#include "aclb/inplace/wish.h"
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

/* Another host's pool, as on shared storage, is not ours to start. */
static void print_pool(const char *uuid, const char *volume)
{
	struct known_pool known;

	if (!known_load(&known, uuid))
		return;
	printf("ACLB_POOL=%s\n", uuid);
	if (!known_is_retired(&known) && !in_initramfs() &&
	    !(volume ? known_volume_has_run(volume) : known_has_run(uuid)))
		puts("ACLB_START=1");
}

static void describe_origin(const char *role, const struct known_pool *known, bool inside_origin)
{
	printf("ACLB_ROLE=%s\n", role);
	print_pool(known_pool_of(known->uuid).text, known->uuid);
	print_links_to_keep(inside_origin);
}

/* As for md, lsblk shows a member with the name and the UUID of what it is part of. */
static void describe_member(const struct aclb_super *super)
{
	struct words uuid = uuid_words(super->pool_uuid);

	puts("ACLB_ROLE=member");
	print_pool(uuid.text, NULL);
	printf("ACLB_UUID=%s\nACLB_LABEL=", uuid.text);
	for (const char *byte = super->name; *byte; byte++)
		putchar(isalnum((unsigned char)*byte) || strchr("+-.:@", *byte) ? *byte : '_');
	putchar('\n');
	print_links_to_keep(false);
}

/* It has the name of its first volume, which must not be mounted before it is there. */
static bool is_bare_pool(dev_t number)
{
	struct running pool __cleanup(running_close) = {};

	return stack_pool_at(&pool, number) && !pool.table.origin;
}

/* It may have no record yet, or none that this initramfs has. */
static bool is_root_origin(dev_t number)
{
	struct root_entry entry;

	return root_by_origin(&entry, in_initramfs() ? ROOT_WANTED : ROOT_STARTED, number);
}

static void describe_role(const char *role)
{
	printf("ACLB_ROLE=%s\n", role);
	print_links_to_keep(false);
}

static void describe_in_place(dev_t number)
{
	struct wish wish;

	if (wish_load(&wish, number))
		printf("ACLB_IN_PLACE=%s\n", swap_is_in(number) ? "attached" : "bypassed");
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

	describe_in_place(status.st_rdev);

	/* A pool may start meanwhile.  Asked after the origins, its own would be neither. */
	suspect = is_suspect(&suspected, status.st_rdev);
	inside_suspect = !suspect && is_suspect(&suspected, disk);

	/* Origins come first, since knowing one does not depend on being able to read it. */
	if (is_bare_pool(status.st_rdev))
		describe_role("pool");
	else if (is_root_origin(status.st_rdev))
		describe_role("origin");
	else if (known_by_origin(&known, status.st_rdev))
		describe_origin("origin", &known, false);
	else if (known_by_origin(&known, disk))
		describe_origin("origin", &known, true);
	else if (peek_superblocks(argv[optind], &supers))
		describe_member(&supers.best);
	else if (suspect || inside_suspect)
		describe_origin("suspect", &suspected, inside_suspect);
	return EXIT_SUCCESS;
}

const struct command udev_command = {
	.name = "udev",
	.arguments = "DEV",
	.summary = "print a device's part in a pool, for udev's rules",
	.help = "Print ACLB_ROLE=member, origin, suspect or pool, or nothing for any other\n"
		"device. A suspect may be an origin that has no serial number. An origin's\n"
		"partitions have its role. A pool's device has a role while it maps no origin.\n"
		"ACLB_POOL is the pool's UUID, if it is one of this host's. ACLB_IN_PLACE is\n"
		"attached or bypassed, for a device that is to be cached in place.\n\n"
		"Example:\n"
		"  aclb udev /dev/sda\n",
	.run = udev,
};
