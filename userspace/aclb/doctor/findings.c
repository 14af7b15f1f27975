// SPDX-License-Identifier: GPL-2.0-only
/* The findings about the SSDs.  Each finding needs a sign of harm, and one of its cause. */

#include "aclb/view/benefit.h"
#include "aclb/view/columns.h"
#include "findings.h"
#include "tenants.h"
#include "volumes.h"

#define SHORT_LIFE_SECONDS	(3 * 365 * 86400.0)

void findings_add(struct findings *findings, const struct evidence *evidence, char *what,
		  char *advice)
{
	problems_add(&findings->words, what, advice);
	findings->evidence[findings->words.count - 1] = *evidence;
}

void findings_free(struct findings *findings)
{
	problems_free(&findings->words);
}

/* The module spills a read only when it has measured the origin to be the quicker way. */
static void check_spills(struct findings *findings, const struct interval *interval)
{
	double spilled = pool_rise(interval, POOL_SPILLED_READS);
	double hits = pool_rise(interval, POOL_READ_HITS);
	const struct evidence evidence = {
		"ssds_busy", NULL, { { "spilled_reads", spilled }, { "read_hits", hits } },
	};
	const char *name = name_for_shell(interval->pool->name);

	if (spilled < ENOUGH)
		return;
	findings_add(findings, &evidence,
		     text_of("An SSD cannot keep up.\n"
			     "%s of %s reads of cached data went to a disk, which was quicker.",
			     in_count(spilled).text, in_count(hits).text),
		     text_of("See which one, and whether other programs use it:\n  aclb top %s\n"
			     "To spread the load:\n  aclb add %s NEW_SSD", name, name));
}

/* Until it has been written what a day brings, the first filling of the pool swells its rate. */
static bool wears_unchecked(const struct member_snapshot *member)
{
	const u64 *figures = member->figures;
	double life = member_life(member);

	return life >= 0 && life < SHORT_LIFE_SECONDS && !figures[MEMBER_DAILY_BUDGET_BYTES] &&
	       figures[MEMBER_WRITTEN_BYTES] >= figures[MEMBER_DAILY_WRITE_BYTES];
}

static void report_wear(struct findings *findings, const struct pool_snapshot *pool,
			unsigned int index)
{
	const struct member_snapshot *member = &pool->members[index];
	u64 daily = member->figures[MEMBER_DAILY_WRITE_BYTES];
	u64 endurance = member->figures[MEMBER_ENDURANCE_BYTES];
	const struct evidence evidence = {
		"wear", NULL, {
			{ "member", index }, { "daily_write_bytes", (double)daily },
			{ "endurance_bytes", (double)endurance },
			{ "life_seconds", member_life(member) },
		},
	};

	findings_add(findings, &evidence,
		     text_of("SSD %u may wear out in %s.\n"
			     "It is written %s a day, and is assumed to be good for %s.", index,
			     in_time(member_life(member)).text, in_bytes(daily).text,
			     in_bytes(endurance).text),
		     text_of("To spread its rated writes (TBW times 1000) over five years:\n"
			     "  aclb set %s member.%u.endurance_gb RATING",
			     name_for_shell(pool->name), index));
}

static void check_wear(struct findings *findings, const struct pool_snapshot *pool)
{
	const struct member_snapshot *worst = NULL;

	for (unsigned int i = 0; i < pool->nr_members; i++)
		if (wears_unchecked(&pool->members[i]) &&
		    (!worst || member_life(&pool->members[i]) < member_life(worst)))
			worst = &pool->members[i];
	if (worst)
		report_wear(findings, pool, worst - pool->members);
}

struct findings find_limits(const struct checkup *checkup)
{
	struct findings findings = {};

	find_limits_of_volumes(&findings, checkup);
	find_limits_of_tenants(&findings, checkup);
	check_spills(&findings, &checkup->interval);
	check_wear(&findings, checkup->interval.pool);
	return findings;
}
