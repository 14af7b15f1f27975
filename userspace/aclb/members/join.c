// SPDX-License-Identifier: GPL-2.0-only
/* Whatever can be refused is refused before an SSD is erased. */

#include "blank.h"
#include "format/layout.h"
#include "join.h"
#include "membership.h"

static bool fit(const struct join *join, const struct running *pool)
{
	u64 sector_bytes = running_setting_number(pool, "sector_size");
	u64 block_bytes = running_setting_number(pool, "block_kib") * 1024;
	u32 block_sectors = block_bytes / ACLB_SECTOR_BYTES;
	u64 slots;

	if (!block_bytes)
		return complain("%s has been suspended or stopped", pool->name);
	for (unsigned int i = 0; i < join->count; i++)
		if (join->ssds[i].sector_bytes > sector_bytes)
			return complain("%s has %u-byte sectors, but %s was made with %llu",
					join->ssds[i].path, join->ssds[i].sector_bytes, pool->name,
					sector_bytes);
	slots = footprint_slots(join->ssds, join->count, block_sectors);
	return footprint_allowed(running_number(pool, "size_bytes") / block_bytes + slots) &&
	       footprint_fits(slots);
}

bool join_prepare(struct join *join, const struct running *pool, char **paths, unsigned int count,
		  bool force)
{
	*join = (struct join){ .force = force, .count = count };
	return take_ssds(join->ssds, paths, count, &pool->table, pool->mapping.device, force) &&
	       fit(join, pool);
}

static bool all_work(const struct join *join, const struct running *pool)
{
	u64 newest = U64_MAX << (pool->table.nr_members - join->count);

	return !members_in(pool, newest, "F") ||
	       complain("a new SSD failed at once; see 'aclb status %s'", pool->name);
}

bool join_finish(struct join *join, struct running *pool, u64 missing)
{
	dev_t numbers[ACLB_MAX_MEMBERS];
	bool done = true;

	begin_uninterrupted();
	for (unsigned int i = 0; i < join->count; i++) {
		done = done && (!join->force || takeover_erase(&join->takeover, &join->ssds[i])) &&
		       discard_ssd(&join->ssds[i]);
		numbers[i] = join->ssds[i].number;
		device_close(&join->ssds[i]);
	}
	done = done && membership_change(pool, missing, numbers, join->count) &&
	       all_work(join, pool);
	if (done)
		printf("%s now has %u SSDs, and room for %s.\n", pool->name, pool->table.nr_members,
		       in_bytes(running_number(pool, "size_bytes")).text);
	else if (join->count > 1)
		complain("some may have joined; see 'aclb status %s'", pool->name);
	takeover_settle(&join->takeover);
	fflush(stdout);
	end_uninterrupted();
	return done;
}
