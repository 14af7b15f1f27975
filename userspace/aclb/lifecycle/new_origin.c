// SPDX-License-Identifier: GPL-2.0-only
/* An origin has no header, so only the host's records say that it is taken. */

#include "aclb/foreign/foreign.h"
#include "aclb/offline/tiers.h"
#include "config/settings.h"
#include "lib/pool/volumes.h"
#include "new_origin.h"

unsigned int parse_size(const char *text, const char *what, u64 low, u64 high)
{
	u64 size = parse_number(text, what, low, high);

	if (size & (size - 1))
		usage_error("%s must be a power of two, not %s", what, text);
	return size;
}

const char *parse_mode(const char *text)
{
	for (enum aclb_mode mode = ACLB_WRITETHROUGH; mode <= ACLB_PASSTHROUGH; mode++)
		if (!strcmp(text, aclb_mode_name(mode)))
			return text;
	usage_error("--mode must be writethrough, writeback, writearound or passthrough, not '%s'",
		    text);
}

/* Only a member of that pool can tell. */
static bool earlier_pool_is_clean(const char *uuid)
{
	bool found = false, dirty = false;
	struct scan all __cleanup(scan_free) = {};

	scan_devices(&all, NULL, 0);
	for (size_t i = 0; i < all.count; i++) {
		if (is_member_of(&all.devices[i], uuid)) {
			found = true;
			dirty |= aclb_super_may_be_dirty(&all.devices[i].super);
		}
	}
	return found && !dirty;
}

bool new_origin_check(const struct device *origin, const char *uuid, bool force)
{
	struct superblocks supers;
	struct known_pool known;
	struct words pool;

	if (!origin->sectors)
		return complain("the origin, %s, is empty", origin->path);
	if (!force && read_superblocks(origin, &supers, NULL))
		return complain("the origin, %s, is a member of an aclb pool; --force goes on",
				origin->path);
	/* A volume that comes back may have had another cache built on top of it. */
	if (!uuid && !foreign_allows_origin(origin, force))
		return false;
	if (!known_by_origin(&known, origin->number) &&
	    !known_by_origin(&known, device_disk(origin->number)))
		return true;
	if (uuid && !strcmp(known.uuid, uuid))
		return true;
	pool = known_pool_of(known.uuid);
	if (!earlier_pool_is_clean(pool.text))
		complain("%s is the origin of pool %s, which may hold dirty data for it",
			 origin->path, pool.text);
	else if (tiers_upper_waits(pool.text, origin->number))
		complain("%s is the origin of pool %s, and a pool above that may hold dirty data",
			 origin->path, pool.text);
	else
		return true;
	if (force) {
		complain("--force gives that data up");
		return true;
	}
	return complain("use 'aclb assemble', 'detach' or 'recover'; --force gives that data up");
}

/* A miss reaches the lower pool widened by prefetch, and would pass for a large request. */
void new_origin_advise(dev_t origin)
{
	struct running lower __cleanup(running_close) = {};
	struct volume volume;

	if (!volume_at(&lower, &volume, origin))
		return;
	printf("It is stacked on the pool %s. For that to cache large fills too, run\n"
	       "'aclb set %s large_kib 2048'.\n", lower.name, lower.name);
}
