// SPDX-License-Identifier: GPL-2.0-only
/* The kernel gives a state but not its cause, which is worked out from the figures. */

#include <ctype.h>

#include "diagnosis.h"

#define WORN_PERCENT	90

/* A set of members, as a sentence's subject and as a command's arguments. */
struct culprits {
	unsigned int count;
	char indexes[3 * ACLB_MAX_MEMBERS + 1];
	char subject[4 * ACLB_MAX_MEMBERS + 32];
};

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

static bool is_worn(const struct member_snapshot *member)
{
	u64 endurance = member->figures[MEMBER_ENDURANCE_BYTES];

	return member->measured && !is_failed(member) && endurance &&
	       member->figures[MEMBER_WEAR_BYTES] >= endurance / 100 * WORN_PERCENT;
}

static bool find(struct culprits *found, const struct pool_snapshot *pool,
		 bool (*test)(const struct member_snapshot *member))
{
	char list[4 * ACLB_MAX_MEMBERS + 1], *indexes = found->indexes, *end = list;

	found->count = 0;
	for (unsigned int i = 0; i < pool->nr_members; i++) {
		if (!test(&pool->members[i]))
			continue;
		indexes += sprintf(indexes, " %u", i);
		end += sprintf(end, "%s %u", found->count++ ? "," : "", i);
	}
	if (found->count)
		sprintf(found->subject, "SSD%s%s", found->count > 1 ? "s" : "", list);
	return found->count;
}

static const char *has(const struct culprits *found)
{
	return found->count > 1 ? "have" : "has";
}

static const char *is(const struct culprits *found)
{
	return found->count > 1 ? "are" : "is";
}

/* Advice gets pasted into a shell, so a name that means something there is left out. */
static const char *name_for_shell(const char *name)
{
	for (const char *letter = name; *letter; letter++)
		if (!isascii(*letter) || (!isalnum(*letter) && !strchr("._-+", *letter)))
			return "NAME";
	return *name == '-' ? "NAME" : name;
}

static void add(struct diagnosis *diagnosis, char *what, char *advice)
{
	assert(diagnosis->count < MAX_PROBLEMS);
	diagnosis->problems[diagnosis->count++] = (struct problem){ what, advice };
}

static void check_losses(struct diagnosis *diagnosis, const struct pool_snapshot *pool)
{
	u64 lost = pool->figures[POOL_LOST_BYTES];

	if (lost)
		add(diagnosis,
		    text_of("%s of dirty data is lost; reading it gives errors.",
			    in_bytes(lost).text),
		    text_of("Restore the files that give errors while the pool still runs.\n"
			    "Otherwise it starts again only with 'aclb assemble --accept-loss'."));
	else if (!strcmp(pool->state.text, "failed"))
		add(diagnosis, text_of("Dirty data has been lost, or writes are refused."),
		    text_of("The kernel's log (dmesg) says which."));
}

static unsigned int absent_members(const struct pool_snapshot *pool)
{
	return members_in_state(pool, FAILED) + members_in_state(pool, MISSING);
}

static void check_absent(struct diagnosis *diagnosis, const struct pool_snapshot *pool,
			 const char *name)
{
	bool none_works = absent_members(pool) == pool->nr_members;
	struct culprits found;

	/* The new SSD may get the old one's number, but the last one cannot be removed. */
	if (find(&found, pool, is_failed))
		add(diagnosis, text_of("%s %s failed.", found.subject, has(&found)),
		    none_works ?
		    text_of("To replace:\n  aclb add %s NEW_SSD\n  aclb remove %s%s", name, name,
			    found.indexes) :
		    text_of("To replace:\n  aclb remove %s%s\n  aclb add %s NEW_SSD", name,
			    found.indexes, name));
	if (find(&found, pool, is_missing))
		add(diagnosis, text_of("%s %s missing.", found.subject, is(&found)),
		    text_of("To replace:\n  aclb add %s NEW_SSD\n"
			    "Or to do without:\n  aclb remove %s%s", name, name, found.indexes));
}

static void check_dirty(struct diagnosis *diagnosis, const struct pool_snapshot *pool,
			const char *name)
{
	if (pool->dirty_copies > 1 && pool->figures[POOL_LONE_BYTES])
		add(diagnosis,
		    text_of("%s of dirty data has no mirror yet.",
			    in_bytes(pool->figures[POOL_LONE_BYTES]).text),
		    text_of("The pool is mirroring or cleaning it. To make all data safe now:\n"
			    "  aclb clean %s", name));
	if (pool->figures[POOL_CLEAN_ERRORS] && pool->figures[POOL_DIRTY_BYTES])
		add(diagnosis,
		    text_of("Writing dirty data to the origin has met errors (%llu so far).",
			    pool->figures[POOL_CLEAN_ERRORS]),
		    text_of("It is tried again. If the count rises, see the kernel's log (dmesg)\n"
			    "for errors from the origin or an SSD."));
}

static void check_health(struct diagnosis *diagnosis, const struct pool_snapshot *pool,
			 const char *name)
{
	/* Advice to replace the SSDs would cost the data that is still on them. */
	if (absent_members(pool) == pool->nr_members && !strcmp(pool->state.text, "failed")) {
		add(diagnosis,
		    text_of("No SSD works, and dirty data is out of reach."),
		    text_of("Do not erase the SSDs. Bring them back, unmount the pool, and:\n"
			    "  aclb stop %s\n  aclb assemble", name));
		return;
	}
	check_losses(diagnosis, pool);
	check_absent(diagnosis, pool, name);
	check_dirty(diagnosis, pool, name);
	if (!diagnosis->count)
		add(diagnosis, text_of("Dirty data lacks its mirror, or cleaning is failing."),
		    text_of("If this lasts, see the kernel's log (dmesg)."));
}

static void check_members(struct diagnosis *diagnosis, const struct pool_snapshot *pool,
			  const char *name)
{
	struct culprits found;

	if (find(&found, pool, has_read_errors))
		add(diagnosis, text_of("%s %s given read errors.", found.subject, has(&found)),
		    text_of("Check the SMART data, and plan a replacement."));
	if (find(&found, pool, is_worn))
		add(diagnosis,
		    text_of("%s %s reached %u%% wear.", found.subject, has(&found), WORN_PERCENT),
		    text_of("Plan a replacement, or set endurance_gb if the rating is higher."));
	if (find(&found, pool, is_leaving))
		add(diagnosis, text_of("%s %s being taken out.", found.subject, is(&found)),
		    text_of("To finish that:\n  aclb remove %s%s", name, found.indexes));
}

void diagnose(struct diagnosis *diagnosis, const struct pool_snapshot *pool)
{
	const char *name = name_for_shell(pool->name);

	diagnosis->count = 0;
	if (!pool_is_healthy(pool))
		check_health(diagnosis, pool, name);
	if (pool->suspended)
		add(diagnosis, text_of("The pool is suspended, and its I/O waits."),
		    text_of("Unless another program is about to resume it:\n  dmsetup resume %s",
			    name));
	check_members(diagnosis, pool, name);
}

void diagnosis_free(struct diagnosis *diagnosis)
{
	for (unsigned int i = 0; i < diagnosis->count; i++) {
		free(diagnosis->problems[i].what);
		free(diagnosis->problems[i].advice);
	}
}
