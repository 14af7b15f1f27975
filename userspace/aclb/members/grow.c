// SPDX-License-Identifier: GPL-2.0-only
/* The slot table lies before the slots, so a member can grow only while it is empty. */

#include "aclb/host/known.h"
#include "format/layout.h"
#include "grow.h"
#include "lib/device/device.h"
#include "membership.h"

static u64 room_bytes(const struct running *pool, unsigned int position)
{
	return (u64)max(read_number("%s/members/%u/size_bytes", pool->folder.text, position), 0.0);
}

u64 members_grown(const struct running *pool)
{
	u64 block_bytes = running_setting_number(pool, "block_kib") * 1024, found = 0;
	u64 left = block_bytes ? members_in(pool, U64_MAX, "ADE") : 0;

	for (; left; left &= left - 1) {
		unsigned int position = __ffs64(left);
		u64 slots = aclb_slots_that_fit(block_bytes / ACLB_SECTOR_BYTES,
						device_sectors(pool->table.members[position]));

		if (slots * block_bytes > room_bytes(pool, position))
			found |= BIT_ULL(position);
	}
	return found;
}

static bool enlarge(struct running *pool, unsigned int position)
{
	char *path __autofree = device_path(pool->table.members[position]);
	bool done;

	if (!await_drain(pool, BIT_ULL(position)))
		return false;
	begin_uninterrupted();
	done = mapping_message(pool->name, "member %u grow", position);
	/* One that could not grow serves on at its old size. */
	done &= mapping_message(pool->name, "member %u activate", position);
	running_refresh(pool);
	known_remember(pool);
	if (done)
		printf("%s now has room for %s.\n", path,
		       in_bytes(room_bytes(pool, position)).text);
	fflush(stdout);
	end_uninterrupted();
	return done;
}

bool members_grow(struct running *pool, u64 members)
{
	for (; members; members &= members - 1)
		if (!enlarge(pool, __ffs64(members)))
			return false;
	return true;
}
