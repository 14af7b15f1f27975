// SPDX-License-Identifier: GPL-2.0-only
/*
 * A table is judged twice.  The constructor does so because only it can refuse
 * without leaving the device suspended; but the table that it replaces may still
 * be running then.  The first resume does so again, on what that table left.
 */

#include <linux/blkdev.h>

#include "background/rebalancer.h"
#include "device/sync_io.h"
#include "health/health.h"
#include "metadata/fingerprint.h"
#include "metadata/slot_table.h"
#include "pool/assemble.h"
#include "pool/bind.h"
#include "pool/probe.h"

/* How many members have damage that may hide dirty data. */
static unsigned int count_damaged(struct aclb_table *table, const struct aclb_probe *probe)
{
	unsigned int damaged = 0, i;

	for (i = 0; i < table->nr_members; i++)
		damaged += aclb_member_has_records(&table->members[i]) &&
			   aclb_findings_hide_data(&probe->findings[i], &probe->infos[i].entry);
	return damaged;
}

static int judge_slot_tables(struct aclb_table *table, const struct aclb_probe *probe,
			     struct aclb_refusal *refusal)
{
	const struct aclb_roster *roster = &probe->roster;
	unsigned int damaged = count_damaged(table, probe), i;

	for (i = 0; i < table->nr_members; i++)
		if (probe->findings[i].dirty_end > table->volume.sectors)
			return aclb_refuse(refusal, -EINVAL,
					   "cannot shrink below dirty data, which reaches sector %llu; clean the pool first",
					   probe->findings[i].dirty_end);

	if (table->accept_loss || !aclb_roster_loses_data(roster, damaged))
		return 0;
	return aclb_refuse(refusal, -EINVAL,
			   "%s; accept_loss 1 goes on with the origin's older data",
			   aclb_roster_loss_cause(roster, damaged));
}

static int judge_origin(struct aclb_table *table, const struct aclb_super *newest,
			enum aclb_origin_match match, struct aclb_refusal *refusal)
{
	const char *name = table->volume.origin.dev->name;

	if (!aclb_origin_refused(newest, match, table->accept_origin))
		return 0;
	if (match == ACLB_ORIGIN_UNREADABLE)
		return aclb_refuse(refusal, -EIO, "the origin (%s) cannot be read", name);
	if (match == ACLB_ORIGIN_WRONG)
		return aclb_refuse(refusal, -EINVAL,
				   "wrong origin: %s is not the device that this pool cached; accept_origin 1 uses it anyway",
				   name);
	return aclb_refuse(refusal, -EINVAL,
			   "the origin (%s) was written on its own while the pool held dirty data; accept_origin 1 lays that data over it",
			   name);
}

/* How a table compares with the one that it is to replace.  All false if there is none. */
struct reload {
	bool may_be_dirty;
	bool shrinks;
	bool same_pool;
	bool same_origin;
	bool keeps_index;
};

static struct reload compare(struct aclb_table *table, struct aclb_pool *live)
{
	struct reload reload = {};

	if (!live)
		return reload;
	mutex_lock(&live->config_lock);
	if (live->table) {
		reload.may_be_dirty = READ_ONCE(live->health->recorded.may_be_dirty);
		reload.shrinks = table->volume.sectors < live->volume->sectors;
		reload.same_pool = !memcmp(table->uuid, live->table->uuid, ACLB_UUID_BYTES) &&
				   aclb_pool_fits(live, &table->config);
		reload.same_origin = table->volume.origin.dev->bdev ==
				     live->volume->origin.dev->bdev;
		reload.keeps_index = reload.same_pool && aclb_bind_keeps_index(live, table);
	}
	mutex_unlock(&live->config_lock);
	return reload;
}

static int check(struct aclb_table *table, struct aclb_probe *probe, struct reload reload,
		 struct aclb_refusal *refusal)
{
	const struct aclb_super *newest = probe->roster.newest;
	struct aclb_member *member;
	int r;

	/* The running pool's dirty data is not all in the records yet. */
	if (reload.may_be_dirty && !reload.same_pool && !table->accept_loss)
		return aclb_refuse(refusal, -EINVAL,
				   "the table names another pool, and the running one may hold dirty data; set its mode to writethrough and clean it first");
	if (reload.may_be_dirty && reload.shrinks && newest && (newest->flags & ACLB_SUPER_IN_USE))
		return aclb_refuse(refusal, -EINVAL,
				   "cannot shrink while there may be dirty data; set the mode to writethrough and clean the pool first");
	if (!newest || (reload.keeps_index && !probe->roster.gone))
		return 0;

	if (!reload.same_origin) {
		r = judge_origin(table, newest, aclb_fingerprint_match(table, newest), refusal);
		if (r)
			return r;
	}
	aclb_for_each_listed(member, table)
		if (aclb_member_has_records(member) &&
		    probe->infos[member->position].entry.dirty_slots)
			aclb_slot_table_inspect(member, table->scratch,
						&probe->findings[member->position]);
	return judge_slot_tables(table, probe, refusal);
}

int aclb_assemble_check(struct aclb_table *table, struct aclb_pool *live, bool *same,
			struct aclb_refusal *refusal)
{
	struct aclb_probe *probe = aclb_probe_take(table, refusal);
	struct reload reload;
	int r;

	if (IS_ERR(probe))
		return PTR_ERR(probe);
	reload = compare(table, live);
	*same = reload.same_pool;
	r = check(table, probe, reload, refusal);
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
	struct aclb_table *table = pool->table;
	enum aclb_origin_match match = aclb_fingerprint_match(table, roster->newest);
	bool crashed = roster->newest->flags & ACLB_SUPER_IN_USE;
	enum aclb_clean_data clean = ACLB_CLEAN_TRUSTED;
	int r = judge_origin(table, roster->newest, match, refusal);
	unsigned int damaged;

	if (r)
		return r;
	/* A member that is gone may have run the pool without the others. */
	if (crashed || roster->gone)
		clean = ACLB_CLEAN_REWARMED;
	if (match != ACLB_ORIGIN_SAME)
		clean = ACLB_CLEAN_DROPPED;

	if (aclb_slot_tables_load(pool, clean, probe->findings))
		return aclb_refuse(refusal, -ENOMEM, "no memory to load the slot tables");
	r = judge_slot_tables(table, probe, refusal);
	if (r)
		return r;
	damaged = count_damaged(table, probe);
	if (crashed)
		aclb_slot_tables_reconcile(pool, aclb_roster_drops_lone(roster, damaged));

	if (match != ACLB_ORIGIN_SAME)
		aclb_log(DMWARN, pool, "the origin has changed: dropping the clean copies");
	if (aclb_roster_loses_data(roster, damaged))
		aclb_log(DMWARN, pool, "accepting the loss of dirty data");
	return 0;
}

static int load(struct aclb_pool *pool, struct aclb_probe *probe, struct aclb_refusal *refusal)
{
	struct aclb_origin *origin = &pool->volume->origin;
	struct aclb_member *member;
	int r = probe->roster.newest ? load_index(pool, probe, refusal) : 0;

	if (r)
		return r;
	/*
	 * What was just read may be in the devices' caches only, if the kernel crashed
	 * but the power stayed on.  It is about to be served, so it has to last.
	 */
	if (aclb_origin_flush_now(origin, aclb_origin_ticket(origin)))
		return aclb_refuse(refusal, -EIO, "the origin (%s) cannot be flushed",
				   origin->dev->name);
	aclb_for_each_listed(member, pool->table) {
		if (!aclb_member_has_records(member))
			continue;
		member->earlier_wear_bytes = probe->infos[member->position].super.wear_bytes;
		if (aclb_member_flush(member))
			aclb_member_fail(member, "flush error");
	}
	aclb_fingerprint_take(pool);
	return 0;
}

/* Whether the devices are as the pool left them. */
static bool is_untouched(struct aclb_pool *pool, const struct aclb_probe *probe)
{
	const struct aclb_super *newest = probe->roster.newest;
	struct aclb_member *member;

	if (!newest || probe->roster.gone || probe->members_changed)
		return false;
	aclb_for_each_listed(member, pool->table)
		if (aclb_member_has_records(member) &&
		    probe->infos[member->position].super.events != pool->supers->events)
			return false;
	/* As a rule, one ioctl suspends and resumes, and nothing can come between. */
	if (pool->paused_by)
		return pool->paused_by == current->pid || aclb_fingerprint_is_intact(pool->table);
	return !(newest->flags & ACLB_SUPER_IN_USE) &&
	       aclb_fingerprint_match(pool->table, newest) == ACLB_ORIGIN_SAME;
}

static void set_up(struct aclb_pool *pool, const struct aclb_probe *probe, bool keep)
{
	struct aclb_cache *cache = &pool->cache;

	pool->supers->events = max(pool->supers->events, probe->events);
	pool->supers->next_serial = probe->next_serial;
	aclb_health_reset(pool);
	aclb_rebalancer_reset(pool);
	if (!keep)
		aclb_index_reset(&cache->index, &cache->members);
	aclb_index_resize(&cache->index);
	aclb_streams_restart(&cache->streams, keep);
	aclb_streams_configure(&cache->streams, cache->block_shift, cache->index.nr_slots);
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
	set_up(pool, probe, keep);
	r = keep ? 0 : load(pool, probe, refusal);
	if (!r && probe->roster.newest)
		report_members(table, probe);
	aclb_probe_free(probe);
	if (r)
		return r;

	/* The slot table comes first, because a device with no superblock is still blank. */
	aclb_for_each_listed(member, table) {
		if (member->joining)
			aclb_slot_table_format(member, table->scratch);
		if (member->joining && aclb_member_works(member))
			aclb_superblock_write_initial(pool, member);
	}
	return 0;
}
