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
static unsigned int count_damaged(struct aclb_pool *pool,
				  const struct aclb_survey *survey)
{
	unsigned int damaged = 0, i;

	for_each_set_bit(i, &survey->readable, pool->nr_members)
		damaged += aclb_findings_hide_data(&survey->findings[i], &survey->seats[i].entry);
	return damaged;
}

static int judge_tables(struct aclb_pool *pool, const struct aclb_survey *survey,
			struct aclb_why *why)
{
	const struct aclb_roster *roster = &survey->roster;
	unsigned int damaged = count_damaged(pool, survey), i;

	for_each_set_bit(i, &survey->readable, pool->nr_members)
		if (survey->findings[i].dirty_end > pool->ti->len)
			return aclb_refuse(why, -EINVAL,
					   "cannot shrink below dirty data, which reaches sector %llu; clean the pool first",
					   survey->findings[i].dirty_end);

	if (pool->accept_loss || !aclb_roster_loses_data(roster, damaged))
		return 0;
	return aclb_refuse(why, -EINVAL, "%s; accept_loss 1 goes on with the origin's older data",
			   aclb_roster_loss_cause(roster, damaged));
}

static int judge_origin(struct aclb_pool *pool, const struct aclb_super *newest,
			enum aclb_origin_match match, struct aclb_why *why)
{
	const char *name = pool->origin.dev->name;

	if (match == ACLB_ORIGIN_UNREADABLE)
		return aclb_refuse(why, -EIO, "the origin (%s) cannot be read", name);
	if (pool->accept_origin)
		return 0;
	if (match == ACLB_ORIGIN_WRONG)
		return aclb_refuse(why, -EINVAL,
				   "wrong origin: %s is not the device that this pool cached; accept_origin 1 uses it anyway",
				   name);
	if (match == ACLB_ORIGIN_WRITTEN && aclb_super_may_be_dirty(newest))
		return aclb_refuse(why, -EINVAL,
				   "the origin (%s) was written on its own while the pool held dirty data; accept_origin 1 lays that data over it",
				   name);
	return 0;
}

/* The running table's dirty data is not all in the records yet. */
static int judge_reload(struct aclb_pool *pool, const struct aclb_super *newest,
			const struct aclb_predecessor *old, struct aclb_why *why)
{
	if (!old->may_be_dirty)
		return 0;
	if (!pool->accept_loss && memcmp(old->uuid, pool->uuid, ACLB_UUID_BYTES))
		return aclb_refuse(why, -EINVAL,
				   "the table names another pool, and the running one may hold dirty data; set its mode to writethrough and clean it first");
	if (newest && (newest->flags & ACLB_SUPER_IN_USE) && pool->ti->len < old->sectors)
		return aclb_refuse(why, -EINVAL,
				   "cannot shrink while there may be dirty data; set the mode to writethrough and clean the pool first");
	return 0;
}

static int check(struct aclb_pool *pool, struct aclb_survey *survey,
		 struct aclb_why *why)
{
	const struct aclb_super *newest = survey->roster.newest;
	struct aclb_predecessor old;
	unsigned int i;
	int r;

	aclb_registry_predecessor(pool, &old);
	r = judge_reload(pool, newest, &old, why);
	if (r || !newest)
		return r;

	if (!old.exists || old.origin != pool->origin.dev->bdev->bd_dev) {
		r = judge_origin(pool, newest, aclb_fingerprint_match(pool, newest), why);
		if (r)
			return r;
	}
	for_each_set_bit(i, &survey->readable, pool->nr_members)
		if (survey->seats[i].entry.dirty_slots)
			aclb_table_inspect(&pool->members[i], &survey->findings[i]);
	return judge_tables(pool, survey, why);
}

int aclb_assemble_check(struct aclb_pool *pool, struct aclb_why *why)
{
	struct aclb_survey *survey = aclb_survey_take(pool, why);
	int r;

	if (IS_ERR(survey))
		return PTR_ERR(survey);
	r = check(pool, survey, why);
	aclb_survey_free(survey);
	return r;
}

static void report(struct aclb_pool *pool, const struct aclb_survey *survey,
		   enum aclb_origin_match match)
{
	unsigned int i;

	if (match != ACLB_ORIGIN_SAME)
		aclb_log(DMWARN, pool, "the origin has changed: dropping the clean copies");
	if (aclb_roster_loses_data(&survey->roster, count_damaged(pool, survey)))
		aclb_log(DMWARN, pool, "accepting the loss of dirty data");

	for (i = 0; i < pool->nr_members; i++) {
		const struct aclb_member *member = &pool->members[i];

		if (survey->findings[i].damaged_sectors)
			aclb_log(DMWARN, pool,
				 "member %u (%s) has %u damaged sectors in its slot table",
				 i, aclb_member_name(member), survey->findings[i].damaged_sectors);
		if (member->dev && (pool->failed & BIT(i)))
			aclb_log(DMWARN, pool, "member %u (%s) is %s, and will not be used",
				 i, aclb_member_name(member),
				 survey->seats[i].content == ACLB_SEAT_SUPER ? "stale" :
									       "unreadable");
	}
}

static int load_index(struct aclb_pool *pool, struct aclb_survey *survey,
		      struct aclb_why *why)
{
	const struct aclb_super *newest = survey->roster.newest;
	enum aclb_origin_match match = aclb_fingerprint_match(pool, newest);
	bool crashed = newest->flags & ACLB_SUPER_IN_USE;
	enum aclb_clean_data clean = ACLB_CLEAN_TRUSTED;
	int r = judge_origin(pool, newest, match, why);

	if (r)
		return r;
	/* A member that is gone may have run the pool without the others. */
	if (crashed || survey->roster.gone)
		clean = ACLB_CLEAN_REWARMED;
	if (match != ACLB_ORIGIN_SAME)
		clean = ACLB_CLEAN_DROPPED;

	if (aclb_tables_load(pool, survey->readable, clean, survey->findings))
		return aclb_refuse(why, -ENOMEM, "no memory to load the slot tables");
	r = judge_tables(pool, survey, why);
	if (r)
		return r;
	if (crashed)
		aclb_tables_reconcile(pool, aclb_roster_drops_lone(&survey->roster,
								   count_damaged(pool, survey)));
	report(pool, survey, match);
	return 0;
}

/*
 * What was just read may be in the devices' caches only, if the kernel crashed
 * but the power stayed on.  It is about to be served, so it has to last.
 */
static int flush_devices(struct aclb_pool *pool, unsigned long members,
			 struct aclb_why *why)
{
	unsigned int i;

	if (aclb_origin_flush_now(&pool->origin, aclb_origin_ticket(&pool->origin)))
		return aclb_refuse(why, -EIO, "the origin (%s) cannot be flushed",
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
		aclb_table_format(member);
		if (aclb_working_members(pool) & BIT(i))
			aclb_superblock_write_newborn(member);
	}
}

int aclb_assemble_load(struct aclb_pool *pool, struct aclb_why *why)
{
	struct aclb_survey *survey = aclb_survey_take(pool, why);
	int r = 0;

	if (IS_ERR(survey))
		return PTR_ERR(survey);

	aclb_index_reset(pool);
	aclb_streams_disown(&pool->streams);
	mutex_lock(&pool->config_lock);
	aclb_streams_configure(pool);
	mutex_unlock(&pool->config_lock);
	if (survey->roster.newest)
		r = load_index(pool, survey, why);
	r = r ?: flush_devices(pool, survey->readable, why);
	aclb_survey_free(survey);
	if (r)
		return r;

	aclb_fingerprint_take(pool);
	format_joiners(pool);
	return 0;
}
