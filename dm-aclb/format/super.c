// SPDX-License-Identifier: GPL-2.0-only
/* Encoding, decoding and checking a superblock. */

#include "super.h"

#define MAGIC		0x0a424c43412d4d44ULL	/* "DM-ACLB\n" */
#define KNOWN_FLAGS	(ACLB_SUPER_IN_USE | ACLB_SUPER_LONE | ACLB_SUPER_LOST | ACLB_SUPER_DOUBTED)
#define FEATURES	0x2fULL	/* lent slots, ledgers, checksums, intents and pins */
#define FIRST_IN_USE	0x1U
#define MAX_EVENTS	BIT_ULL(62)

struct disk_header {
	__le64 magic;
	__le32 version;
	__le32 serial;
	__le64 compat_features;
	__le64 incompat_features;
	u8 pool_uuid[ACLB_UUID_BYTES];
	u8 member_uuid[ACLB_UUID_BYTES];
	__le64 events;
	__le32 block_sectors;
	__le32 sector_bytes;
	__le32 slots;
	__le32 settings_bytes;
	__le32 body_checksum;
	__le32 nr_volumes;
	u8 reserved[412];
	__le32 checksum;
};

struct disk_entry {
	u8 uuid[ACLB_UUID_BYTES];
	__le32 role;
	__le32 dirty_slots;
};

struct disk_body {
	__le32 flags;
	__le32 next_serial;
	__le64 wear_bytes;
	__le64 origin_sectors;
	__le32 origin_number;
	__le32 nr_samples;
	__le64 witnesses;
	__le32 nr_members;
	__le32 first_flags;
	__le64 length_sectors;
	char name[ACLB_POOL_NAME_BYTES];
	u8 member_drive[ACLB_MAX_MEMBERS];
	__le64 witnessed;
	u8 reserved[1024];
	__le64 sample_sector[ACLB_MAX_SAMPLES];
	__le32 sample_checksum[ACLB_MAX_SAMPLES];
	struct disk_entry members[ACLB_MAX_MEMBERS];
};

struct disk_super {
	struct disk_header header;
	struct disk_body body;
};

static_assert(sizeof(struct disk_header) == ACLB_SECTOR_BYTES, "cannot tear");
static_assert(sizeof(struct disk_super) == ACLB_PAGE_BYTES, "one page");
static_assert(ACLB_SUPER_MAX_BYTES / ACLB_SECTOR_BYTES == ACLB_SUPER_SPACING, "they abut");

static __le32 header_checksum(const struct disk_header *header)
{
	return cpu_to_le32(~aclb_crc32c(U32_MAX, header,
					offsetof(struct disk_header, checksum)));
}

static u32 used_bytes(const struct aclb_super *super)
{
	return super->events ? aclb_super_settings_offset(super) + super->settings_bytes :
			       ACLB_PAGE_BYTES;
}

static u32 whole_pages(u32 bytes)
{
	return DIV_ROUND_UP(bytes, ACLB_PAGE_BYTES) * ACLB_PAGE_BYTES;
}

static __le32 body_checksum(const void *buffer, const struct aclb_super *super)
{
	const u8 *body = (const u8 *)buffer + sizeof(struct disk_header);

	return cpu_to_le32(~aclb_crc32c(U32_MAX, body,
					used_bytes(super) - sizeof(struct disk_header)));
}

static void encode_body(struct disk_body *body, const struct aclb_super *super)
{
	const struct aclb_fingerprint *origin = &super->first.origin;
	unsigned int i;

	body->flags = cpu_to_le32(super->flags);
	body->next_serial = cpu_to_le32(super->next_serial);
	body->wear_bytes = cpu_to_le64(super->wear_bytes);
	body->witnessed = cpu_to_le64(super->witnessed);
	body->length_sectors = cpu_to_le64(super->first.sectors);
	if (super->format > 1 && super->first.in_use)
		body->first_flags = cpu_to_le32(FIRST_IN_USE);
	memcpy(body->name, super->name, sizeof(body->name));

	body->origin_sectors = cpu_to_le64(origin->device_sectors);
	body->origin_number = cpu_to_le32(origin->device_number);
	body->nr_samples = cpu_to_le32(origin->nr_samples);
	body->witnesses = cpu_to_le64(origin->witnesses);
	for (i = 0; i < origin->nr_samples; i++) {
		body->sample_sector[i] = cpu_to_le64(origin->sector[i]);
		body->sample_checksum[i] = cpu_to_le32(origin->checksum[i]);
	}

	body->nr_members = cpu_to_le32(super->nr_members);
	for (i = 0; i < super->nr_members; i++) {
		const struct aclb_list_entry *entry = &super->members[i];

		memcpy(body->members[i].uuid, entry->uuid, ACLB_UUID_BYTES);
		body->members[i].role = cpu_to_le32(entry->role);
		body->members[i].dirty_slots = cpu_to_le32(entry->dirty_slots);
		body->member_drive[i] = entry->drive;
	}
}

u32 aclb_super_encode(void *buffer, const struct aclb_super *super)
{
	u32 used = used_bytes(super), bytes = whole_pages(used);
	struct disk_super *disk = buffer;
	struct disk_header *header = &disk->header;

	memset(disk, 0, sizeof(*disk));
	memset((u8 *)buffer + used, 0, bytes - used);

	header->magic = cpu_to_le64(MAGIC);
	header->version = cpu_to_le32(super->format);
	header->incompat_features = cpu_to_le64(super->format > 1 ? FEATURES : 0);
	header->serial = cpu_to_le32(super->serial);
	memcpy(header->pool_uuid, super->pool_uuid, ACLB_UUID_BYTES);
	memcpy(header->member_uuid, super->member_uuid, ACLB_UUID_BYTES);
	header->events = cpu_to_le64(super->events);
	header->block_sectors = cpu_to_le32(super->block_sectors);
	header->sector_bytes = cpu_to_le32(super->sector_bytes);
	header->slots = cpu_to_le32(super->slots);
	if (super->events) {
		encode_body(&disk->body, super);
		header->settings_bytes = cpu_to_le32(super->settings_bytes);
		header->nr_volumes = cpu_to_le32(super->nr_volumes);
		header->body_checksum = body_checksum(buffer, super);
	}
	header->checksum = header_checksum(header);
	return bytes;
}

u32 aclb_super_more_bytes(const void *buffer)
{
	const struct disk_header *header = buffer;
	u32 nr_volumes = le32_to_cpu(header->nr_volumes);
	u32 settings_bytes = le32_to_cpu(header->settings_bytes);
	u32 bytes = whole_pages(aclb_super_entry_offset(nr_volumes) + settings_bytes);

	if (le64_to_cpu(header->magic) != MAGIC || nr_volumes > ACLB_MAX_VOLUMES ||
	    settings_bytes > ACLB_SETTINGS_MAX_BYTES || bytes <= ACLB_SUPER_BASE_BYTES)
		return 0;
	return bytes - ACLB_SUPER_BASE_BYTES;
}

static bool decode_header(const struct disk_header *header,
			  struct aclb_super *super)
{
	memcpy(super->pool_uuid, header->pool_uuid, ACLB_UUID_BYTES);
	memcpy(super->member_uuid, header->member_uuid, ACLB_UUID_BYTES);
	super->events = le64_to_cpu(header->events);
	super->serial = le32_to_cpu(header->serial);
	super->block_sectors = le32_to_cpu(header->block_sectors);
	super->sector_bytes = le32_to_cpu(header->sector_bytes);
	super->slots = le32_to_cpu(header->slots);
	super->settings_bytes = le32_to_cpu(header->settings_bytes);
	super->nr_volumes = super->format > 1 ? le32_to_cpu(header->nr_volumes) : 0;

	return super->events < MAX_EVENTS &&
	       aclb_block_size_valid(super->block_sectors) &&
	       aclb_sector_size_valid(super->sector_bytes) &&
	       super->nr_volumes <= (super->events ? ACLB_MAX_VOLUMES : 0) &&
	       super->slots && super->slots <= ACLB_MAX_SLOTS &&
	       super->settings_bytes <= (super->events ? ACLB_SETTINGS_MAX_BYTES : 0);
}

static bool decode_fingerprint(const struct disk_body *body,
			       struct aclb_fingerprint *origin)
{
	unsigned int i;

	origin->device_sectors = le64_to_cpu(body->origin_sectors);
	origin->device_number = le32_to_cpu(body->origin_number);
	origin->nr_samples = le32_to_cpu(body->nr_samples);
	origin->witnesses = le64_to_cpu(body->witnesses);
	if (origin->nr_samples > ACLB_MAX_SAMPLES ||
	    (u32)fls64(origin->witnesses) > origin->nr_samples)
		return false;

	for (i = 0; i < origin->nr_samples; i++) {
		origin->sector[i] = le64_to_cpu(body->sample_sector[i]);
		origin->checksum[i] = le32_to_cpu(body->sample_checksum[i]);
		if (!aclb_sample_sector_valid(origin->sector[i]))
			return false;
	}
	return true;
}

static bool decode_list(const struct disk_body *body, struct aclb_super *super)
{
	u32 nr_members = le32_to_cpu(body->nr_members);
	int own;

	if (nr_members > ACLB_MAX_MEMBERS)
		return false;

	while (super->nr_members < nr_members) {
		const struct disk_entry *disk = &body->members[super->nr_members];
		struct aclb_list_entry *entry = &super->members[super->nr_members];
		u32 role = le32_to_cpu(disk->role);

		if (role >= ACLB_NR_ROLES || aclb_super_find(super, disk->uuid) >= 0)
			return false;
		memcpy(entry->uuid, disk->uuid, ACLB_UUID_BYTES);
		entry->role = (enum aclb_member_role)role;
		entry->dirty_slots = le32_to_cpu(disk->dirty_slots);
		entry->drive = body->member_drive[super->nr_members];
		super->nr_members++;
	}

	/* A failed member is never written to. */
	own = aclb_super_find(super, super->member_uuid);
	return own >= 0 && super->members[own].role != ACLB_FAILED;
}

static bool decode_first(const struct disk_body *body, struct aclb_super *super)
{
	struct aclb_volume_info *first = &super->first;

	first->sectors = le64_to_cpu(body->length_sectors);
	first->in_use = super->format > 1 ? le32_to_cpu(body->first_flags) & FIRST_IN_USE :
					    super->flags & ACLB_SUPER_IN_USE;
	if (first->sectors)
		aclb_volume_set_add(&super->volumes, 0);
	return first->sectors <= ACLB_MAX_ORIGIN_SECTORS &&
	       decode_fingerprint(body, &first->origin);
}

static bool check_directory(const u8 *buffer, struct aclb_super *super)
{
	u32 i;

	for (i = 0; i < super->nr_volumes; i++) {
		int number = aclb_volume_check(buffer + aclb_super_entry_offset(i),
					       super->sector_bytes);

		if (number < 0 || aclb_volume_set_has(&super->volumes, number))
			return false;
		aclb_volume_set_add(&super->volumes, number);
	}
	return true;
}

static bool decode_body(const struct disk_body *body, struct aclb_super *super)
{
	super->flags = le32_to_cpu(body->flags);
	super->next_serial = le32_to_cpu(body->next_serial);
	super->wear_bytes = le64_to_cpu(body->wear_bytes);
	super->witnessed = le64_to_cpu(body->witnessed);
	memcpy(super->name, body->name, sizeof(super->name));

	return !(super->flags & ~KNOWN_FLAGS) &&
	       !super->name[sizeof(super->name) - 1] &&
	       super->serial < super->next_serial &&
	       super->next_serial <= U32_MAX - ACLB_MAX_MEMBERS &&
	       decode_first(body, super) && decode_list(body, super);
}

enum aclb_super_verdict aclb_super_decode(const void *buffer,
					  struct aclb_super *super)
{
	const struct disk_super *disk = buffer;
	const struct disk_header *header = &disk->header;

	memset(super, 0, sizeof(*super));
	if (le64_to_cpu(header->magic) != MAGIC)
		return ACLB_SUPER_FOREIGN;
	if (header->checksum != header_checksum(header))
		return ACLB_SUPER_DAMAGED;

	super->unknown_features = le64_to_cpu(header->incompat_features) & ~FEATURES;
	super->format = le32_to_cpu(header->version);
	if (!super->format || super->format > ACLB_FORMAT || super->unknown_features)
		return ACLB_SUPER_TOO_NEW;

	if (!decode_header(header, super))
		return ACLB_SUPER_ABSURD;
	if (!super->events)
		return ACLB_SUPER_VALID;

	if (header->body_checksum != body_checksum(buffer, super))
		return ACLB_SUPER_DAMAGED;
	return decode_body(&disk->body, super) && check_directory(buffer, super) ?
	       ACLB_SUPER_VALID : ACLB_SUPER_ABSURD;
}

bool aclb_super_volume(const void *buffer, const struct aclb_super *super, u32 index,
		       struct aclb_volume_info *info)
{
	if (super->first.sectors && !index--) {
		*info = super->first;
		memcpy(info->name, ACLB_FIRST_NAME, sizeof(ACLB_FIRST_NAME));
		info->sector_bytes = super->sector_bytes;
		return true;
	}
	if (index >= super->nr_volumes)
		return false;
	aclb_volume_decode((const u8 *)buffer + aclb_super_entry_offset(index), info);
	return true;
}

int aclb_super_find(const struct aclb_super *super, const u8 *uuid)
{
	int i;

	for (i = 0; i < (int)super->nr_members; i++)
		if (!memcmp(super->members[i].uuid, uuid, ACLB_UUID_BYTES))
			return i;
	return -1;
}

bool aclb_super_may_be_dirty(const struct aclb_super *super)
{
	unsigned int i;

	for (i = 0; i < super->nr_members; i++)
		if (super->members[i].dirty_slots)
			return true;
	return false;
}
