// SPDX-License-Identifier: GPL-2.0-only
/* The module looks at the first MiB only; libblkid knows where else to look. */

#include <blkid.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "aclb/foreign/foreign.h"
#include "aclb/host/known.h"
#include "aclb/host/probe.h"
#include "blank.h"
#include "format/layout.h"
#include "lib/device/layers.h"
#include "lib/pool/volumes.h"
#include "lib/util/file.h"
#include "lib/util/progress.h"

#define HEAD_BYTES	((size_t)ACLB_RECORDS_START * ACLB_SECTOR_BYTES)

/* Between chances to be interrupted. */
#define DISCARD_SECTORS	((1ULL << 30) / ACLB_SECTOR_BYTES)

/* A discard that takes no longer shows no progress. */
#define QUIET_SECONDS	2

bool own_block_device(struct device *device, const char *path)
{
	if (!device_open(device, path, DEVICE_OWN)) {
		foreign_explain(path);
		return false;
	}
	if (!device->number)
		complain("%s is a file, not a block device; losetup makes one of it", path);
	else if (device->zoned)
		complain("%s is zoned, which a pool's devices cannot be", path);
	else if (device->read_only)
		complain("%s is read-only", path);
	else
		return true;
	device_close(device);
	return false;
}

static bool cannot_search(const struct device *device)
{
	return complain("cannot look for signatures on %s: %s", device->path,
			strerror(errno ?: EIO));
}

/* libblkid cannot use a descriptor that has O_DIRECT, so this opens another.  NULL if it fails. */
static blkid_probe open_probe(const struct device *device, int mode)
{
	int fd = open(device->path, mode | O_CLOEXEC);
	blkid_probe probe = fd < 0 ? NULL : blkid_new_probe();

	if (!probe || blkid_probe_set_device(probe, fd, 0, 0)) {
		cannot_search(device);
		blkid_free_probe(probe);
		if (fd >= 0)
			close(fd);
		return NULL;
	}
	posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
	blkid_probe_enable_superblocks(probe, 1);
	blkid_probe_set_superblocks_flags(probe, BLKID_SUBLKS_TYPE | BLKID_SUBLKS_LABEL |
					  BLKID_SUBLKS_MAGIC | BLKID_SUBLKS_BADCSUM);
	blkid_probe_enable_partitions(probe, 1);
	blkid_probe_set_partitions_flags(probe, BLKID_PARTS_MAGIC | BLKID_PARTS_FORCE_GPT);
	return probe;
}

static void close_probe(blkid_probe probe)
{
	int fd = blkid_probe_get_fd(probe);

	blkid_free_probe(probe);
	close(fd);
}

/* 0 if there is one, 1 if there are no more, and negative after a complaint. */
static int next_signature(blkid_probe probe, const struct device *device)
{
	int result;

	errno = 0;
	result = blkid_do_probe(probe);
	if (result < 0)
		cannot_search(device);
	return result;
}

static char *find_signature(const struct device *device)
{
	blkid_probe probe = open_probe(device, O_RDONLY);
	const char *type, *label;
	char *found = NULL;
	int result;

	if (!probe)
		exit(EXIT_FAILURE);
	result = next_signature(probe, device);
	if (result < 0)
		exit(EXIT_FAILURE);
	if (result == 0) {
		if (!blkid_probe_lookup_value(probe, "PTTYPE", &type, NULL))
			found = text_of("a %s partition table", type);
		else if (blkid_probe_lookup_value(probe, "TYPE", &type, NULL))
			found = text_of("a signature");
		else if (blkid_probe_lookup_value(probe, "LABEL", &label, NULL))
			found = text_of("the signature of %s", type);
		else
			found = text_of("the signature of %s, labelled '%s'", type, label);
	}
	close_probe(probe);
	return found;
}

static bool head_is_zero(const struct device *device)
{
	u8 *head __autofree = device_buffer(HEAD_BYTES);

	if (!device_read(device, 0, head, HEAD_BYTES))
		die("cannot read %s: %s", device->path, strerror(errno));
	return !head[0] && !memcmp(head, head + 1, HEAD_BYTES - 1);
}

/* What is on it, for free(), or NULL if nothing is. */
static char *find_contents(const struct device *device)
{
	char *found = find_signature(device);
	struct superblocks supers;
	struct known_pool known;

	if (found)
		return found;
	/* Its first MiB may be in that pool alone. */
	if (known_by_origin(&known, device->number) ||
	    known_by_origin(&known, device_disk(device->number)))
		return text_of("the origin of the aclb pool %s", known.uuid);
	if (read_superblocks(device, &supers, NULL) && supers.best.events)
		return text_of("a member of the aclb pool '%s'%s", supers.best.name,
			       aclb_super_may_be_dirty(&supers.best) ?
			       ", which may hold dirty data" : "");
	if (aclb_copies_ours(&supers.copies))
		return text_of("an aclb superblock");
	return head_is_zero(device) ? NULL : text_of("data of no known kind in its first MiB");
}

/* Nothing claims the device under a loop device, so being free does not show this. */
static bool apart(dev_t a, const char *a_name, dev_t b, const char *b_name)
{
	if (rests_on(a, b))
		return complain("%s rests on %s", a_name, b_name);
	return !rests_on(b, a) || complain("%s rests on %s", b_name, a_name);
}

static bool outside_volumes(dev_t ssd, const char *path, dev_t pool_device)
{
	struct volume_list list __cleanup(volume_list_free) = {};
	struct running pool __cleanup(running_close) = {};

	if (running_at(&pool, pool_device))
		list = volumes_of(&pool);
	for (size_t i = 0; i < list.count; i++) {
		const struct volume *volume = &list.volumes[i];
		char *origin __autofree = text_of("the origin of the volume %s", volume->name);

		if (devices_overlap(ssd, volume->origin))
			return complain("%s is %s, or overlaps it", path, origin);
		if (!apart(ssd, path, volume->origin, origin))
			return false;
	}
	return true;
}

static bool outside_pool(dev_t ssd, const char *path, const struct pool_table *table, dev_t pool)
{
	bool outside;

	if (ssd == pool)
		return complain("%s is the pool itself", path);
	/* The pool would wait for its own I/O while it is suspended, for ever. */
	if (rests_on(ssd, pool))
		return complain("%s rests on the pool, which cannot be cached on itself", path);
	if (devices_overlap(ssd, table->origin))
		return complain("%s is the origin, or overlaps it", path);
	outside = apart(ssd, path, table->origin, "the origin") && outside_volumes(ssd, path, pool);
	for (unsigned int i = 0; i < table->nr_members && outside; i++) {
		char *member __autofree = device_path(table->members[i]);

		outside = apart(ssd, path, table->members[i], member);
	}
	return outside;
}

/* By number, because opening a device twice would only say that it is busy. */
static bool distinct(char **paths, unsigned int count, const struct pool_table *table, dev_t pool)
{
	dev_t numbers[ACLB_MAX_MEMBERS];

	for (unsigned int i = 0; i < count; i++) {
		struct device device;

		if (!device_open(&device, paths[i], DEVICE_READ))
			return false;
		numbers[i] = device.number;
		device_close(&device);
		if (numbers[i] && !outside_pool(numbers[i], paths[i], table, pool))
			return false;
		for (unsigned int j = 0; j < i; j++) {
			if (devices_overlap(numbers[i], numbers[j]))
				return complain("%s is given twice, or overlaps %s", paths[i],
						paths[j]);
			if (!apart(numbers[i], paths[i], numbers[j], paths[j]))
				return false;
		}
	}
	return true;
}

/* Only a warning: virtual disks and RAID controllers often claim to rotate. */
static void warn_if_rotational(const struct device *ssd, dev_t origin)
{
	char *rotational __autofree = device_attribute(device_disk(ssd->number),
						       "queue/rotational");

	if (rotational && *rotational == '1')
		complain("warning: %s is rotational, %s", ssd->path,
			 origin && ssd->sectors > device_sectors(origin) ?
			 "and larger than the origin; are the two swapped?" :
			 "or says so; a cache on a hard disk gains little");
}

static bool take_ssd(struct device *ssd, const char *path, dev_t origin, bool force)
{
	char *contents __autofree = NULL;
	bool usable;

	if (!own_block_device(ssd, path))
		return false;
	if (ssd->sectors < ACLB_MIN_MEMBER_SECTORS)
		return complain("%s is too small: a member needs at least 2 MiB", path);

	warn_if_rotational(ssd, origin);
	if (!foreign_allows_ssd(ssd, force))
		return false;
	contents = find_contents(ssd);
	usable = !contents || force;
	if (!usable)
		complain("%s carries %s; --force erases it", path, contents);
	else if (contents)
		complain("%s carries %s, which --force gives up", path, contents);
	return usable;
}

bool take_ssds(struct device *ssds, char **paths, unsigned int count,
	       const struct pool_table *table, dev_t pool, bool force)
{
	bool usable = true;

	if (!distinct(paths, count, table, pool))
		return false;
	for (unsigned int i = 0; i < count; i++)
		usable &= take_ssd(&ssds[i], paths[i], table->origin, force);
	return usable;
}

static bool wipe_signatures(const struct device *device)
{
	blkid_probe probe = open_probe(device, O_RDWR);
	int result;

	if (!probe)
		return false;
	do {
		result = next_signature(probe, device);
	} while (!result && !blkid_do_wipe(probe, 0));
	if (!result)
		complain("cannot erase a signature on %s: %s", device->path, strerror(errno));
	close_probe(probe);
	return result > 0;
}

/* The first MiB is zeroed in any case: a superblock left there could start a pool. */
bool make_blank(const struct device *device)
{
	void *zeroes __autofree = device_buffer(HEAD_BYTES);
	bool done = wipe_signatures(device);

	if (!device_write(device, 0, zeroes, HEAD_BYTES) || !device_flush(device))
		done = complain("cannot erase %s: %s", device->path, strerror(errno));
	return done;
}

/* What is discarded may read as anything, so the zeroes stay. */
bool discard_ssd(const struct device *ssd)
{
	struct progress progress = { .what = "Discarding" };
	u64 sector = HEAD_BYTES / ACLB_SECTOR_BYTES;
	double began = now();
	int error = 0;

	while (sector < ssd->sectors && !error && !is_interrupted()) {
		u64 end = min((sector / DISCARD_SECTORS + 1) * DISCARD_SECTORS, ssd->sectors);

		if (now() - began > QUIET_SECONDS)
			progress_update(&progress, (ssd->sectors - sector) * ACLB_SECTOR_BYTES);
		error = device_discard(ssd, sector, end - sector) ? 0 : errno;
		sector = end;
	}
	progress_end(&progress);
	if (error && error != EOPNOTSUPP)
		complain("warning: cannot discard %s: %s", ssd->path, strerror(error));
	return !is_interrupted() || complain("interrupted while discarding %s", ssd->path);
}

u64 footprint_slots(const struct device *ssds, unsigned int count, u32 block_sectors)
{
	u64 slots = 0;

	for (unsigned int i = 0; i < count; i++)
		slots += aclb_slots_that_fit(block_sectors, ssds[i].sectors);
	return slots;
}

bool footprint_allowed(u64 slots)
{
	return slots < ACLB_MAX_SLOTS ||
	       complain("the pool would be too large: it must have fewer than %u blocks",
			ACLB_MAX_SLOTS);
}

/* The module has the last word; this only spares the SSDs a useless erasure. */
bool footprint_fits(u64 slots)
{
	char *memory __autofree = read_value("/proc/meminfo");
	double kib = number_after(memory, "MemAvailable:");
	u64 available = kib < 0 ? U64_MAX : 1024 * (u64)kib;
	u64 needed = slots * ACLB_SLOT_RAM_BYTES;

	if (!footprint_allowed(slots))
		return false;
	return needed <= available ||
	       complain("the index would need %s of RAM, and %s is available",
			in_bytes(needed).text, in_bytes(available).text);
}
