// SPDX-License-Identifier: GPL-2.0-only
/*
 * It is read from the device, because LVM's commands say nothing of one that their filter
 * rejects, and may not be installed.  A label points to up to two rings of text.
 */

#include "format/layout.h"
#include "lvm_metadata.h"

#define LABEL_SECTORS	4
#define RING_MAGIC	" LVM2 x[5A%r0N*>"
#define RING_HEAD_BYTES	512
#define RING_IGNORED	1
#define MAX_TEXT_BYTES	(64 << 20)

struct label {
	char magic[8];
	__le64 sector;
	__le32 checksum;
	__le32 contents_offset;
	char type[8];
};

struct extent {
	__le64 offset;
	__le64 bytes;
};

struct contents {
	char id[LVM_ID_BYTES];
	__le64 device_bytes;
	struct extent extents[8];	/* of data, then of rings; offset 0 ends each list */
};

struct ring_head {
	__le32 checksum;
	char magic[16];
	__le32 version;
	struct extent ring;
	struct extent text;		/* within the ring */
	__le32 text_checksum;
	__le32 flags;
};

static bool read_label(const struct area *area, struct contents *contents)
{
	for (u64 sector = 0; sector < LABEL_SECTORS; sector++) {
		u64 offset = sector * ACLB_SECTOR_BYTES;
		struct label label;

		if (!area_read(area, offset, &label, sizeof(label)))
			return false;
		if (!memcmp(label.magic, "LABELONE", sizeof(label.magic)) &&
		    !memcmp(label.type, "LVM2 001", sizeof(label.type)))
			return area_read(area, offset + le32_to_cpu(label.contents_offset),
					 contents, sizeof(*contents));
	}
	return false;
}

static char *read_text(const struct area *area, u64 start, const struct ring_head *head)
{
	u64 offset = le64_to_cpu(head->text.offset), bytes = le64_to_cpu(head->text.bytes);
	u64 ring_bytes = le64_to_cpu(head->ring.bytes), first;
	char *text;

	if (offset >= ring_bytes || bytes > MAX_TEXT_BYTES)
		return NULL;
	first = min(bytes, ring_bytes - offset);
	text = allocate(bytes + 1);
	if (area_read(area, start + offset, text, first) &&
	    area_read(area, start + RING_HEAD_BYTES, text + first, bytes - first))
		return text;
	free(text);
	return NULL;
}

bool lvm_metadata_read(struct lvm_metadata *metadata, const struct area *area)
{
	unsigned int lists_ended = 0;
	struct contents contents;

	*metadata = (struct lvm_metadata){};
	if (!read_label(area, &contents))
		return false;
	memcpy(metadata->id, contents.id, sizeof(metadata->id));
	for (size_t i = 0; i < ARRAY_SIZE(contents.extents) && !metadata->text; i++) {
		u64 start = le64_to_cpu(contents.extents[i].offset);
		struct ring_head head;

		lists_ended += !start;
		if (!start || lists_ended != 1 || !area_read(area, start, &head, sizeof(head)) ||
		    memcmp(head.magic, RING_MAGIC, sizeof(head.magic)) != 0 ||
		    le32_to_cpu(head.flags) & RING_IGNORED)
			continue;
		if (!head.text.offset)
			return false;
		metadata->text = read_text(area, start, &head);
	}
	return true;
}
