// SPDX-License-Identifier: GPL-2.0-only
/*
 * The host's record is retired before the first member is blanked.  After a cut, what is
 * left of the pool is then stale: it does not start, and can be destroyed again.
 */

#include "absent.h"
#include "aclb/host/root_entry.h"
#include "aclb/host/stack.h"
#include "aclb/inplace/wish.h"
#include "aclb/members/membership.h"
#include "aclb/members/release.h"
#include "ending.h"
#include "halt.h"

const char *ending_parse(struct ending *ending, int argc, char **argv)
{
	static const struct option options[] = {
		{ "erase", no_argument, NULL, 'e' },
		{ "give-up", required_argument, NULL, 'g' },
		{}
	};
	int option;

	*ending = (struct ending){};
	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'g')
			ending->give_up_bytes = parse_number(optarg, "--give-up", 0, U64_MAX);
		ending->give_up |= option == 'g';
		ending->erase |= option == 'e';
	}
	expect_arguments(argc, 1, 1);
	return argv[optind];
}

static bool states(const struct ending *ending, u64 bytes)
{
	return ending->give_up && ending->give_up_bytes == bytes;
}

bool ending_allows(const struct ending *ending, const char *name, u64 bytes)
{
	if (!bytes || states(ending, bytes))
		return true;
	complain("%s holds %s of dirty data that cannot be cleaned now", name,
		 in_bytes(bytes).text);
	return complain("it waits for its origin; '--give-up %llu' loses it for good", bytes);
}

bool ending_is_top_tier(const char *name, const char *uuid, dev_t device)
{
	char *upper __autofree = device ? stack_pool_above(device) : NULL;
	struct known_pool known;

	/*
	 * After the next boot an upper pool would have no origin, and the disk would be
	 * mounted without that pool's dirty data.
	 */
	if (upper)
		return complain("%s is the origin of the pool %s; detach that first", name, upper);
	if (!known_above(&known, uuid) && !(device && known_by_origin(&known, device)))
		return true;
	complain("%s is the origin of the stopped %s %s", name, *known.pool ? "volume" : "pool",
		 known.uuid);
	return complain("start and detach that first; or give it up by deleting %s/%s.conf",
			KNOWN_POOL_FOLDER, known.uuid);
}

bool ending_spares_boot(const char *pool_uuid, const char *name)
{
	return !root_wants(pool_uuid, name) ||
	       complain("the initramfs starts %s; 'aclb root --off' ends that",
			name ?: "a volume of that pool");
}

bool ending_is_whole(const struct running *pool)
{
	struct field letters = running_field(pool, "members");
	bool failed = !strcmp(running_field(pool, "state").text, "failed");
	bool rescued = *running_field(pool, "rescue_bytes").text &&
		       !letters.text[strspn(letters.text, "F-")];

	if (!running_number(pool, "dirty_bytes") && (!failed || rescued))
		return true;
	return complain("the origin of %s is not whole; see 'aclb status %s'", pool->name,
			pool->name);
}

bool ending_drop_volume(struct running *pool, const struct volume *volume)
{
	u64 bytes = volume_owed_bytes(volume);

	if (!mapping_message(pool->name, "volume %s detach %s", volume->name,
			     bytes ? words_of("%llu", bytes).text : ""))
		return false;
	if (bytes)
		printf("Gave up %s of dirty data: the origin of %s lacks it.\n",
		       in_bytes(bytes).text, volume_title(pool, volume));
	running_refresh(pool);
	known_remember(pool);
	return true;
}

/* @origins are those that have been cached lately, if they are known. */
static bool blank_members(const char *name, const char *uuid, const struct pool_table *table,
			  const struct volume_list *origins, bool erase)
{
	static struct release release;
	struct superblocks supers;
	bool all;

	begin_uninterrupted();
	known_give_up(uuid, true);
	wishes_forget(uuid, NULL);
	release_begin(&release, table, U64_MAX, uuid);
	for (size_t i = 0; i < origins->count; i++)
		release_note_origin(&release, origins->volumes[i].origin);
	all = !release.some_out_of_reach;
	for (unsigned int i = 0; i < release.count; i++)
		all &= !read_superblocks(&release.ssds[i], &supers, NULL);
	if (all && !release.missing)
		known_forget(uuid);
	end_uninterrupted();

	printf("Ended the pool %s. Use its origins directly from now on.\n", name);
	if (!all || release.missing)
		complain("not every SSD could be blanked; never start the pool from those");
	return release_end(&release, erase) && all;
}

static u64 absent_bytes(const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	u64 bytes = 0;

	for (size_t i = 0; i < list.count; i++)
		if (!list.volumes[i].device)
			bytes += volume_owed_bytes(&list.volumes[i]);
	return bytes;
}

static bool all_are_top_tier(const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);

	for (size_t i = 0; i < list.count; i++)
		if (!ending_is_top_tier(volume_title(pool, &list.volumes[i]),
					list.volumes[i].uuid.text, list.volumes[i].device))
			return false;
	return true;
}

/* Those that can be started are; what the others hold has to be given up. */
static bool settle_absent(struct running *pool, const struct ending *ending)
{
	struct volume_list list __cleanup(volume_list_free) = {};
	u64 bytes = absent_bytes(pool);

	if (bytes && !states(ending, bytes))
		absent_start_dirty(pool, NULL);
	if (!ending_allows(ending, pool->name, absent_bytes(pool)))
		return false;
	list = volumes_of(pool);
	for (size_t i = 0; i < list.count; i++) {
		const struct volume *volume = &list.volumes[i];

		if (!volume->device && volume_owed_bytes(volume) &&
		    !ending_drop_volume(pool, volume))
			return false;
	}
	return true;
}

/* In writethrough, whatever is written before the stop leaves nothing dirty. */
static bool clean_all(struct running *pool, const struct volume_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct volume *volume = &list->volumes[i];
		struct running device __cleanup(running_close) = {};

		if (volume->device && !strcmp(volume->mode.text, "writeback") &&
		    running_at(&device, volume->device) &&
		    !mapping_message(device.name, "set mode writethrough"))
			return false;
	}
	if (await_clean(pool) && ending_is_whole(pool))
		return true;
	return complain("to give up what cannot be cleaned, stop %s and add '--give-up %llu'",
			pool->name,
			running_number(pool, "dirty_bytes") + running_number(pool, "lost_bytes"));
}

bool end_running(struct running *pool, const struct ending *ending)
{
	struct volume_list list __cleanup(volume_list_free) = {};

	if (!ending_spares_boot(running_field(pool, "uuid").text, NULL) ||
	    !all_are_top_tier(pool) || !pool_is_idle(pool) || !settle_absent(pool, ending))
		return false;
	list = volumes_of(pool);
	return clean_all(pool, &list) && halt_pool(pool) &&
	       blank_members(pool->name, running_field(pool, "uuid").text, &pool->table, &list,
			     ending->erase);
}

/* False if the members that are here may not have all of it. */
static bool count_dirty(const struct stopped *stopped, u64 *bytes)
{
	const struct found_pool *found = &stopped->pool;
	struct offline_pool *pool;
	char *refusal __autofree = NULL;

	*bytes = 0;
	if (!found->first.dirty)
		return !known_stale_cause(&found->newest, found->missing);
	pool = open_found(&stopped->scan, found->uuid.text);
	refusal = offline_refusal(pool, false);
	*bytes = pool->dirty_sectors * ACLB_SECTOR_BYTES;
	offline_close(pool);
	return !refusal && !found->missing;
}

static bool none_is_stacked_on(const struct found_pool *pool)
{
	struct known_list list __cleanup(known_list_free) = known_of_pool(pool->uuid.text);

	for (size_t i = 0; i < list.count; i++)
		if (!ending_is_top_tier(pool->newest.name, list.records[i].uuid, 0))
			return false;
	return true;
}

static bool has_ended(const struct found_pool *pool)
{
	struct known_pool known;

	return known_load(&known, pool->uuid.text) && known_is_retired(&known);
}

bool end_stopped(struct stopped *stopped, const struct ending *ending)
{
	struct running pool __cleanup(running_close) = {};
	const struct found_pool *found = &stopped->pool;
	const char *name = found->newest.name;
	bool certain;
	u64 bytes;

	if (stopped->refusal)
		return complain("the SSDs of %s do not agree: %s", name, stopped->refusal);
	if (!ending_spares_boot(found->uuid.text, NULL) || !none_is_stacked_on(found))
		return false;
	certain = count_dirty(stopped, &bytes);
	if (has_ended(found) || (certain && !bytes) || states(ending, bytes)) {
		if (bytes && !has_ended(found))
			printf("Giving up %s of dirty data.\n", in_bytes(bytes).text);
		return blank_members(name, found->uuid.text, &found->table, &(struct volume_list){},
				     ending->erase);
	}

	if (stopped_borrow(stopped, &pool)) {
		if (end_running(&pool, ending))
			return true;
		if (running_exists(found->uuid.text))
			halt_pool(&pool);
		return false;
	}
	if (certain)
		return ending_allows(ending, name, bytes);
	complain("%s holds %s of dirty data here, and may hold more where it cannot be read", name,
		 in_bytes(bytes).text);
	return complain("'--give-up %llu' loses all of that for good", bytes);
}
