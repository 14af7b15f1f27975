// SPDX-License-Identifier: GPL-2.0-only
/*
 * Nothing waits for this disk, so it needs no events.  If it falls behind, it goes on at its own
 * pace with a full queue, as it would if the application were held up.
 */

#include "bare.h"

static_assert(DISK_DEPTH == 32, "a bit for each request");

static void serve_one(struct bare *bare, const struct device *origin)
{
	struct disk_request *request;

	bare->disk.sectors = min(origin->length, DISK_MAX_SECTORS);
	request = disk_begin(&bare->disk, bare->free_ns, &bare->free_ns);
	bare->queued &= ~BIT(request - bare->requests);
	origin->totals->bare_ns = bare->disk.busy_ns;
}

void bare_submit(struct bare *bare, const struct device *origin, u64 sector, u32 sectors,
		 u64 now_ns)
{
	unsigned int i;

	if (origin->spec->kind == DEVICE_FIXED) {
		origin->totals->bare_ns += device_fixed_ns(origin->spec, sectors);
		return;
	}
	while (bare->queued == U32_MAX || (bare->queued && bare->free_ns <= now_ns))
		serve_one(bare, origin);
	bare->free_ns = max(bare->free_ns, now_ns);
	i = __ffs64(~(u64)bare->queued);
	bare->queued |= BIT(i);
	bare->requests[i] = (struct disk_request){
		.sector = sector % DISK_MAX_SECTORS, .sectors = sectors,
	};
	disk_add(&bare->disk, &bare->requests[i], bare->free_ns);
	if (bare->free_ns == now_ns)
		serve_one(bare, origin);
}

void bare_finish(struct bare *bare, const struct device *origin)
{
	while (bare->queued)
		serve_one(bare, origin);
}
