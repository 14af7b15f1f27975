// SPDX-License-Identifier: GPL-2.0-only
/*
 * A table is judged twice.  The constructor does so because only it can refuse
 * without leaving the device suspended; but the table that it replaces may still
 * be running then.  The first resume does so again, on what that table left.
 */

#include <linux/blkdev.h>

#include "background/rebalancer.h"
#include "background/scrubber.h"
#include "device/sync_io.h"
#include "format/witness.h"
#include "health/health.h"
#include "metadata/directory.h"
#include "metadata/index_load.h"
#include "metadata/intents.h"
#include "metadata/ledgers.h"
#include "metadata/slot_table.h"
#include "metadata/sums.h"
#include "metadata/witness.h"
#include "pool/assemble.h"
#include "pool/bind.h"
#include "pool/origin_check.h"
#include "pool/probe.h"
#include "pool/registry.h"

/* How many members have damage that may hide dirty data. */
static unsigned int count_damaged(struct aclb_table *table, const struct aclb_probe *probe)
{
	unsigned int damaged = 0, i;

	for (i = 0; i < table->nr_members; i++)
		damaged += aclb_member_has_records(table->members[i]) &&
			   aclb_findings_hide_data(&probe->findings[i], &probe->infos[i].entry,
						   probe->roster.newest);
	return damaged;
}

static u64 first_dirty_end(const struct aclb_table *table, const struct aclb_probe *probe)
{
	unsigned int i;
	u64 end = 0;

	for (i = 0; i < table->nr_members; i++)
		end = max(end, probe->findings[i].dirty_end);
	return end;
}

static int judge_slot_tables(struct aclb_table *table, const struct aclb_probe *probe,
			     struct aclb_refusal *refusal)
{
	const struct aclb_roster *roster = &probe->roster;
	unsigned int damaged = count_damaged(table, probe);

	if (table->first && first_dirty_end(table, probe) > table->first->sectors)
		return aclb_refuse(refusal, -EINVAL,
				   "cannot shrink below dirty data, which reaches sector %llu; clean the pool first",
				   first_dirty_end(table, probe));

	if (table->accept_loss || !aclb_roster_loses_data(roster, damaged))
		return 0;
	return aclb_refuse(refusal, -EINVAL,
			   "%s; accept_loss 1 goes on with the origin's older data",
			   aclb_roster_loss_cause(roster, damaged));
}

/* How a table compares with the one that it is to replace.  All false if there is none. */
struct reload {
	bool may_be_dirty;
	bool shrinks;
	bool same_pool;
	bool same_origin;
	bool keeps_index;
	bool live;
};

static struct reload compare(struct aclb_table *table, struct aclb_pool *live)
{
	struct aclb_volume *first = table->first, *old;
	struct reload reload = {};
	struct aclb_entry *entry;

	if (!live)
		return reload;
	reload.live = true;
	mutex_lock(&live->config_lock);
	entry = aclb_directory_find(live, ACLB_FIRST_NAME);
	old = entry ? entry->volume : NULL;
	reload.may_be_dirty = READ_ONCE(live->health->recorded.may_be_dirty);
	reload.shrinks = first && old && first->sectors < old->sectors;
	reload.same_pool = !memcmp(table->uuid, live->table->uuid, ACLB_UUID_BYTES) &&
			   aclb_pool_fits(live, &table->config);
	reload.same_origin = !first || (old && first->origin.dev->bdev == old->origin.dev->bdev);
	table->same_origin = reload.same_origin && !reload.shrinks;
	reload.keeps_index = reload.same_pool && aclb_bind_keeps_index(live, table);
	mutex_unlock(&live->config_lock);
	return reload;
}

static void date_readings(struct aclb_table *table, const struct aclb_probe *probe)
{
	struct aclb_member *member;

	aclb_for_each_listed(member, table) {
		struct aclb_reading *reading = member->slots->reading;

		if (!reading)
			continue;
		reading->events = probe->infos[member->position].super.events;
		reading->reusable = !reading->findings.damaged_sectors;
	}
}

/* A table that has run on the member since would have written its superblock first. */
static bool has_current_reading(const struct aclb_member *member, const struct aclb_probe *probe)
{
	const struct aclb_reading *reading = member->slots->reading;

	return reading && reading->reusable && !probe->members_changed &&
	       reading->events == probe->infos[member->position].super.events;
}

static int check(struct aclb_table *table, struct aclb_probe *probe, struct reload reload,
		 struct aclb_refusal *refusal)
{
	const struct aclb_super *newest = probe->roster.newest;
	enum aclb_origin_match match;
	struct aclb_member *member;
	u64 claiming = 0;
	int r = 0;

	/* The running pool's dirty data is not all in the records yet. */
	if (reload.may_be_dirty && !reload.same_pool && !table->accept_loss)
		return aclb_refuse(refusal, -EINVAL,
				   "the table names another pool, and the running one may hold dirty data; set its mode to writethrough and clean it first");
	if (reload.may_be_dirty && reload.shrinks && newest && (newest->flags & ACLB_SUPER_IN_USE))
		return aclb_refuse_shrinking(refusal);
	if (!newest || (reload.keeps_index && !probe->roster.gone))
		return 0;

	aclb_for_each_listed(member, table)
		if (aclb_member_has_records(member) &&
		    probe->infos[member->position].entry.dirty_slots)
			claiming |= BIT_ULL(member->position);
	if (aclb_slot_tables_inspect(table, claiming, !reload.live, probe->findings))
		return aclb_refuse(refusal, -ENOMEM, "no memory to read the slot tables");
	if (!reload.live)
		date_readings(table, probe);
	if (table->first && !reload.same_origin)
		r = aclb_origin_check(table->first, &newest->first, first_dirty_end(table, probe),
				      &match, refusal);
	return r ?: judge_slot_tables(table, probe, refusal);
}

int aclb_assemble_check_witness(const struct aclb_table *table, const char *path,
				const u8 *pool_uuid, struct aclb_refusal *refusal)
{
	struct aclb_blockdev *dev;
	struct aclb_member *member;
	u64 number;
	int r;

	if (!path)
		return 0;
	/* Reading it could wait for the pool. */
	dev = aclb_blockdev_peek(path, refusal);
	if (IS_ERR(dev))
		return PTR_ERR(dev);
	r = aclb_drives_check_apart(dev->bdev, ACLB_WITNESS_KEY, aclb_registry_is_own_disk,
				    table->md, refusal);
	aclb_for_each_listed(member, table)
		if (member->dev && aclb_bdevs_overlap(member->dev->bdev, dev->bdev))
			r = aclb_member_refuse(member, refusal, "is the witness, or overlaps it");
	aclb_blockdev_close(dev);
	dev = r ? ERR_PTR(r) : aclb_witness_open(path, pool_uuid, &number, refusal);
	if (!IS_ERR(dev))
		aclb_blockdev_close(dev);
	return PTR_ERR_OR_ZERO(dev);
}

int aclb_assemble_check(struct aclb_table *table, struct aclb_pool *live,
			aclb_allocate_fn *allocate, struct aclb_refusal *refusal)
{
	struct aclb_probe *probe = aclb_probe_take(table, refusal);
	struct reload reload;
	int r;

	if (IS_ERR(probe))
		return PTR_ERR(probe);
	reload = compare(table, live);
	if (table->witness && probe->roster.newest && probe->roster.newest->format == 1)
		r = aclb_refuse_format(ACLB_WITNESS_KEY, refusal);
	else
		r = aclb_assemble_check_witness(table, table->witness, table->uuid, refusal) ?:
		    allocate(table, reload.same_pool ? live : NULL, refusal) ?:
		    check(table, probe, reload, refusal);
	aclb_probe_free(probe);
	return r;
}

static void report_members(struct aclb_table *table, const struct aclb_probe *probe)
{
	struct aclb_member *member;

	aclb_for_each_listed(member, table) {
		unsigned int i = member->position;

		if (probe->findings[i].damaged_sectors)
			aclb_log(DMWARN, table,
				 "member %u (%s) has %u damaged sectors in its slot table", i,
				 aclb_member_name(member), probe->findings[i].damaged_sectors);
		if (member->dev && member->role == ACLB_FAILED)
			aclb_log(DMWARN, table, "member %u (%s) is %s, and will not be used", i,
				 aclb_member_name(member),
				 probe->infos[i].content == ACLB_FOUND_SUPER ? "stale" :
				 "unreadable");
	}
}

static int load_index(struct aclb_pool *pool, struct aclb_probe *probe,
		      struct aclb_refusal *refusal)
{
	const struct aclb_roster *roster = &probe->roster;
	bool crashed = roster->newest->flags & ACLB_SUPER_IN_USE;
	struct aclb_table *table = pool->table;
	unsigned int damaged;
	int r;

	pool->cache.doubted = (crashed && pool->supers->format > 1) ||
			      (roster->newest->flags & ACLB_SUPER_DOUBTED);
	if (roster->gone && roster->newest->witnessed && !pool->witness->dev)
		aclb_log(DMWARN, pool,
			 "its witness is not named: zero that before it is used again");
	/* A member that is gone may have run the pool without the others. */
	if (crashed && !roster->gone && aclb_witness_vouches(pool->witness->number, roster->newest))
		aclb_intents_load(pool);
	if (aclb_index_load(pool, !crashed && !roster->gone, crashed, probe->findings))
		return aclb_refuse(refusal, -ENOMEM, "no memory to load the slot tables");
	r = judge_slot_tables(table, probe, refusal);
	if (r)
		return r;
	damaged = count_damaged(table, probe);
	aclb_ledgers_reconcile(pool, crashed && aclb_roster_drops_lone(roster, damaged));
	if (crashed)
		aclb_index_reconcile(pool, aclb_roster_drops_lone(roster, damaged));
	if (aclb_roster_loses_data(roster, damaged))
		aclb_log(DMWARN, pool, "accepting the loss of dirty data");
	if (pool->cache.doubted)
		aclb_scrubber_order(pool, ACLB_SCRUB_ALL);
	return 0;
}

static int load(struct aclb_pool *pool, struct aclb_probe *probe, struct aclb_refusal *refusal)
{
	struct aclb_member *member;
	int r = probe->roster.newest ? load_index(pool, probe, refusal) : 0;

	if (r)
		return r;
	/*
	 * What was just read may be in the devices' caches only, if the kernel crashed
	 * but the power stayed on.  It is about to be served, so it has to last.
	 */
	aclb_for_each_listed(member, pool->table) {
		if (!aclb_member_has_records(member))
			continue;
		member->earlier_wear_bytes = probe->infos[member->position].super.wear_bytes;
		if (aclb_member_flush(member))
			aclb_member_fail(member, "flush error");
	}
	return 0;
}

/* Whether the members are as the pool left them. */
static bool is_untouched(struct aclb_pool *pool, const struct aclb_probe *probe)
{
	struct aclb_member *member;

	if (!probe->roster.newest || probe->roster.gone || probe->members_changed)
		return false;
	aclb_for_each_listed(member, pool->table)
		if (aclb_member_has_records(member) &&
		    probe->infos[member->position].super.events != pool->supers->events)
			return false;
	return true;
}

static int set_up(struct aclb_pool *pool, const struct aclb_probe *probe, bool keep,
		  struct aclb_refusal *refusal)
{
	const struct aclb_super *newest = probe->roster.newest;
	struct aclb_cache *cache = &pool->cache;
	struct aclb_member *member;
	int r = 0;

	pool->supers->format = newest ? newest->format : ACLB_FORMAT;
	pool->supers->events = max(pool->supers->events, probe->events);
	pool->supers->next_serial = probe->next_serial;
	aclb_health_reset(pool);
	aclb_rebalancer_reset(pool);
	if (!keep) {
		aclb_for_each_listed(member, pool->table)
			if (!has_current_reading(member, probe))
				aclb_slots_reset(member->slots);
		aclb_index_reset(&cache->index);
		aclb_log_reset(cache);
		aclb_rot_reset(cache);
		aclb_scrubber_order(pool, ACLB_SCRUB_NONE);
	}
	aclb_index_resize(&cache->index);
	aclb_streams_restart(&cache->streams, keep);

	mutex_lock(&pool->config_lock);
	if (newest && !keep)
		r = aclb_directory_load(pool, probe->newest_raw, newest);
	aclb_directory_configure_streams(pool);
	mutex_unlock(&pool->config_lock);
	return r ? aclb_refuse(refusal, r, "no memory for the volumes") : 0;
}

/* The slot table comes first, because a device with no superblock is still blank. */
static int format_member(struct aclb_pool *pool, struct aclb_member *member,
			 struct aclb_refusal *refusal)
{
	int r = aclb_slot_table_format(member, member->uuid, &member->geometry, 0);

	if (r == -ENOMEM)
		return aclb_refuse(refusal, r, "no memory to format the members");
	if (r)
		aclb_member_fail(member, "cannot write the slot table");
	else if (aclb_superblock_write_initial(pool, member, member->geometry.slots))
		aclb_member_fail(member, "cannot write the superblock");
	return 0;
}

int aclb_assemble_start(struct aclb_pool *pool, bool keep, struct aclb_refusal *refusal)
{
	struct aclb_table *table = pool->table;
	struct aclb_probe *probe = aclb_probe_take(table, refusal);
	struct aclb_member *member;
	int r;

	lockdep_assert_held(&pool->lock);
	if (IS_ERR(probe))
		return PTR_ERR(probe);
	keep = keep && is_untouched(pool, probe);
	r = table->witness ? aclb_witness_set(pool, table->witness, refusal) : 0;
	r = r ?: set_up(pool, probe, keep, refusal);
	if (!r && !keep)
		r = load(pool, probe, refusal);
	if (!r && probe->roster.newest)
		report_members(table, probe);
	aclb_probe_free(probe);

	aclb_for_each_listed(member, table) {
		if (!r && member->joining)
			r = format_member(pool, member, refusal);
		if (!r && aclb_sums_start(pool, member) && keep && !member->joining)
			pool->cache.has_loose = true;
	}
	return r;
}
