// SPDX-License-Identifier: GPL-2.0-only
/*
 * A pool is judged twice.  The constructor does so because only it can refuse
 * without leaving the device suspended; but the table that it replaces may still
 * be running then.  The first resume does so again, on what that table left.
 */

#include <linux/blkdev.h>

#include "device/sync_io.h"
#include "metadata/fingerprint.h"
#include "pool/assemble.h"
#include "pool/probe.h"
#include "pool/registry.h"

/* How many members have damage that may hide dirty data. */
static unsigned int count_damaged(struct aclb_pool *pool, const struct aclb_probe *probe)
{
	unsigned int damaged = 0, i;

	for_each_set_bit(i, &probe->readable, pool->nr_members)
		damaged += aclb_findings_hide_data(&probe->findings[i], &probe->infos[i].entry);
	return damaged;
}

static int judge_slot_tables(struct aclb_pool *pool, const struct aclb_probe *probe,
			     struct aclb_refusal *refusal)
{
	const struct aclb_roster *roster = &probe->roster;
	unsigned int damaged = count_damaged(pool, probe), i;

	for_each_set_bit(i, &probe->readable, pool->nr_members)
		if (probe->findings[i].dirty_end > pool->ti->len)
			return aclb_refuse(refusal, -EINVAL,
					   "cannot shrink below dirty data, which reaches sector %llu; clean the pool first",
					   probe->findings[i].dirty_end);

	if (pool->accept_loss || !aclb_roster_loses_data(roster, damaged))
		return 0;
	return aclb_refuse(refusal, -EINVAL,
			   "%s; accept_loss 1 goes on with the origin's older data",
			   aclb_roster_loss_cause(roster, damaged));
}

static int judge_origin(struct aclb_pool *pool, const struct aclb_super *newest,
			enum aclb_origin_match match, struct aclb_refusal *refusal)
{
	const char *name = pool->origin.dev->name;

	if (match == ACLB_ORIGIN_UNREADABLE)
		return aclb_refuse(refusal, -EIO, "the origin (%s) cannot be read", name);
	if (pool->accept_origin)
		return 0;
	if (match == ACLB_ORIGIN_WRONG)
		return aclb_refuse(refusal, -EINVAL,
				   "wrong origin: %s is not the device that this pool cached; accept_origin 1 uses it anyway",
				   name);
	if (match == ACLB_ORIGIN_WRITTEN && aclb_super_may_be_dirty(newest))
		return aclb_refuse(refusal, -EINVAL,
				   "the origin (%s) was written on its own while the pool held dirty data; accept_origin 1 lays that data over it",
				   name);
	return 0;
}

/* The running table's dirty data is not all in the records yet. */
static int judge_reload(struct aclb_pool *pool, const struct aclb_super *newest,
			const struct aclb_predecessor *old, struct aclb_refusal *refusal)
{
	if (!old->may_be_dirty)
		return 0;
	if (!pool->accept_loss && memcmp(old->uuid, pool->uuid, ACLB_UUID_BYTES))
		return aclb_refuse(refusal, -EINVAL,
				   "the table names another pool, and the running one may hold dirty data; set its mode to writethrough and clean it first");
	if (newest && (newest->flags & ACLB_SUPER_IN_USE) && pool->ti->len < old->sectors)
		return aclb_refuse(refusal, -EINVAL,
				   "cannot shrink while there may be dirty data; set the mode to writethrough and clean the pool first");
	return 0;
}

static int check(struct aclb_pool *pool, struct aclb_probe *probe, struct aclb_refusal *refusal)
{
	const struct aclb_super *newest = probe->roster.newest;
	struct aclb_predecessor old;
	unsigned int i;
	int r;

	aclb_registry_predecessor(pool, &old);
	r = judge_reload(pool, newest, &old, refusal);
	if (r || !newest)
		return r;

	if (!old.exists || old.origin != pool->origin.dev->bdev->bd_dev) {
		r = judge_origin(pool, newest, aclb_fingerprint_match(pool, newest), refusal);
		if (r)
			return r;
	}
	for_each_set_bit(i, &probe->readable, pool->nr_members)
		if (probe->infos[i].entry.dirty_slots)
			aclb_slot_table_inspect(&pool->members[i], &probe->findings[i]);
	return judge_slot_tables(pool, probe, refusal);
}

int aclb_assemble_check(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	struct aclb_probe *probe = aclb_probe_take(pool, refusal);
	int r;

	if (IS_ERR(probe))
		return PTR_ERR(probe);
	r = check(pool, probe, refusal);
	aclb_probe_free(probe);
	return r;
}

static void report(struct aclb_pool *pool, const struct aclb_probe *probe,
		   enum aclb_origin_match match)
{
	unsigned int i;

	if (match != ACLB_ORIGIN_SAME)
		aclb_log(DMWARN, pool, "the origin has changed: dropping the clean copies");
	if (aclb_roster_loses_data(&probe->roster, count_damaged(pool, probe)))
		aclb_log(DMWARN, pool, "accepting the loss of dirty data");

	for (i = 0; i < pool->nr_members; i++) {
		const struct aclb_member *member = &pool->members[i];

		if (probe->findings[i].damaged_sectors)
			aclb_log(DMWARN, pool,
				 "member %u (%s) has %u damaged sectors in its slot table", i,
				 aclb_member_name(member), probe->findings[i].damaged_sectors);
		if (member->dev && (pool->failed & BIT(i)))
			aclb_log(DMWARN, pool, "member %u (%s) is %s, and will not be used",
				 i, aclb_member_name(member),
				 probe->infos[i].content == ACLB_FOUND_SUPER ? "stale" :
				 "unreadable");
	}
}

static int load_index(struct aclb_pool *pool, struct aclb_probe *probe,
		      struct aclb_refusal *refusal)
{
	const struct aclb_super *newest = probe->roster.newest;
	enum aclb_origin_match match = aclb_fingerprint_match(pool, newest);
	bool crashed = newest->flags & ACLB_SUPER_IN_USE;
	enum aclb_clean_data clean = ACLB_CLEAN_TRUSTED;
	int r = judge_origin(pool, newest, match, refusal);

	if (r)
		return r;
	/* A member that is gone may have run the pool without the others. */
	if (crashed || probe->roster.gone)
		clean = ACLB_CLEAN_REWARMED;
	if (match != ACLB_ORIGIN_SAME)
		clean = ACLB_CLEAN_DROPPED;

	if (aclb_slot_tables_load(pool, probe->readable, clean, probe->findings))
		return aclb_refuse(refusal, -ENOMEM, "no memory to load the slot tables");
	r = judge_slot_tables(pool, probe, refusal);
	if (r)
		return r;
	if (crashed)
		aclb_slot_tables_reconcile(pool,
					   aclb_roster_drops_lone(&probe->roster,
								  count_damaged(pool, probe)));
	report(pool, probe, match);
	return 0;
}

/*
 * What was just read may be in the devices' caches only, if the kernel crashed
 * but the power stayed on.  It is about to be served, so it has to last.
 */
static int flush_devices(struct aclb_pool *pool, unsigned long members,
			 struct aclb_refusal *refusal)
{
	unsigned int i;

	if (aclb_origin_flush_now(&pool->origin, aclb_origin_ticket(&pool->origin)))
		return aclb_refuse(refusal, -EIO, "the origin (%s) cannot be flushed",
				   pool->origin.dev->name);
	for_each_set_bit(i, &members, pool->nr_members)
		if (aclb_member_flush(&pool->members[i]))
			aclb_member_fail(&pool->members[i], "flush error");
	return 0;
}

/* The table comes first, because a device with no superblock is still blank. */
static void format_joiners(struct aclb_pool *pool)
{
	unsigned int i;

	for (i = 0; i < pool->nr_members; i++) {
		struct aclb_member *member = &pool->members[i];

		if (!member->joining)
			continue;
		aclb_slot_table_format(member);
		if (aclb_working_members(pool) & BIT(i))
			aclb_superblock_write_initial(member);
	}
}

int aclb_assemble_load(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	struct aclb_probe *probe = aclb_probe_take(pool, refusal);
	int r = 0;

	if (IS_ERR(probe))
		return PTR_ERR(probe);

	aclb_index_reset(pool);
	aclb_streams_disown(&pool->streams);
	mutex_lock(&pool->config_lock);
	aclb_streams_configure(pool);
	mutex_unlock(&pool->config_lock);
	if (probe->roster.newest)
		r = load_index(pool, probe, refusal);
	r = r ?: flush_devices(pool, probe->readable, refusal);
	aclb_probe_free(probe);
	if (r)
		return r;

	aclb_fingerprint_take(pool);
	format_joiners(pool);
	return 0;
}
