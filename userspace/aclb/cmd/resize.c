// SPDX-License-Identifier: GPL-2.0-only
/* aclb resize */

#include "aclb/host/known.h"
#include "aclb/inplace/in_place.h"
#include "aclb/members/grow.h"
#include "aclb/members/membership.h"
#include "commands.h"
#include "lib/device/device.h"
#include "lib/pool/volumes.h"

/* The settings are saved, so the table need not repeat them. */
static struct table_line longer_line(const struct running *device, u64 sectors,
				     unsigned int sector_bytes)
{
	struct words options = words_of("sector_size %u", sector_bytes);
	struct volume_table volume = device->volume;
	struct pool_table pool = device->table;

	pool.sectors = sectors;
	volume.sectors = sectors;
	volume.options = options.text;
	return volume.pool ? volume_table_line(&volume) : pool_table_line(&pool);
}

static bool follow_origin(struct running *device, bool *grew)
{
	struct table_line line __cleanup(table_line_free) = {};
	struct running pool __cleanup(running_close) = {};
	struct volume volume;
	u64 sectors;
	bool done;

	if (!volume_find(&pool, &volume, device->name) || !volume.origin)
		return true;
	sectors = device_sectors(volume.origin);
	sectors -= sectors % (volume.sector_bytes / ACLB_SECTOR_BYTES);
	if (sectors < volume.sectors)
		return complain("the origin of %s has shrunk from %llu sectors to %llu; %s",
				device->name, volume.sectors, sectors, "give it its old size back");
	if (sectors == volume.sectors)
		return true;

	line = longer_line(device, sectors, volume.sector_bytes);
	begin_uninterrupted();
	done = mapping_reload(device->name, &line);
	if (done) {
		running_refresh(device);
		running_refresh(&pool);
		known_remember(&pool);
		printf("%s has grown from %s to %s. Now grow what is on it.\n", device->name,
		       in_bytes(volume.sectors * ACLB_SECTOR_BYTES).text,
		       in_bytes(sectors * ACLB_SECTOR_BYTES).text);
		fflush(stdout);
	}
	end_uninterrupted();
	*grew = done;
	return done;
}

static bool follow_members(struct running *pool, bool *grew)
{
	u64 members = members_grown(pool);

	if (!members)
		return true;
	if (!membership_is_live(pool)) {
		complain("an SSD has grown, but using that needs format 2: run 'aclb upgrade %s'",
			 pool->name);
		return *grew;
	}
	*grew = true;
	return members_grow(pool, members);
}

static int resize(int argc, char **argv)
{
	static struct running device;
	bool grew = false;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, 1);
	/* Its owner has given it the new length, and so bypassed the cache. */
	if (in_place_find(argv[optind])) {
		printf("%s is cached in place, so it grows with its own table, as by lvextend.\n",
		       argv[optind]);
		return in_place_restore(false) ? EXIT_SUCCESS : EXIT_FAILURE;
	}

	running_open_any(&device, argv[optind]);
	membership_check(&device);
	if (!follow_origin(&device, &grew) ||
	    (!device.volume.pool && !follow_members(&device, &grew)))
		return EXIT_FAILURE;
	if (!grew)
		printf("Nothing below %s has grown.\n", device.name);
	return EXIT_SUCCESS;
}

const struct command resize_command = {
	.name = "resize",
	.arguments = "NAME",
	.summary = "follow an origin or an SSD that has grown",
	.help = "Make the volume NAME as long as its origin now is, while it is in use. For a\n"
		"pool, do so with the origin that it was created with, and then drain each SSD\n"
		"that has grown and put it back in service at its new size. If interrupted, the\n"
		"drain goes on: run the command again to finish.\n\n"
		"Example:\n"
		"  aclb resize fast && resize2fs /dev/mapper/fast\n",
	.run = resize,
};
