// SPDX-License-Identifier: GPL-2.0-only
/* Encoding, decoding and checking an entry of the directory. */

#include "directory.h"

#define ENTRY_IN_USE	0x1U

struct disk_volume {
	u8 uuid[ACLB_UUID_BYTES];
	char name[ACLB_VOLUME_NAME_BYTES];
	__le64 sectors;
	__le64 origin_sectors;
	__le32 origin_number;
	__le32 witnesses;
	__le16 number;
	__le16 sector_bytes;
	u8 mode;
	u8 flags;
	u8 nr_samples;
	u8 reserved[33];
	__le64 sample_sector[ACLB_ENTRY_SAMPLES];
	__le32 sample_checksum[ACLB_ENTRY_SAMPLES];
};

static_assert(sizeof(struct disk_volume) == ACLB_VOLUME_BYTES, "as documented");

/* The kernel takes byte 0xa0 for a space when it splits a table line. */
static bool fits_name(u8 byte)
{
	return byte > ' ' && byte != 0x7f && byte != 0xa0 && byte != '/' && byte != '#' &&
	       byte != '\\';
}

bool aclb_volume_name_valid(const char *name)
{
	unsigned int length;

	for (length = 0; length < ACLB_VOLUME_NAME_BYTES && name[length]; length++)
		if (!fits_name(name[length]))
			return false;
	return length && length < ACLB_VOLUME_NAME_BYTES && strcmp(name, ACLB_FIRST_NAME) != 0 &&
	       strcmp(name, ".") != 0 && strcmp(name, "..") != 0;
}

void aclb_volume_encode(void *entry, const struct aclb_volume_info *info)
{
	const struct aclb_fingerprint *origin = &info->origin;
	struct disk_volume *disk = entry;
	unsigned int i;

	memset(disk, 0, sizeof(*disk));
	memcpy(disk->uuid, info->uuid, ACLB_UUID_BYTES);
	memcpy(disk->name, info->name, sizeof(disk->name));
	disk->sectors = cpu_to_le64(info->sectors);
	disk->number = cpu_to_le16(info->number);
	disk->sector_bytes = cpu_to_le16(info->sector_bytes);
	disk->mode = info->mode;
	disk->flags = info->in_use ? ENTRY_IN_USE : 0;

	disk->origin_sectors = cpu_to_le64(origin->device_sectors);
	disk->origin_number = cpu_to_le32(origin->device_number);
	disk->witnesses = cpu_to_le32(origin->witnesses);
	disk->nr_samples = origin->nr_samples;
	for (i = 0; i < origin->nr_samples; i++) {
		disk->sample_sector[i] = cpu_to_le64(origin->sector[i]);
		disk->sample_checksum[i] = cpu_to_le32(origin->checksum[i]);
	}
}

static bool samples_valid(const struct disk_volume *disk)
{
	unsigned int i;

	if (disk->nr_samples > ACLB_ENTRY_SAMPLES ||
	    le32_to_cpu(disk->witnesses) >> disk->nr_samples)
		return false;
	for (i = 0; i < disk->nr_samples; i++)
		if (!aclb_sample_sector_valid(le64_to_cpu(disk->sample_sector[i])))
			return false;
	return true;
}

int aclb_volume_check(const void *entry, u32 pool_sector_bytes)
{
	const struct disk_volume *disk = entry;
	u32 sector_bytes = le16_to_cpu(disk->sector_bytes);
	u64 sectors = le64_to_cpu(disk->sectors);
	u16 number = le16_to_cpu(disk->number);

	if (number >= ACLB_MAX_VOLUMES || !sectors || sectors > ACLB_MAX_ORIGIN_SECTORS ||
	    !aclb_sector_size_valid(sector_bytes) || sector_bytes < pool_sector_bytes ||
	    disk->mode > ACLB_PASSTHROUGH || (disk->flags & ~ENTRY_IN_USE) ||
	    !aclb_volume_name_valid(disk->name) || !samples_valid(disk))
		return -1;
	return number;
}

void aclb_volume_decode(const void *entry, struct aclb_volume_info *info)
{
	struct aclb_fingerprint *origin = &info->origin;
	const struct disk_volume *disk = entry;
	unsigned int i;

	memset(info, 0, sizeof(*info));
	memcpy(info->uuid, disk->uuid, ACLB_UUID_BYTES);
	memcpy(info->name, disk->name, sizeof(info->name));
	info->sectors = le64_to_cpu(disk->sectors);
	info->number = le16_to_cpu(disk->number);
	info->sector_bytes = le16_to_cpu(disk->sector_bytes);
	info->mode = disk->mode;
	info->in_use = disk->flags & ENTRY_IN_USE;

	origin->device_sectors = le64_to_cpu(disk->origin_sectors);
	origin->device_number = le32_to_cpu(disk->origin_number);
	origin->witnesses = le32_to_cpu(disk->witnesses);
	origin->nr_samples = disk->nr_samples;
	for (i = 0; i < origin->nr_samples; i++) {
		origin->sector[i] = le64_to_cpu(disk->sample_sector[i]);
		origin->checksum[i] = le32_to_cpu(disk->sample_checksum[i]);
	}
}
