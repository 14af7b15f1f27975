// SPDX-License-Identifier: GPL-2.0-only
/* They are looked for afresh each time, since the layers can change under a running pool. */

#include "aclb/host/drives.h"
#include "aclb/host/stack.h"
#include "hazards.h"
#include "lib/device/device.h"
#include "lib/device/layers.h"

#define SAFE_ORDER	"The safe order, from the bottom up, is disks, aclb, LUKS, LVM, filesystem."

/* Whether it is a dm device whose UUID begins with @maker, or has one of the @targets. */
static bool is_mapping(dev_t number, const char *maker, const char *const *targets)
{
	char *uuid __autofree = device_attribute(number, "dm/uuid");
	char *name __autofree = device_attribute(number, "dm/name");
	bool found = uuid && starts_with(uuid, maker);
	struct mapping mapping;

	/* The status, because the table of an encrypted device has its key. */
	if (!found && name && mapping_status(name, &mapping)) {
		for (; *targets; targets++)
			found |= !strcmp(mapping.type, *targets);
		free(mapping.words);
	}
	return found;
}

static bool encrypts(dev_t number)
{
	return is_mapping(number, "CRYPT-LUKS", (const char *[]){ "crypt", NULL });
}

static bool takes_snapshots(dev_t number)
{
	return is_mapping(number, "LVM-", (const char *[]){ "snapshot-origin", "thin", NULL });
}

/* NOLINTBEGIN(misc-no-recursion): as deep as the devices are stacked */

/* Whether some layer on the way to the disks passes @test.  A lower pool's SSDs are a detour. */
static bool origin_has(dev_t number, bool (*test)(dev_t number))
{
	struct running lower __cleanup(running_close) = {};
	struct device_list layer __cleanup(device_list_free) = {};
	bool found;

	if (stack_pool_at(&lower, number))
		return origin_has(lower.table.origin, test);
	found = test(number);
	layer = layer_below(number, true);
	for (size_t i = 0; i < layer.count && !found; i++)
		found = origin_has(layer.numbers[i], test);
	return found;
}

static bool is_wholly_encrypted(dev_t number)
{
	struct device_list layer __cleanup(device_list_free) = {};
	bool all;

	if (encrypts(number))
		return true;
	layer = layer_below(number, true);
	all = layer.count;
	for (size_t i = 0; i < layer.count && all; i++)
		all = is_wholly_encrypted(layer.numbers[i]);
	return all;
}

/* NOLINTEND(misc-no-recursion) */

bool exposes_plaintext(dev_t origin, dev_t ssd)
{
	return origin_has(origin, encrypts) && !is_wholly_encrypted(ssd);
}

/* @groups has, for each member, those that the module keeps its mirrors off; or is NULL. */
static struct hazards look_for(const struct pool_table *table, bool dirty, const u64 *groups)
{
	struct hazards hazards = {
		.beside_origin = drives_shared_with(table->members, table->nr_members,
						    table->origin),
		.snapshots = dirty && origin_has(table->origin, takes_snapshots),
	};
	u64 sharers[ACLB_MAX_MEMBERS];

	for (unsigned int i = 0; i < table->nr_members; i++)
		if (table->members[i] && exposes_plaintext(table->origin, table->members[i]))
			hazards.plaintext |= BIT_ULL(i);
	if (!dirty || !groups)
		return hazards;
	drives_find_sharers(table->members, table->nr_members, BY_NAME, sharers);
	for (unsigned int i = 0; i < table->nr_members; i++)
		hazards.false_mirrors |= sharers[i] & ~groups[i];
	return hazards;
}

struct hazards hazards_of_plan(const struct pool_table *table, bool writeback, unsigned int copies)
{
	u64 groups[ACLB_MAX_MEMBERS];

	drives_group(table->members, table->nr_members, AS_THE_MODULE, groups);
	return look_for(table, writeback, copies > 1 ? groups : NULL);
}

/* An older module takes each member for a drive. */
static u64 group_of(const struct pool_snapshot *pool, unsigned int index)
{
	const struct member_snapshot *member = &pool->members[index];
	u64 group = BIT_ULL(index);

	for (unsigned int i = 0; i < pool->nr_members; i++)
		if (member_knows(member, MEMBER_DRIVE) &&
		    member_knows(&pool->members[i], MEMBER_DRIVE) &&
		    pool->members[i].figures[MEMBER_DRIVE] == member->figures[MEMBER_DRIVE])
			group |= BIT_ULL(i);
	return group;
}

struct hazards hazards_of_pool(const struct pool_snapshot *pool)
{
	struct pool_table table = { .origin = pool->origin_device, .nr_members = pool->nr_members };
	bool dirty = !strcmp(pool->mode.text, "writeback") || pool->figures[POOL_DIRTY_BYTES];
	u64 groups[ACLB_MAX_MEMBERS];

	for (unsigned int i = 0; i < pool->nr_members; i++) {
		/* One that has failed may be gone from sysfs, and is about to be replaced. */
		if (pool->members[i].state != FAILED)
			table.members[i] = pool->members[i].device;
		groups[i] = group_of(pool, i);
	}
	return look_for(&table, dirty, pool->dirty_copies > 1 ? groups : NULL);
}

void hazards_describe(const struct hazards *hazards, const char *name, struct problems *problems)
{
	struct member_names found;

	if (name_members(&found, hazards->false_mirrors))
		problems_add(problems,
			     text_of("%s share a drive, which the module cannot see. %s",
				     found.subject,
				     "Dirty data mirrored between them has in effect one copy."),
			     text_of("Give the pool only one SSD on each drive."));
	if (name_members(&found, hazards->beside_origin))
		problems_add(problems,
			     text_of("%s %s on the same drive as the origin.", found.subject,
				     found.is),
			     text_of("They fail together. Give the cache a drive of its own."));
	if (hazards->snapshots)
		problems_add(problems,
			     text_of("The origin is on a logical volume. A snapshot of that %s",
				     "lacks the dirty data, though it may mount cleanly."),
			     text_of(SAFE_ORDER "\n%s\n  aclb clean %s",
				     "Or, for each snapshot, freeze the filesystem and first run:",
				     name_for_shell(name)));
	if (name_members(&found, hazards->plaintext))
		problems_add(problems,
			     text_of("The origin is encrypted, but %s %s not, and %s plaintext.",
				     found.subject, found.is, "the cache holds"),
			     text_of(SAFE_ORDER "\n%s\n  aclb detach %s --erase",
				     "To end the pool and overwrite its SSDs:",
				     name_for_shell(name)));
}

void hazards_print(const struct hazards *hazards, const char *name, FILE *out)
{
	struct problems problems __cleanup(problems_free) = {};

	hazards_describe(hazards, name, &problems);
	problems_print(&problems, out);
	if (problems.count)
		fputc('\n', out);
}

void hazards_warn(const char *name)
{
	struct snapshot snapshot __cleanup(snapshot_free) = {};

	snapshot_take(&snapshot, name);
	if (snapshot.nr_pools) {
		struct hazards hazards = hazards_of_pool(snapshot.pools);

		hazards_print(&hazards, name, stderr);
	}
}
