// SPDX-License-Identifier: GPL-2.0-only
/* Offsets come from other programs' headers, so each is checked before it is read. */

#include "warnings.h"
#include "format/layout.h"

struct area area_of(const struct device *device)
{
	return (struct area){ device, device->path, 0, device->sectors * ACLB_SECTOR_BYTES };
}

bool area_read(const struct area *area, u64 offset, void *data, size_t bytes)
{
	size_t grain = area->device->sector_bytes, lead, span;
	u8 *buffer __autofree = NULL;

	if (offset > area->bytes || bytes > area->bytes - offset)
		return false;
	offset += area->start_bytes;
	lead = offset % grain;
	span = (lead + bytes + grain - 1) / grain * grain;
	buffer = device_buffer(span);
	if (!device_read(area->device, (offset - lead) / ACLB_SECTOR_BYTES, buffer, span))
		return false;
	memcpy(data, buffer + lead, bytes);
	return true;
}

void warnings_add(struct warnings *warnings, enum risk risk, char *what, char *next_step)
{
	warnings->worst = max(warnings->worst, risk);
	text_list_take(&warnings->lines, what);
	text_list_add(&warnings->lines, "next: %s", next_step);
	free(next_step);
}

void warnings_free(struct warnings *warnings)
{
	text_list_clear(&warnings->lines);
}
