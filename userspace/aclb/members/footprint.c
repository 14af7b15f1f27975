// SPDX-License-Identifier: GPL-2.0-only
/* The module has the last word; this only spares the SSDs a useless erasure. */

#include "footprint.h"
#include "format/layout.h"

#define AVAILABLE_KEY	"MemAvailable:"

u64 footprint_slots(const struct device *ssds, unsigned int count, u32 block_sectors)
{
	u64 slots = 0;

	for (unsigned int i = 0; i < count; i++)
		slots += aclb_slots_that_fit(block_sectors, ssds[i].sectors);
	return slots;
}

/* U64_MAX if the kernel does not say. */
static u64 available_bytes(void)
{
	FILE *file = fopen("/proc/meminfo", "re");
	u64 bytes = U64_MAX;
	char line[128];

	if (!file)
		return bytes;
	while (fgets(line, sizeof(line), file))
		if (!strncmp(line, AVAILABLE_KEY, strlen(AVAILABLE_KEY)))
			bytes = 1024 * strtoull(line + strlen(AVAILABLE_KEY), NULL, 10);
	fclose(file);
	return bytes;
}

bool footprint_fits(u64 slots, u32 block_sectors)
{
	u64 needed = slots * aclb_slot_ram_bytes(block_sectors), available = available_bytes();

	if (slots >= ACLB_MAX_SLOTS)
		return complain("the pool would be too large: it must have fewer than %u blocks",
				ACLB_MAX_SLOTS);
	return needed <= available ||
	       complain("the index would need %s of RAM, and %s is available",
			in_bytes(needed).text, in_bytes(available).text);
}
