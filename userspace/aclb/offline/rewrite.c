// SPDX-License-Identifier: GPL-2.0-only
/* As in the module, the worse copy of a superblock goes first, so one is always whole. */

#include <errno.h>

#include "rewrite.h"

#define CHUNK_PAGES	256U

static bool write_copies(struct offline_ssd *ssd, const struct aclb_super *state, u64 events)
{
	const struct aclb_super *own = &ssd->supers.best;
	struct aclb_super super = *state;
	u32 bytes;

	memcpy(super.member_uuid, own->member_uuid, ACLB_UUID_BYTES);
	super.events = events;
	super.serial = own->serial;
	super.slots = own->slots;
	super.wear_bytes = own->wear_bytes;
	super.settings_bytes = own->settings_bytes;
	bytes = aclb_super_encode(ssd->raw, &super);

	for (int i = 1; i <= ACLB_SUPER_COPIES; i++) {
		u64 copy = (ssd->supers.copies.best + i) % ACLB_SUPER_COPIES;

		if (!device_write(&ssd->device, copy * ACLB_SUPER_SPACING, ssd->raw, bytes) ||
		    !device_flush(&ssd->device))
			return complain("cannot write to %s: %s; an image of it will do instead",
					ssd->device.path, strerror(errno));
	}
	return true;
}

bool rewrite_superblocks(struct offline_pool *pool, struct aclb_super *state)
{
	const struct aclb_super *newest = pool->roster.newest;
	bool done = true;

	for (unsigned int i = 0; i < pool->nr_ssds; i++)
		state->events = max(state->events, pool->infos[i].super.events);
	/* A cut may have left an absent member one ahead. */
	state->events += 2;

	/* Each keeps its own settings, so the one with the newest stays in the lead. */
	for (unsigned int i = 0; i < pool->nr_ssds && done; i++)
		if (&pool->infos[i].super == newest)
			done = write_copies(&pool->ssds[i], state, state->events + 1);
	for (unsigned int i = 0; i < pool->nr_ssds && done; i++)
		if (&pool->infos[i].super != newest && pool->ssds[i].in_service)
			done = write_copies(&pool->ssds[i], state, state->events);
	return done;
}

bool empty_slot_table(const struct offline_ssd *ssd)
{
	u8 *data = device_buffer(CHUNK_PAGES * ACLB_PAGE_BYTES);
	const u8 *uuid = ssd->supers.best.member_uuid;
	u32 record_pages = ssd->slot_table.geometry.record_pages;
	bool done = true;

	/* A stale member's size has not been checked, and a file would grow. */
	if (aclb_page_sector(record_pages) > ssd->device.sectors)
		record_pages = (ssd->device.sectors - ACLB_RECORDS_START) / ACLB_PAGE_SECTORS;

	for (u32 page = 0; page < record_pages && done; page += CHUNK_PAGES) {
		u32 pages = min(record_pages - page, CHUNK_PAGES);

		for (u32 i = 0; i < pages * ACLB_PAGE_SECTORS; i++)
			aclb_records_seal(data + i * ACLB_SECTOR_BYTES, uuid,
					  page * ACLB_PAGE_SECTORS + i, 0);
		done = device_write(&ssd->device, aclb_page_sector(page), data,
				    pages * ACLB_PAGE_BYTES);
	}
	if (!done || !device_flush(&ssd->device))
		done = complain("cannot empty the slot table of %s: %s", ssd->device.path,
				strerror(errno));
	free(data);
	return done;
}
