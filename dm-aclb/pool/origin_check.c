// SPDX-License-Identifier: GPL-2.0-only
/* A constructor finds every refusal that it can, and the first resume looks again. */

#include <linux/blkdev.h>
#include <linux/slab.h>

#include "metadata/directory.h"
#include "metadata/fingerprint.h"
#include "pool/origin_check.h"

int aclb_origin_check(struct aclb_volume *volume, const struct aclb_volume_info *known, bool dirty,
		      enum aclb_origin_match *match, struct aclb_refusal *refusal)
{
	const char *name = volume->origin.dev->name;

	*match = aclb_fingerprint_match(volume, known, NULL);
	if (!aclb_origin_refused(*match, dirty, volume->options.accept_origin))
		return 0;
	if (*match == ACLB_ORIGIN_UNREADABLE)
		return aclb_refuse(refusal, -EIO, "the origin (%s) cannot be read", name);
	if (*match == ACLB_ORIGIN_WRONG)
		return aclb_refuse(refusal, -EINVAL,
				   "wrong origin: %s is not the device that this %s cached; accept_origin 1 uses it anyway",
				   name, volume->options.first ? "pool" : "volume");
	return aclb_refuse(refusal, -EINVAL,
			   "the origin (%s) was written on its own while the pool held dirty data; accept_origin 1 lays that data over it",
			   name);
}

int aclb_origin_check_length(struct aclb_volume *volume, struct aclb_refusal *refusal)
{
	if (volume->sectors < READ_ONCE(volume->entry->info.sectors) &&
	    aclb_entry_sweep(volume->pool, volume->entry, volume->sectors, ACLB_SWEEP_LOOK))
		return aclb_refuse(refusal, -EINVAL,
				   "cannot shrink below dirty data; clean the volume first");
	return 0;
}

int aclb_refuse_shrinking(struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -EINVAL,
			   "cannot shrink while there may be dirty data; set the mode to writethrough and clean the pool first");
}

/* Copy the next absent volume from @info's number on that has dirty data for such a device. */
static bool next_lookalike(struct aclb_volume *volume, struct aclb_volume_info *info)
{
	sector_t sectors = bdev_nr_sectors(volume->origin.dev->bdev);
	struct aclb_pool *pool = volume->pool;
	struct aclb_entry *entry;

	mutex_lock(&pool->config_lock);
	while ((entry = aclb_entry_from(pool->directory, info->number)) &&
	       (entry->tables || entry->info.origin.device_sectors != sectors ||
		!aclb_entry_is_dirty(pool, entry)))
		info->number = entry->info.number + 1;
	if (entry)
		*info = entry->info;
	mutex_unlock(&pool->config_lock);
	return entry;
}

/* Under another name, the origin would be served without the dirty data that waits for it. */
static int check_unknown(struct aclb_volume *volume, struct aclb_volume_info *info,
			 struct aclb_refusal *refusal)
{
	u32 device_number = new_encode_dev(volume->origin.dev->bdev->bd_dev);
	unsigned int proof;

	if (volume->options.accept_origin)
		return 0;
	for (info->number = 0; next_lookalike(volume, info); info->number++)
		if (aclb_fingerprint_match(volume, info, &proof) == ACLB_ORIGIN_SAME &&
		    (proof || info->origin.device_number == device_number))
			return aclb_refuse(refusal, -EEXIST,
					   "%s looks like the origin of the absent volume %s, whose dirty data waits for it; accept_origin 1 makes it a new volume anyway",
					   volume->origin.dev->name, info->name);
	return 0;
}

int aclb_origin_check_entry(struct aclb_volume *volume, struct aclb_refusal *refusal)
{
	struct aclb_entry *entry = volume->entry;
	struct aclb_pool *pool = volume->pool;
	bool same_origin, dirtying, known;
	struct aclb_volume_info *info;
	enum aclb_origin_match match;
	int r = 0;

	mutex_lock(&pool->config_lock);
	same_origin = entry->volume && entry->volume->origin.dev->bdev == volume->origin.dev->bdev;
	dirtying = entry->volume && READ_ONCE(entry->volume->write_back);
	known = entry->listed;
	mutex_unlock(&pool->config_lock);

	info = aclb_entry_copy_info(pool, entry);
	if (!info)
		return aclb_refuse(refusal, -ENOMEM, "no memory for the volume");
	if (dirtying && volume->sectors < info->sectors)
		r = aclb_refuse_shrinking(refusal);
	else if (!same_origin && known)
		r = aclb_origin_check(volume, info, aclb_entry_is_dirty(pool, entry), &match,
				      refusal);
	else if (!same_origin)
		r = check_unknown(volume, info, refusal);
	kfree(info);
	return r ?: aclb_origin_check_length(volume, refusal);
}
