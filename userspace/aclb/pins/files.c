// SPDX-License-Identifier: GPL-2.0-only
/* A filesystem says where a file is through FIEMAP.  Links are not followed, but for the first. */

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <linux/magic.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "footprint.h"
#include "lib/util/file.h"
#include "policy/params.h"

#define EXTENTS		256

/* btrfs does not say how long a compressed extent is.  This is the most. */
#define COMPRESSED_BYTES	131072ULL

/* Such data lies among the metadata, or nowhere yet. */
#define NO_PLACE	(FIEMAP_EXTENT_UNKNOWN | FIEMAP_EXTENT_NOT_ALIGNED)

static void add_extent(struct ranges *ranges, const struct fiemap_extent *extent)
{
	u64 bytes = extent->fe_flags & FIEMAP_EXTENT_ENCODED ? COMPRESSED_BYTES : extent->fe_length;

	if (!(extent->fe_flags & NO_PLACE))
		ranges_add(ranges, extent->fe_physical >> ACLB_SECTOR_SHIFT,
			   DIV_ROUND_UP(extent->fe_physical + bytes, 1U << ACLB_SECTOR_SHIFT));
}

/* On failure it only sets errno. */
static bool add_extents(struct ranges *ranges, int fd)
{
	struct fiemap *map __autofree = allocate(sizeof(*map) + EXTENTS * sizeof(*map->fm_extents));
	const struct fiemap_extent *last = NULL;

	while (!last || !(last->fe_flags & FIEMAP_EXTENT_LAST)) {
		u64 start = last ? last->fe_logical + last->fe_length : 0;

		*map = (struct fiemap){
			.fm_start = start, .fm_length = FIEMAP_MAX_OFFSET - start,
			.fm_flags = FIEMAP_FLAG_SYNC, .fm_extent_count = EXTENTS,
		};
		if (ioctl(fd, FS_IOC_FIEMAP, map))
			return false;
		if (!map->fm_mapped_extents)
			break;
		for (u32 i = 0; i < map->fm_mapped_extents; i++)
			add_extent(ranges, &map->fm_extents[i]);
		last = &map->fm_extents[map->fm_mapped_extents - 1];
	}
	return true;
}

static bool add_file(struct ranges *ranges, const FTSENT *file)
{
	int fd __cleanup(close_fd) = open(file->fts_accpath, O_RDONLY | O_NONBLOCK | O_CLOEXEC |
					  (file->fts_level ? O_NOFOLLOW : 0));
	bool folder = file->fts_info == FTS_D;
	struct fsxattr attributes;

	if (fd < 0)
		return errno == ENOENT || complain("cannot open %s: %s", file->fts_path,
						   strerror(errno));
	if (!ioctl(fd, FS_IOC_FSGETXATTR, &attributes) &&
	    (attributes.fsx_xflags & FS_XFLAG_REALTIME))
		return complain("%s is on a realtime device; name that instead", file->fts_path);
	if (add_extents(ranges, fd) || (folder && errno == EOPNOTSUPP))
		return true;
	return complain("cannot tell where %s lies: %s", file->fts_path, strerror(errno));
}

static bool add_entry(struct ranges *ranges, const FTSENT *file, dev_t device)
{
	switch (file->fts_info) {
	case FTS_D:
	case FTS_F:
		return file->fts_statp->st_dev != device || add_file(ranges, file);
	case FTS_DNR:
	case FTS_ERR:
	case FTS_NS:
		return file->fts_errno == ENOENT ||
		       complain("cannot read %s: %s", file->fts_path, strerror(file->fts_errno));
	default:
		return true;
	}
}

static bool add_tree(struct ranges *ranges, const char *path, dev_t device)
{
	char *copy __autofree = text_of("%s", path);
	FTS *tree = fts_open((char *[]){ copy, NULL }, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_XDEV,
			     NULL);
	const FTSENT *file;
	bool done = true;

	if (!tree)
		return complain("cannot read %s: %s", path, strerror(errno));
	while (done && (file = fts_read(tree)))
		done = add_entry(ranges, file, device);
	if (done && errno)
		done = complain("cannot read all of %s: %s", path, strerror(errno));
	fts_close(tree);
	return done;
}

bool footprint_of_files(struct footprint *footprint, const char *path)
{
	struct ranges addresses __cleanup(ranges_free) = {};
	struct statfs filesystem;
	struct stat status;

	if (stat(path, &status) || statfs(path, &filesystem))
		return complain("cannot read %s: %s", path, strerror(errno));
	if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))
		return complain("%s is not a file, a folder or a block device", path);

	switch ((u32)filesystem.f_type) {
	case EXT4_SUPER_MAGIC:
	case XFS_SUPER_MAGIC:
		return add_tree(footprint_on(footprint, status.st_dev), path, status.st_dev);
	case BTRFS_SUPER_MAGIC:
		if (!add_tree(&addresses, path, status.st_dev))
			return false;
		ranges_tidy(&addresses, 1, U64_MAX);
		return footprint_of_btrfs(footprint, &addresses, path);
	default:
		return complain("%s is not on ext4, XFS or btrfs, so its place is unknown", path);
	}
}
