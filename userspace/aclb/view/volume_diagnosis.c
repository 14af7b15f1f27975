// SPDX-License-Identifier: GPL-2.0-only
/* Each kind of problem is told once, by one volume's name, however many have it. */

#include "columns.h"
#include "diagnosis.h"

/* The volumes that have some problem. */
struct sufferers {
	unsigned int count;
	u64 total;		/* of the figure that measures it */
	char name[256];		/* of the one that has most, for a command */
	char subject[192];	/* "Volume a", "Volumes a and 2 more" */
	const char *is;
	const char *has;
};

static bool find(struct sufferers *found, const struct pool_snapshot *pool,
		 bool (*test)(const struct volume_snapshot *volume), enum volume_figure figure)
{
	const struct volume_snapshot *worst = NULL;
	struct cell name;

	*found = (struct sufferers){};
	for_each_volume(volume, pool) {
		if (!test(volume))
			continue;
		found->count++;
		found->total += volume->figures[figure];
		if (!worst || volume->figures[figure] > worst->figures[figure])
			worst = volume;
	}
	if (!worst)
		return false;
	name = fitted(volume_label(pool, worst), 32);
	snprintf(found->subject, sizeof(found->subject), "Volume%s %.128s%s",
		 found->count > 1 ? "s" : "", name.text,
		 found->count > 1 ? words_of(" and %u more", found->count - 1).text : "");
	/* Some other device may have the name of a volume that has none. */
	if (worst->device_name || worst->first)
		snprintf(found->name, sizeof(found->name), "%s",
			 name_for_shell(worst->device_name ?: pool->name));
	else
		snprintf(found->name, sizeof(found->name), "%s/%s", name_for_shell(pool->name),
			 name_for_shell(worst->name));
	found->is = found->count > 1 ? "are" : "is";
	found->has = found->count > 1 ? "have" : "has";
	return true;
}

static bool waits(const struct volume_snapshot *volume)
{
	return volume->state == VOLUME_ABSENT && volume->figures[VOLUME_DIRTY_BYTES];
}

static bool is_absent_and_clean(const struct volume_snapshot *volume)
{
	return volume->state == VOLUME_ABSENT && !waits(volume);
}

/* The first volume's device is the pool's, of which that is said. */
static bool is_suspended(const struct volume_snapshot *volume)
{
	return volume->state == VOLUME_SUSPENDED && !volume->first;
}

static bool has_lost(const struct volume_snapshot *volume)
{
	return volume->figures[VOLUME_LOST_BYTES];
}

static bool fails_to_clean(const struct volume_snapshot *volume)
{
	return volume->figures[VOLUME_CLEAN_ERRORS] && volume->figures[VOLUME_DIRTY_BYTES];
}

static bool has_grown(const struct volume_snapshot *volume)
{
	return volume->figures[VOLUME_GROWN_BYTES];
}

static void check_absent(struct problems *problems, const struct pool_snapshot *pool)
{
	struct sufferers found;

	if (find(&found, pool, waits, VOLUME_DIRTY_BYTES))
		problems_add(problems,
			     text_of("%s %s absent, and %s of dirty data waits.", found.subject,
				     found.is, in_bytes(found.total).text),
			     text_of("Do not use the origin on its own. Connect it, and run:\n"
				     "  aclb assemble\n"
				     "If it is gone for good, this says how to give that data up:\n"
				     "  aclb detach %s", found.name));
	if (find(&found, pool, is_absent_and_clean, VOLUME_USED_BYTES))
		problems_add(problems,
			     text_of("%s %s absent, with no dirty data.", found.subject, found.is),
			     text_of("Connect the origin, and run:\n  aclb assemble\n"
				     "Or, to do without:\n  aclb detach %s", found.name));
}

void diagnose_volumes(struct problems *problems, const struct pool_snapshot *pool)
{
	struct sufferers found;

	if (!pool_is_one_volume(pool) && find(&found, pool, has_lost, VOLUME_LOST_BYTES))
		problems_add(problems,
			     text_of("%s %s lost %s of dirty data.", found.subject, found.has,
				     in_bytes(found.total).text),
			     text_of("The files that give errors are there."));
	if (find(&found, pool, fails_to_clean, VOLUME_CLEAN_ERRORS))
		problems_add(problems,
			     text_of("%s %s met errors in cleaning.", found.subject, found.has),
			     text_of("Check the origin that this names:\n  aclb status %s",
				     found.name));
	check_absent(problems, pool);
	if (find(&found, pool, is_suspended, VOLUME_DIRTY_BYTES))
		problems_add(problems,
			     text_of("%s %s suspended, and I/O waits.", found.subject, found.is),
			     text_of("Unless another program is about to resume it:\n"
				     "  dmsetup resume %s", found.name));
	if (find(&found, pool, has_grown, VOLUME_GROWN_BYTES))
		problems_add(problems,
			     text_of("%s %s an origin that has grown, by %s%s.", found.subject,
				     found.has, in_bytes(found.total).text,
				     found.count > 1 ? " in all" : ""),
			     text_of("To use that room:\n  aclb resize %s", found.name));
}
