// SPDX-License-Identifier: GPL-2.0-only
/* An SSD is erased only once the pool has durably let go of it. */

#include "leave.h"
#include "lib/pool/volumes.h"
#include "membership.h"
#include "release.h"

static bool has_survivor(const struct running *pool, u64 leaving)
{
	return members_in(pool, ~leaving, "ADE") ||
	       complain("that would leave %s with no working SSD; %s", pool->name,
			"'aclb detach' takes them all away");
}

/* Those of @leaving in @before that are out, even if the module refused a later one. */
static u64 have_left(const struct pool_table *before, u64 leaving, const struct running *pool)
{
	for (unsigned int i = 0; i < before->nr_members; i++)
		for (unsigned int j = 0; j < pool->table.nr_members; j++)
			if (before->members[i] && before->members[i] == pool->table.members[j])
				leaving &= ~BIT_ULL(i);
	return leaving;
}

static void note_origins(struct release *release, const struct running *pool)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);

	for (size_t i = 0; i < list.count; i++)
		release_note_origin(release, list.volumes[i].origin);
}

bool leave_pool(struct running *pool, u64 leaving, bool erase)
{
	struct release *release __autofree = allocate(sizeof(*release));
	struct pool_table before = pool->table;
	bool done;

	if (!has_survivor(pool, leaving) || !await_drain(pool, leaving) ||
	    !has_survivor(pool, leaving))
		return false;

	begin_uninterrupted();
	done = membership_change(pool, leaving, NULL, 0);
	if (done || membership_is_live(pool))
		release_begin(release, &before, have_left(&before, leaving, pool),
			      running_field(pool, "uuid").text);
	if (done)
		printf("%s now has %u SSD%s.\n", pool->name, pool->table.nr_members,
		       pool->table.nr_members > 1 ? "s" : "");
	end_uninterrupted();
	note_origins(release, pool);
	return release_end(release, erase) && done;
}
