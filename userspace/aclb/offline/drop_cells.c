// SPDX-License-Identifier: GPL-2.0-only
/* What "aclb recover" writes to a member's ledgers. */

#include <errno.h>

#include "drop_cells.h"

/* @to begins as zeroes, and @from is sound. */
static void sweep_sector(const struct aclb_volume_set *others, enum cell_fate fate,
			 const void *from, void *to)
{
	struct aclb_cell_record record;

	for (unsigned int nr = 0; nr < ACLB_SECTOR_CELLS; nr++) {
		aclb_cell_decode(from, nr, &record);
		if (!aclb_volume_set_has(others, aclb_address_volume(record.address))) {
			if (fate == CELLS_FREED || !record.claimed)
				continue;
			record.valid = 0;
			record.dirty = 0;
		}
		if (record.sectors)
			aclb_cell_encode(to, nr, &record);
	}
}

static bool cannot_write(const struct device *device)
{
	return complain("cannot write the ledgers of %s: %s", device->path, strerror(errno));
}

bool sweep_ledgers(const struct offline_ssd *ssd, const struct page_log *log,
		   const struct aclb_volume_set *others, enum cell_fate fate)
{
	const struct aclb_geometry *geometry = &ssd->slot_table.geometry;
	u32 sectors = geometry->block_sectors, bytes = sectors * ACLB_SECTOR_BYTES;
	u8 *from __autofree = device_buffer(bytes), *to __autofree = device_buffer(bytes);
	const u8 *uuid = ssd->supers.best.member_uuid;
	const struct device *device = &ssd->device;

	for (u32 n = 0; n < log->nr_ledgers; n++) {
		const struct ledger *ledger = &log->ledgers[n];
		u64 start = aclb_slot_sector(geometry, ledger->slot);

		/* A stale member's size has not been checked, and a file would grow. */
		if (start + sectors > device->sectors)
			continue;
		metadata_read(device, start, sectors / ACLB_PAGE_SECTORS, from);
		memset(to, 0, bytes);
		for (u32 i = 0, at = 0; i < sectors; i++, at += ACLB_SECTOR_BYTES) {
			if (aclb_ledger_verify(from + at, geometry, uuid, start + i))
				sweep_sector(others, fate, from + at, to + at);
			else if (has_bit(ledger->sound, i))
				return complain("a ledger of %s can no longer be read",
						device->path);
			aclb_ledger_seal(to + at, uuid, start + i);
		}
		if (memcmp(from, to, bytes) != 0 && !device_write(device, start, to, bytes))
			return cannot_write(device);
	}
	return !log->nr_ledgers || device_flush(device) || cannot_write(device);
}
