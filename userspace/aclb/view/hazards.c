// SPDX-License-Identifier: GPL-2.0-only
/* They are looked for afresh each time, since the layers can change under a running pool. */

#include "aclb/host/drives.h"
#include "columns.h"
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

	if (!number)
		return false;
	if (running_at(&lower, number))
		return origin_has(lower.table.origin ?: lower.volume.origin, test);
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

static u64 plain_members(const struct pool_table *table)
{
	u64 plain = 0;

	for (unsigned int i = 0; i < table->nr_members; i++)
		if (table->members[i] && !is_wholly_encrypted(table->members[i]))
			plain |= BIT_ULL(i);
	return plain;
}

/* @volume is NULL if the origin is the pool's only one. */
static void look_below(struct hazards *hazards, const struct pool_table *table, dev_t origin,
		       bool dirty, const char *volume)
{
	if (dirty && !hazards->snapshots && origin_has(origin, takes_snapshots)) {
		hazards->snapshots = true;
		hazards->snapshot_volume = volume;
	}
	if (!hazards->encrypted_volume && origin_has(origin, encrypts)) {
		hazards->plaintext = plain_members(table);
		hazards->encrypted_volume = volume;
	}
}

/* @groups has, for each member, those that the module keeps its mirrors off; or is NULL. */
static void look_at_drives(struct hazards *hazards, const struct pool_table *table,
			   const struct device_list *origins, const u64 *groups)
{
	u64 sharers[ACLB_MAX_MEMBERS];

	hazards->beside_origin = drives_shared_with(table->members, table->nr_members, origins);
	if (!groups)
		return;
	drives_find_sharers(table->members, table->nr_members, BY_NAME, sharers);
	for (unsigned int i = 0; i < table->nr_members; i++)
		hazards->false_mirrors |= sharers[i] & ~groups[i];
}

struct hazards hazards_of_plan(const struct pool_table *table, bool writeback, unsigned int copies)
{
	dev_t origin = table->origin;
	struct device_list origins = { !!origin, &origin };
	struct hazards hazards = { .of_volumes = !origin };
	u64 groups[ACLB_MAX_MEMBERS];

	drives_group(table->members, table->nr_members, AS_THE_MODULE, groups);
	look_below(&hazards, table, origin, writeback, NULL);
	look_at_drives(&hazards, table, &origins, writeback && copies > 1 ? groups : NULL);
	return hazards;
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
	struct pool_table table = { .nr_members = pool->nr_members };
	struct hazards hazards = { .of_volumes = !pool_is_one_volume(pool) };
	struct device_list origins __cleanup(device_list_free) = {};
	bool any_dirty = !strcmp(pool->mode.text, "writeback");
	u64 groups[ACLB_MAX_MEMBERS];

	for (unsigned int i = 0; i < pool->nr_members; i++) {
		/* One that has failed may be gone from sysfs, and is about to be replaced. */
		if (pool->members[i].state != FAILED)
			table.members[i] = pool->members[i].device;
		groups[i] = group_of(pool, i);
	}
	for_each_volume(volume, pool) {
		bool dirty = volume_is_writeback(volume) || volume->figures[VOLUME_DIRTY_BYTES];

		any_dirty |= dirty;
		if (volume->origin)
			device_list_add(&origins, volume->origin);
		look_below(&hazards, &table, volume->origin, dirty,
			   hazards.of_volumes ? volume_label(pool, volume) : NULL);
	}
	look_at_drives(&hazards, &table, &origins,
		       any_dirty && pool->dirty_copies > 1 ? groups : NULL);
	return hazards;
}

static struct cell origin_of(const char *volume)
{
	struct cell words;

	snprintf(words.text, sizeof(words.text), "The origin%s%.200s", volume ? " of " : "",
		 volume ? fitted(volume, 32).text : "");
	return words;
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
			     text_of("%s %s on the same drive as %s origin.", found.subject,
				     found.is, hazards->of_volumes ? "an" : "the"),
			     text_of("They fail together. Give the cache a drive of its own."));
	if (hazards->snapshots)
		problems_add(problems,
			     text_of("%s is on a logical volume. A snapshot of that %s",
				     origin_of(hazards->snapshot_volume).text,
				     "lacks the dirty data, though it may mount cleanly."),
			     text_of(SAFE_ORDER "\n%s\n  aclb clean %s",
				     "Or, for each snapshot, freeze the filesystem and first run:",
				     name_for_shell(hazards->snapshot_volume ?: name)));
	if (name_members(&found, hazards->plaintext))
		problems_add(problems,
			     text_of("%s is encrypted, but %s %s not, and %s plaintext.",
				     origin_of(hazards->encrypted_volume).text, found.subject,
				     found.is, "the cache holds"),
			     text_of(SAFE_ORDER "\n%s\n  aclb %s %s --erase",
				     "To end the pool and overwrite its SSDs:",
				     hazards->of_volumes ? "destroy" : "detach",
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
	struct subject subject __cleanup(subject_free) = subject_called(name);

	snapshot_take_of(&snapshot, &subject);
	if (snapshot.nr_pools) {
		struct hazards hazards = hazards_of_pool(snapshot.pools);

		hazards_print(&hazards, subject.pool, stderr);
	}
}
