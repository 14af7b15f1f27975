// SPDX-License-Identifier: GPL-2.0-only
/*
 * The two copies are written one after the other, each durably, and the worse
 * one first.  So a power cut always leaves one that is whole.
 */

#include <linux/slab.h>

#include "config/config.h"
#include "device/sync_io.h"
#include "format/copies.h"
#include "metadata/superblock.h"

static_assert(ACLB_SCRATCH_BYTES / ACLB_SUPER_MAX_BYTES >= ACLB_SUPER_COPIES, "both fit");

/* Whether the first MiB is zero, leaving out the superblocks in mask @ours. */
static int check_blank(struct aclb_member *member, void *data, unsigned int ours, bool *blank)
{
	sector_t sector;

	*blank = true;
	for (sector = 0; sector < ACLB_RECORDS_START && *blank;
	     sector += to_sector(ACLB_SUPER_MAX_BYTES)) {
		if (!(sector % ACLB_SUPER_SPACING) &&
		    (ours & BIT(sector / ACLB_SUPER_SPACING)))
			continue;
		if (aclb_sync_read(member, false, sector, data, ACLB_SUPER_MAX_BYTES))
			return -EIO;
		*blank = !memchr_inv(data, 0, ACLB_SUPER_MAX_BYTES);
	}
	return 0;
}

static void *copy_data(struct aclb_table *table, unsigned int copy)
{
	return table->scratch + copy * ACLB_SUPER_MAX_BYTES;
}

static void read_copies(struct aclb_table *table, struct aclb_member *member,
			struct aclb_super *best, struct aclb_copies *copies)
{
	void *data[ACLB_SUPER_COPIES];
	unsigned int copy;

	for (copy = 0; copy < ACLB_SUPER_COPIES; copy++) {
		data[copy] = copy_data(table, copy);
		if (aclb_sync_read(member, true, copy * ACLB_SUPER_SPACING, data[copy],
				   ACLB_SUPER_MAX_BYTES))
			data[copy] = NULL;
	}
	aclb_copies_judge(copies, data, best, &table->super);
}

int aclb_superblock_read(struct aclb_table *table, struct aclb_member *member,
			 struct aclb_member_info *info, char **settings,
			 struct aclb_refusal *refusal)
{
	char cause[ACLB_REFUSAL_BYTES];
	struct aclb_copies copies;
	bool blank;

	read_copies(table, member, &info->super, &copies);
	if (aclb_copies_refuse(&copies, &info->super, cause, sizeof(cause)))
		return aclb_member_refuse(member, refusal, "%s", cause);
	member->first_copy = copies.best == 0;
	info->content = copies.best < 0 ? ACLB_FOUND_BLANK : ACLB_FOUND_SUPER;

	if (copies.best >= 0 && info->super.events) {
		*settings = kvmalloc(info->super.settings_bytes + 1, GFP_KERNEL);
		if (!*settings)
			return aclb_refuse(refusal, -ENOMEM, "no memory for a superblock");
		memcpy(*settings, copy_data(table, copies.best) + ACLB_SETTINGS_OFFSET,
		       info->super.settings_bytes);
		return 0;
	}

	if (copies.best < 0 && aclb_copies_ours(&copies))
		return aclb_member_refuse(member, refusal,
					  "has no undamaged superblock; write - to go on without it");
	/* One that no list names yet is formatted again, so must be as empty as a blank. */
	if (!copies.readable[0] || !copies.readable[1] ||
	    check_blank(member, table->scratch, aclb_copies_ours(&copies), &blank)) {
		info->content = ACLB_FOUND_UNREADABLE;
		return 0;
	}
	if (!blank)
		return aclb_member_refuse(member, refusal,
					  "holds other data: its first MiB is not zero");
	return 0;
}

static void write_copies(struct aclb_pool *pool, struct aclb_member *member)
{
	struct aclb_super *super = &pool->table->super;
	unsigned int i;
	u32 bytes;

	lockdep_assert_held(&pool->lock);
	memcpy(super->pool_uuid, pool->table->uuid, ACLB_UUID_BYTES);
	memcpy(super->member_uuid, member->uuid, ACLB_UUID_BYTES);
	super->serial = member->serial;
	super->block_sectors = pool->cache.block_sectors;
	super->sector_bytes = pool->cache.sector_bytes;
	super->slots = member->geometry.slots;
	bytes = aclb_super_encode(pool->table->scratch, super);

	for (i = 0; i < ACLB_SUPER_COPIES; i++) {
		unsigned int copy = (member->first_copy + i) % ACLB_SUPER_COPIES;

		if (aclb_sync_write(member, REQ_FUA, copy * ACLB_SUPER_SPACING,
				    pool->table->scratch, bytes)) {
			aclb_member_fail(member, "cannot write the superblock");
			return;
		}
	}
}

void aclb_superblock_write_initial(struct aclb_pool *pool, struct aclb_member *member)
{
	pool->table->super.events = 0;
	write_copies(pool, member);
}

static void list_members(struct aclb_pool *pool, const struct aclb_super_state *state)
{
	struct aclb_super *super = &pool->table->super;
	struct aclb_member *member;

	super->nr_members = 0;
	aclb_for_each_listed(member, pool->table) {
		struct aclb_list_entry *entry = &super->members[super->nr_members];

		/* A "-" that stands for nobody. */
		if (!memchr_inv(member->uuid, 0, ACLB_UUID_BYTES))
			continue;
		super->nr_members++;
		memcpy(entry->uuid, member->uuid, ACLB_UUID_BYTES);
		entry->drive = member->drive + 1;
		entry->role = state->failed & BIT(member->id) ? ACLB_FAILED :
			      state->drained & BIT(member->id) ? ACLB_DRAINED :
			      state->draining & BIT(member->id) ? ACLB_DRAINING : ACLB_ACTIVE;

		if (entry->role >= ACLB_DRAINED || !state->may_be_dirty)
			entry->dirty_slots = 0;
		else if (state->flags & ACLB_SUPER_IN_USE)
			entry->dirty_slots = ACLB_DIRTY_UNKNOWN;
		else
			entry->dirty_slots = aclb_member_claimed_slots(member);
	}
}

void aclb_superblocks_write(struct aclb_pool *pool, const struct aclb_super_state *state)
{
	unsigned long members = aclb_working_members(pool);
	struct aclb_super *super = &pool->table->super;
	struct aclb_member *member;

	super->events = ++pool->supers->events;
	super->flags = state->flags;
	super->next_serial = pool->supers->next_serial;
	super->length_sectors = pool->volume->sectors;
	strscpy_pad(super->name, pool->supers->name, sizeof(super->name));
	super->origin = pool->volume->fingerprint;
	list_members(pool, state);

	aclb_for_each_member(member, &pool->cache.members, members) {
		super->wear_bytes = aclb_member_wear_bytes(member);
		super->settings_bytes =
			aclb_config_store_encode(pool->config, member->position,
						 pool->table->scratch + ACLB_SETTINGS_OFFSET);
		write_copies(pool, member);
	}
}
