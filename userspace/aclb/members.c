// SPDX-License-Identifier: GPL-2.0-only
/* aclb add, aclb remove, aclb clean, aclb detach */

#include <ctype.h>
#include <sys/sysmacros.h>

#include "await.h"
#include "blank.h"
#include "commands.h"
#include "known.h"
#include "ondisk.h"

static void open_live(struct running *pool, const char *name)
{
	running_open(pool, name);
	if (pool->mapping.suspended)
		die("%s is suspended; 'dmsetup resume %s' first", pool->name, pool->name);
}

/* The settings are saved, so the table need not repeat them. */
static bool change_members(struct running *pool, const struct pool_table *table)
{
	char *arguments = pool_table_arguments(table);
	bool done = mapping_reload(pool->name, table->sectors, "aclb", arguments);

	free(arguments);
	running_refresh(pool);
	known_remember(pool);
	return done;
}

/* So that it can join a pool again, and is never again taken for this one's. */
static void release_ssd(dev_t number, const char *uuid)
{
	char *path = device_path(number);
	struct superblocks supers;
	struct device device;

	/* A dead SSD's number may have gone to another device. */
	if (device_open(&device, path, DEVICE_OWN) && read_superblocks(&device, &supers, NULL) &&
	    !strcmp(uuid_words(supers.best.pool_uuid).text, uuid))
		make_blank(&device);
	else
		complain("could not erase %s; it still carries the pool's superblock", path);
	device_close(&device);
	free(path);
}

/* The place of a device in the table, or -1. */
static int place_of(const struct running *pool, const char *path)
{
	struct device device;
	int place = -1;

	if (!device_open(&device, path, DEVICE_PEEK))
		return -1;
	for (unsigned int i = 0; i < pool->table.nr_members; i++)
		if (device.number && pool->table.members[i] == device.number)
			place = (int)i;
	device_close(&device);
	return place;
}

static bool fits(const struct running *pool, const struct device *ssd)
{
	char *path = running_path(pool, "sector_size"), *value = read_value(path);
	unsigned long sector_bytes = value ? strtoul(value, NULL, 10) : 0;

	free(value);
	free(path);
	return ssd->sector_bytes <= sector_bytes ||
	       complain("%s has %u-byte sectors, but %s was made with %lu", ssd->path,
			ssd->sector_bytes, pool->name, sector_bytes);
}

/* Adding a member that is on its way out calls that off. */
static int add_again(const struct running *pool, int place, const char *path)
{
	char letter = running_field(pool, "members").text[place];

	if (letter == 'F')
		die("%s is a failed member of %s; 'aclb remove' it first", path, pool->name);
	if (letter == 'A')
		die("%s is a member of %s already", path, pool->name);
	if (!mapping_message(pool->name, "member %d activate", place))
		return EXIT_FAILURE;
	printf("%s takes data for %s again.\n", path, pool->name);
	return EXIT_SUCCESS;
}

static int add(int argc, char **argv)
{
	static const struct option options[] = { { "force", no_argument, NULL, 'f' }, {} };
	static struct device ssds[ACLB_MAX_MEMBERS];
	bool force = false, done = true;
	struct pool_table table;
	static struct running pool;
	unsigned int count;

	while (next_option(argc, argv, options) != -1)
		force = true;
	expect_arguments(argc, 2, argc);
	open_live(&pool, argv[optind++]);
	count = argc - optind;
	if (count == 1 && place_of(&pool, argv[optind]) >= 0)
		return add_again(&pool, place_of(&pool, argv[optind]), argv[optind]);

	/* The new ones replace those that are missing. */
	table = pool.table;
	table.nr_members = 0;
	for (unsigned int i = 0; i < pool.table.nr_members; i++)
		if (pool.table.members[i])
			table.members[table.nr_members++] = pool.table.members[i];
	if (table.nr_members + count > ACLB_MAX_MEMBERS)
		die("a pool can have at most %u SSDs", ACLB_MAX_MEMBERS);

	if (!take_ssds(ssds, argv + optind, count, pool.table.origin, force))
		return EXIT_FAILURE;
	for (unsigned int i = 0; i < count; i++)
		if (!fits(&pool, &ssds[i]))
			return EXIT_FAILURE;

	begin_uninterrupted();
	for (unsigned int i = 0; i < count; i++) {
		done = done && (!force || make_blank(&ssds[i]));
		table.members[table.nr_members++] = ssds[i].number;
		device_close(&ssds[i]);
	}
	done = done && change_members(&pool, &table);
	if (done && strchr(running_field(&pool, "members").text + table.nr_members - count, 'F'))
		done = complain("a new SSD failed at once; see 'aclb status %s'", pool.name);
	if (done)
		printf("%s now has %u SSDs, and room for %s.\n", pool.name, table.nr_members,
		       in_bytes(running_number(&pool, "size_bytes")).text);
	end_uninterrupted();
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

static unsigned int parse_member(const struct running *pool, const char *text)
{
	int place;

	if (isdigit((unsigned char)*text) && !text[strspn(text, "0123456789")])
		return parse_number(text, "a member's index", 0, pool->table.nr_members - 1);
	place = place_of(pool, text);
	if (place < 0)
		die("%s is not a member of %s; one that cannot be opened can be named by its index",
		    text, pool->name);
	return place;
}

static int remove_members(int argc, char **argv)
{
	struct pool_table before, table;
	static struct running pool;
	bool survivor = false, done;
	u64 leaving = 0;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 2, argc);
	open_live(&pool, argv[optind]);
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

	begin_uninterrupted();
	done = change_members(&pool, &table);
	for (unsigned int i = 0; done && i < before.nr_members; i++)
		if ((leaving & BIT_ULL(i)) && before.members[i])
			release_ssd(before.members[i], running_field(&pool, "uuid").text);
	if (done)
		printf("%s now has %u SSD%s.\n", pool.name, table.nr_members,
		       table.nr_members > 1 ? "s" : "");
	end_uninterrupted();
	return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int clean(int argc, char **argv)
{
	static struct running pool;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, 1);
	open_live(&pool, argv[optind]);
	if (!await_clean(&pool))
		return EXIT_FAILURE;
	printf("The origin of %s has all that was written before now.\n", pool.name);
	return EXIT_SUCCESS;
}

/*
 * The members are drained as well as cleaned.  If power fails before they are
 * erased, the pool that comes back then has nothing that could be stale.
 */
static int detach(int argc, char **argv)
{
	static struct running pool;
	char *arguments, *origin;
	struct field uuid;
	bool done;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, 1);
	open_live(&pool, argv[optind]);
	if (!mapping_message(pool.name, "set mode writethrough") || !await_clean(&pool) ||
	    !await_drain(&pool, U64_MAX))
		return EXIT_FAILURE;
	if (running_number(&pool, "dirty_bytes") ||
	    strcmp(running_field(&pool, "state").text, "failed") == 0)
		die("the origin of %s is not whole; see 'aclb status %s'", pool.name, pool.name);

	uuid = running_field(&pool, "uuid");
	arguments = text_of("%u:%u 0", major(pool.table.origin), minor(pool.table.origin));
	origin = device_path(pool.table.origin);
	begin_uninterrupted();
	done = mapping_reload(pool.name, pool.table.sectors, "linear", arguments);
	for (unsigned int i = 0; done && i < pool.table.nr_members; i++)
		if (pool.table.members[i])
			release_ssd(pool.table.members[i], uuid.text);
	if (done) {
		known_forget(uuid.text);
		printf("Detached the SSDs. /dev/mapper/%s maps %s directly until it is removed or\n"
		       "the machine restarts; after that, use %s.\n", pool.name, origin, origin);
	}
	end_uninterrupted();
	free(origin);
	free(arguments);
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

const struct command remove_command = {
	.name = "remove",
	.arguments = "NAME SSD|INDEX...",
	.summary = "move the data off SSDs, and take them out of a running pool",
	.help = "Drain the SSDs, take them out and erase their superblocks. If interrupted, the\n"
		"drain goes on: run the command again to finish, or 'aclb add' to call it off.\n\n"
		"Examples:\n"
		"  aclb remove fast /dev/nvme2n1\n"
		"  aclb remove fast 2\n",
	.run = remove_members,
};

const struct command clean_command = {
	.name = "clean",
	.arguments = "NAME",
	.summary = "write all dirty data to the origin",
	.help = "New writes go through meanwhile, so it finishes under any load. The mode stays\n"
		"as it is. If interrupted, the cleaning goes on.\n\n"
		"Example:\n"
		"  aclb clean fast\n",
	.run = clean,
};

const struct command detach_command = {
	.name = "detach",
	.arguments = "NAME",
	.summary = "end a pool, leaving the origin whole and mounted",
	.help = "Clean the pool, map the device straight to the origin, and erase the SSDs'\n"
		"superblocks. If interrupted, the pool is left in writethrough, and may be draining:\n"
		"run the command again to finish, or 'aclb add' each SSD to call it off.\n\n"
		"Example:\n"
		"  aclb detach fast\n",
	.run = detach,
};
