// SPDX-License-Identifier: GPL-2.0-only
/* The module has the last word; this only spares the SSDs a useless erasure. */

#include "footprint.h"
#include "format/layout.h"
#include "lib/util/file.h"

u64 footprint_slots(const struct device *ssds, unsigned int count, u32 block_sectors)
{
	u64 slots = 0;

	for (unsigned int i = 0; i < count; i++)
		slots += aclb_slots_that_fit(block_sectors, ssds[i].sectors);
	return slots;
}

bool footprint_fits(u64 slots, u32 block_sectors)
{
	char *memory = read_value("/proc/meminfo");
	double kib = number_after(memory, "MemAvailable:");
	u64 available = kib < 0 ? U64_MAX : 1024 * (u64)kib;
	u64 needed = slots * aclb_slot_ram_bytes(block_sectors);

	free(memory);
	if (slots >= ACLB_MAX_SLOTS)
		return complain("the pool would be too large: it must have fewer than %u blocks",
				ACLB_MAX_SLOTS);
	return needed <= available ||
	       complain("the index would need %s of RAM, and %s is available",
			in_bytes(needed).text, in_bytes(available).text);
}
