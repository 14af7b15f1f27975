// SPDX-License-Identifier: GPL-2.0-only
/* The place of each page of the annex follows from the geometry alone. */

#include "annex.h"

static u32 gap_pages(const struct aclb_geometry *geometry)
{
	return (geometry->data_start - aclb_page_sector(geometry->record_pages)) /
	       ACLB_PAGE_SECTORS;
}

u32 aclb_annex_first_slot(const struct aclb_geometry *geometry)
{
	u32 pages = 1 + DIV_ROUND_UP(geometry->slots, aclb_sheet_slots(geometry));

	pages -= min(pages, gap_pages(geometry));
	return geometry->slots - DIV_ROUND_UP(pages, geometry->block_sectors / ACLB_PAGE_SECTORS);
}

static u64 page_sector(const struct aclb_geometry *geometry, u32 page)
{
	if (page < gap_pages(geometry))
		return aclb_page_sector(geometry->record_pages + page);
	return aclb_slot_sector(geometry, aclb_annex_first_slot(geometry)) +
	       (u64)(page - gap_pages(geometry)) * ACLB_PAGE_SECTORS;
}

u64 aclb_intents_sector(const struct aclb_geometry *geometry)
{
	return page_sector(geometry, 0);
}

u64 aclb_sheet_sector(const struct aclb_geometry *geometry, u32 slot)
{
	return page_sector(geometry, 1 + slot / aclb_sheet_slots(geometry));
}
