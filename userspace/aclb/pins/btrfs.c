// SPDX-License-Identifier: GPL-2.0-only
/* btrfs has addresses of its own.  Its chunks say which devices have them, and where. */

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/btrfs.h>
#include <linux/btrfs_tree.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "footprint.h"
#include "lib/util/file.h"
#include "policy/params.h"

#define STRIPED	(BTRFS_BLOCK_GROUP_RAID0 | BTRFS_BLOCK_GROUP_RAID10 | BTRFS_BLOCK_GROUP_RAID56_MASK)

struct lookup {
	struct footprint *footprint;
	const struct ranges *ranges;
	size_t next;		/* the first of those that may be in a later chunk */
	const char *path;
	int fd;
};

static dev_t device_of(const struct lookup *lookup, u64 id)
{
	struct btrfs_ioctl_dev_info_args info = { .devid = id };
	struct stat status;

	if (ioctl(lookup->fd, BTRFS_IOC_DEV_INFO, &info) || stat((char *)info.path, &status))
		return 0;
	return status.st_rdev;
}

/* Any copy may be read, so all are added. */
static bool add_copy(struct lookup *lookup, struct range chunk, const struct btrfs_stripe *stripe)
{
	u64 offset = (le64toh(stripe->offset) >> ACLB_SECTOR_SHIFT) - chunk.first;
	dev_t device = device_of(lookup, le64toh(stripe->devid));
	const struct ranges *ranges = lookup->ranges;

	if (!device)
		return complain("a device of the btrfs that has %s is missing", lookup->path);
	for (size_t i = lookup->next; i < ranges->count && ranges->all[i].first < chunk.end; i++)
		ranges_add(footprint_on(lookup->footprint, device),
			   max(ranges->all[i].first, chunk.first) + offset,
			   min(ranges->all[i].end, chunk.end) + offset);
	return true;
}

static bool add_chunk(struct lookup *lookup, u64 address, const struct btrfs_chunk *item)
{
	const struct range chunk = {
		address >> ACLB_SECTOR_SHIFT,
		(address + le64toh(item->length)) >> ACLB_SECTOR_SHIFT,
	};
	const struct btrfs_stripe *stripes = &item->stripe;
	const struct ranges *ranges = lookup->ranges;

	while (lookup->next < ranges->count && ranges->all[lookup->next].end <= chunk.first)
		lookup->next++;
	if (lookup->next == ranges->count || ranges->all[lookup->next].first >= chunk.end)
		return true;
	if (le64toh(item->type) & STRIPED)
		return complain("%s is on a striped btrfs, where its place is not followed",
				lookup->path);
	for (unsigned int i = 0; i < le16toh(item->num_stripes); i++)
		if (!add_copy(lookup, chunk, &stripes[i]))
			return false;
	return true;
}

bool footprint_of_btrfs(struct footprint *footprint, const struct ranges *ranges, const char *path)
{
	int fd __cleanup(close_fd) = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	struct lookup lookup = { footprint, ranges, 0, path, fd };
	struct btrfs_ioctl_search_header header;
	struct btrfs_ioctl_search_args search;

	for (u64 address = 0;; address = header.offset + 1) {
		search.key = (struct btrfs_ioctl_search_key){
			.tree_id = BTRFS_CHUNK_TREE_OBJECTID,
			.min_objectid = BTRFS_FIRST_CHUNK_TREE_OBJECTID,
			.max_objectid = BTRFS_FIRST_CHUNK_TREE_OBJECTID,
			.min_type = BTRFS_CHUNK_ITEM_KEY, .max_type = BTRFS_CHUNK_ITEM_KEY,
			.min_offset = address, .max_offset = U64_MAX,
			.max_transid = U64_MAX, .nr_items = 1,
		};
		if (fd < 0 || ioctl(fd, BTRFS_IOC_TREE_SEARCH, &search))
			return complain("cannot tell where %s lies: %s", path, strerror(errno));
		if (!search.key.nr_items)
			return true;
		memcpy(&header, search.buf, sizeof(header));
		if (!add_chunk(&lookup, header.offset, (void *)search.buf + sizeof(header)))
			return false;
	}
}
