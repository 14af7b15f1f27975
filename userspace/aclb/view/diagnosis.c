// SPDX-License-Identifier: GPL-2.0-only
/* The kernel gives a state but not its cause, which is worked out from the figures. */

#include "aclb/inplace/in_place.h"
#include "aclb/inplace/swap.h"
#include "diagnosis.h"
#include "format/super.h"

#define WORN_PERCENT	90

static bool is_failed(const struct member_snapshot *member)
{
	return member->state == FAILED;
}

static bool is_missing(const struct member_snapshot *member)
{
	return member->state == MISSING;
}

static bool is_leaving(const struct member_snapshot *member)
{
	return member->state == DRAINING || member->state == DRAINED;
}

static bool has_read_errors(const struct member_snapshot *member)
{
	return member->measured && !is_failed(member) && member->figures[MEMBER_READ_ERRORS];
}

static bool has_write_errors(const struct member_snapshot *member)
{
	return member->measured && !is_failed(member) && member->figures[MEMBER_WRITE_ERRORS];
}

static bool has_checksum_errors(const struct member_snapshot *member)
{
	return member->measured && !is_failed(member) && member->figures[MEMBER_CHECKSUM_ERRORS];
}

static bool is_worn(const struct member_snapshot *member)
{
	u64 endurance = member->figures[MEMBER_ENDURANCE_BYTES];

	return member->measured && !is_failed(member) && endurance &&
	       member->figures[MEMBER_WEAR_BYTES] >= endurance / 100 * WORN_PERCENT;
}

static bool is_silent(const struct member_snapshot *member)
{
	return member->measured && member->figures[MEMBER_SILENT];
}

static bool has_grown(const struct member_snapshot *member)
{
	return member->grown_bytes;
}

static u64 members_that(const struct pool_snapshot *pool,
			bool (*test)(const struct member_snapshot *member))
{
	u64 members = 0;

	for (unsigned int i = 0; i < pool->nr_members; i++)
		if (test(&pool->members[i]))
			members |= BIT_ULL(i);
	return members;
}

/* A module that can rescue data also waits for a failed SSD, until it is told not to. */
static void offer_return(struct problems *problems, const struct pool_snapshot *pool,
			 const char *name)
{
	u64 failed = members_that(pool, is_failed);

	if (!failed || !pool_knows(pool, POOL_RESCUE_BYTES))
		return;
	problems_add(problems,
		     text_of("It returns if its SSD answers again. Until then, flushes may fail."),
		     text_of("Reconnect the SSD if you can. Or give it up, for good:\n"
			     "  dmsetup message %s 0 member %s fail", name,
			     failed & (failed - 1) ? "INDEX" : in_count(__ffs64(failed)).text));
}

static void check_losses(struct problems *problems, const struct pool_snapshot *pool,
			 const char *name)
{
	u64 lost = pool->figures[POOL_LOST_BYTES], rescue = pool->figures[POOL_RESCUE_BYTES];
	u64 corrupt = pool->figures[POOL_CORRUPT_BYTES];

	if (corrupt)
		problems_add(problems,
			     text_of("%s of dirty data is corrupt; reading it gives errors.",
				     in_bytes(corrupt).text),
			     text_of("Restore the files that give errors. To list the sectors:\n"
				     "  dmsetup message %s 0 corrupt", name));
	if (rescue)
		problems_add(problems,
			     text_of("%s of dirty data is being copied off a failed SSD.",
				     in_bytes(rescue).text),
			     text_of("Leave that SSD connected: it has the only copy."));
	if (lost)
		problems_add(problems,
			     text_of("%s of dirty data is lost; reading it gives errors.",
				     in_bytes(lost).text),
			     text_of("Restore the files that give errors while the pool runs.\n"
				     "Otherwise it starts again only with %s.",
				     "'aclb assemble --accept-loss'"));
	else if (!rescue && !corrupt && !strcmp(pool->state.text, "failed"))
		problems_add(problems, text_of("Dirty data has been lost, or writes are refused."),
			     text_of("The kernel's log (dmesg) says which."));
}

static unsigned int absent_members(const struct pool_snapshot *pool)
{
	return members_in_state(pool, FAILED) + members_in_state(pool, MISSING);
}

/* 'aclb add' drops the missing members, and those after them move up. */
static u64 failed_after_adding(const struct pool_snapshot *pool)
{
	unsigned int position = 0;
	u64 failed = 0;

	for (unsigned int i = 0; i < pool->nr_members; i++) {
		if (is_failed(&pool->members[i]))
			failed |= BIT_ULL(position);
		position += !is_missing(&pool->members[i]);
	}
	return failed;
}

/* Adding first gets dirty data its mirror soonest, and works when no other SSD is left. */
static char *replacement_advice(const struct pool_snapshot *pool, const char *name)
{
	struct member_names failed;

	if (pool->nr_members - members_in_state(pool, MISSING) == ACLB_MAX_MEMBERS) {
		name_members(&failed, members_that(pool, is_failed));
		return text_of("To replace, in a pool with no room for another:\n"
			       "  aclb remove %s%s\n  aclb add %s NEW_SSD", name, failed.indexes,
			       name);
	}
	name_members(&failed, failed_after_adding(pool));
	return text_of("To replace:\n  aclb add %s NEW_SSD\n  aclb remove %s%s", name, name,
		       failed.indexes);
}

static void check_silent(struct problems *problems, const struct pool_snapshot *pool)
{
	u64 silent = members_that(pool, is_silent), failed = members_that(pool, is_failed);
	struct member_names found;

	if (name_members(&found, silent & failed))
		problems_add(problems, text_of("%s %s silent.", found.subject, found.is),
			     text_of("The pool goes on. As a rule, an SSD that answers again\n"
				     "rejoins by itself, empty."));
	if (name_members(&found, silent & ~failed))
		problems_add(problems,
			     text_of("%s %s silent, and some I/O waits.", found.subject, found.is),
			     text_of("The pool cannot safely go on alone. Reset the SSD if you\n"
				     "can, and see the kernel's log (dmesg)."));
}

static void check_absent(struct problems *problems, const struct pool_snapshot *pool,
			 const char *name)
{
	struct member_names found;

	if (name_members(&found, members_that(pool, is_failed) & ~members_that(pool, is_silent)))
		problems_add(problems, text_of("%s %s failed.", found.subject, found.has),
			     replacement_advice(pool, name));
	if (name_members(&found, members_that(pool, is_missing)))
		problems_add(problems, text_of("%s %s missing.", found.subject, found.is),
			     text_of("To replace:\n  aclb add %s NEW_SSD\n"
				     "Or to do without:\n  aclb remove %s%s", name, name,
				     found.indexes));
}

static void check_dirty(struct problems *problems, const struct pool_snapshot *pool,
			const char *name)
{
	if (pool->dirty_copies > 1 && pool->figures[POOL_LONE_BYTES])
		problems_add(problems,
			     text_of("%s of dirty data has no mirror yet.",
				     in_bytes(pool->figures[POOL_LONE_BYTES]).text),
			     text_of("The pool is mirroring or cleaning it. %s\n  aclb clean %s",
				     "To make all data safe now:", name));
	if (pool->figures[POOL_CLEAN_ERRORS] && pool->figures[POOL_DIRTY_BYTES])
		problems_add(problems,
			     text_of("Cleaning to the origin has met errors (%llu so far).",
				     pool->figures[POOL_CLEAN_ERRORS]),
			     text_of("It is tried again. If the count rises, see the kernel's log\n"
				     "(dmesg) for errors from the origin or an SSD."));
}

static void check_drives(struct problems *problems, const struct pool_snapshot *pool,
			 const char *name)
{
	if (!pool_lacks_drives(pool))
		return;
	if (members_in_state(pool, ACTIVE))
		problems_add(problems,
			     text_of("Writes go through, since a mirror needs a second drive."),
			     text_of("To write back again:\n  aclb add %s NEW_SSD\n"
				     "Or, to accept that dirty data has one copy:\n"
				     "  aclb set %s dirty_copies 1", name, name));
	else
		problems_add(problems, text_of("Writes go through, since no SSD takes data."),
			     text_of("To write back again:\n  aclb add %s NEW_SSD", name));
}

static void check_health(struct problems *problems, const struct pool_snapshot *pool,
			 const char *name)
{
	/* Advice to replace the SSDs would cost the data that is still on them. */
	if (absent_members(pool) == pool->nr_members && !strcmp(pool->state.text, "failed") &&
	    !pool->figures[POOL_RESCUE_BYTES]) {
		problems_add(problems, text_of("No SSD works, and dirty data is out of reach."),
			     text_of("Do not erase the SSDs. %s\n  aclb stop %s\n  aclb assemble",
				     "Bring them back, unmount the pool, and:", name));
		return;
	}
	check_losses(problems, pool, name);
	if (pool->figures[POOL_LOST_BYTES])
		offer_return(problems, pool, name);
	check_silent(problems, pool);
	check_absent(problems, pool, name);
	check_dirty(problems, pool, name);
	check_drives(problems, pool, name);
	if (!problems->count)
		problems_add(problems,
			     text_of("Dirty data lacks its mirror, or cleaning is failing."),
			     text_of("If this lasts, see the kernel's log (dmesg)."));
}

static void check_members(struct problems *problems, const struct pool_snapshot *pool,
			  const char *name)
{
	struct member_names found;

	if (name_members(&found, members_that(pool, has_read_errors)))
		problems_add(problems,
			     text_of("%s %s given read errors.", found.subject, found.has),
			     text_of("Check the SMART data, and plan a replacement."));
	if (name_members(&found, members_that(pool, has_write_errors)))
		problems_add(problems,
			     text_of("%s %s given write errors.", found.subject, found.has),
			     text_of("See the kernel's log (dmesg) and the SMART data."));
	if (name_members(&found, members_that(pool, is_worn)))
		problems_add(problems,
			     text_of("%s %s reached %u%% wear.", found.subject, found.has,
				     WORN_PERCENT),
			     text_of("Plan a replacement, or correct its endurance_gb."));
	if (name_members(&found, members_that(pool, has_grown)))
		problems_add(problems, text_of("%s %s grown.", found.subject, found.has),
			     pool->figures[POOL_FORMAT] == ACLB_FORMAT ?
			     text_of("To use that room:\n  aclb resize %s", name) :
			     text_of("To use that room:\n  aclb upgrade %s\n  aclb resize %s",
				     name, name));
	if (name_members(&found, members_that(pool, is_leaving)))
		problems_add(problems, text_of("%s %s being taken out.", found.subject, found.is),
			     members_in_state(pool, ACTIVE) ?
			     text_of("To finish that:\n  aclb remove %s%s", name, found.indexes) :
			     text_of("No other takes data. Add a new one, or end the pool:\n"
				     "  aclb %s %s",
				     pool_is_one_volume(pool) ? "detach" : "destroy", name));
}

static void check_checksums(struct problems *problems, const struct pool_snapshot *pool,
			    const char *name)
{
	struct member_names found;

	if (name_members(&found, members_that(pool, has_checksum_errors)))
		problems_add(problems,
			     text_of("%s %s returned wrong data.", found.subject, found.has),
			     text_of("Plan a replacement. Until then, to verify every read, and\n"
				     "to find and repair the rest:\n"
				     "  aclb set %s verify always\n  aclb scrub %s", name, name));
	if (pool->figures[POOL_FORMAT] > 1 &&
	    name_members(&found, members_that(pool, member_lacks_checksums)))
		problems_add(problems,
			     text_of("%s %s no checksums of whole blocks yet.", found.subject,
				     found.has),
			     text_of("Older data is in their place. Unmount the pool, and run:\n"
				     "  aclb clean %s\n  aclb stop %s\n  aclb assemble", name,
				     name));
}

static void check_bypassed(struct problems *problems, const struct pool_snapshot *pool)
{
	struct device_list list __cleanup(device_list_free) = in_place_bypassed(pool->uuid.text);

	for (size_t i = 0; i < list.count; i++) {
		char *path __autofree = device_path(list.numbers[i]);
		char *cause __autofree = swap_obstacle(list.numbers[i]);

		problems_add(problems, text_of("The cache of %s is bypassed.", path),
			     cause ? text_of("It cannot come back while %s.", cause) :
				     text_of("To attach it again:\n  aclb assemble --in-place"));
	}
}

struct problems diagnose(const struct pool_snapshot *pool)
{
	const char *name = name_for_shell(pool->name);
	struct problems problems = {};

	/* An older module calls a pool with too few drives healthy. */
	if (pool_is_healthy(pool))
		check_drives(&problems, pool, name);
	else
		check_health(&problems, pool, name);
	if (pool->suspended)
		problems_add(&problems,
			     text_of(pool_is_one_volume(pool) ?
				     "The pool is suspended, and its I/O waits." :
				     "The pool's own device is suspended, and its I/O waits."),
			     text_of("Unless another program is about to resume it:\n"
				     "  dmsetup resume %s", name));
	if (pool->figures[POOL_SILENT_ORIGINS])
		problems_add(&problems, text_of("An origin is silent, and its I/O waits."),
			     text_of("See the kernel's log (dmesg). Its volume has %s in:\n"
				     "  dmsetup status --noflush", "silent_origins=1"));
	diagnose_volumes(&problems, pool);
	check_members(&problems, pool, name);
	check_checksums(&problems, pool, name);
	check_bypassed(&problems, pool);
	return problems;
}
