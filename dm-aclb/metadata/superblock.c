// SPDX-License-Identifier: GPL-2.0-only
/*
 * The two copies are written one after the other, each durably, and the worse
 * one first.  So a power cut always leaves one that is whole.
 */

#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "config/config.h"
#include "device/sync_io.h"
#include "format/copies.h"
#include "metadata/directory.h"
#include "metadata/superblock.h"

/* In vmalloc memory. */
struct reading {
	u8 data[ACLB_SUPER_COPIES][ACLB_SUPER_MAX_BYTES];
	struct aclb_super scratch;
};

/* Whether the first MiB is zero, leaving out the superblocks in mask @ours. */
static int check_blank(struct aclb_member *member, void *data, unsigned int ours, bool *blank)
{
	sector_t sector;

	*blank = true;
	for (sector = 0; sector < ACLB_RECORDS_START && *blank;
	     sector += to_sector(ACLB_SUPER_BASE_BYTES)) {
		if (!(sector % ACLB_SUPER_SPACING) &&
		    (ours & BIT(sector / ACLB_SUPER_SPACING)))
			continue;
		if (aclb_sync_read(member, false, sector, data, ACLB_SUPER_BASE_BYTES))
			return -EIO;
		*blank = !memchr_inv(data, 0, ACLB_SUPER_BASE_BYTES);
	}
	return 0;
}

static int read_copy(struct aclb_member *member, sector_t sector, u8 *data)
{
	return aclb_sync_read(member, true, sector, data, ACLB_SUPER_BASE_BYTES) ?:
	       aclb_sync_read(member, true, sector + to_sector(ACLB_SUPER_BASE_BYTES),
			      data + ACLB_SUPER_BASE_BYTES, aclb_super_more_bytes(data));
}

static void read_copies(struct reading *reading, struct aclb_member *member,
			struct aclb_super *best, struct aclb_copies *copies)
{
	void *data[ACLB_SUPER_COPIES];
	unsigned int copy;

	for (copy = 0; copy < ACLB_SUPER_COPIES; copy++) {
		data[copy] = reading->data[copy];
		if (read_copy(member, copy * ACLB_SUPER_SPACING, data[copy]))
			data[copy] = NULL;
	}
	aclb_copies_judge(copies, data, best, &reading->scratch);
}

static int no_memory(struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -ENOMEM, "no memory for a superblock");
}

static int read_member(struct reading *reading, struct aclb_member *member,
		       struct aclb_member_info *info, void **raw, struct aclb_refusal *refusal)
{
	char cause[ACLB_REFUSAL_BYTES];
	struct aclb_copies copies;
	bool blank;

	read_copies(reading, member, &info->super, &copies);
	if (aclb_copies_refuse(&copies, &info->super, cause, sizeof(cause)))
		return aclb_member_refuse(member, refusal, "%s", cause);
	member->first_copy = copies.best == 0;
	info->content = copies.best < 0 ? ACLB_FOUND_BLANK : ACLB_FOUND_SUPER;

	if (copies.best >= 0 && info->super.events) {
		u32 bytes = aclb_super_settings_offset(&info->super) + info->super.settings_bytes;

		*raw = kvmalloc(bytes, GFP_KERNEL);
		if (!*raw)
			return no_memory(refusal);
		memcpy(*raw, reading->data[copies.best], bytes);
		return 0;
	}

	if (copies.best < 0 && aclb_copies_ours(&copies))
		return aclb_member_refuse(member, refusal,
					  "has no undamaged superblock; write - to go on without it");
	/* One that no list names yet is formatted again, so must be as empty as a blank. */
	if (!copies.readable[0] || !copies.readable[1] ||
	    check_blank(member, reading->data, aclb_copies_ours(&copies), &blank)) {
		info->content = ACLB_FOUND_UNREADABLE;
		return 0;
	}
	if (!blank)
		return aclb_member_refuse(member, refusal,
					  "holds other data: its first MiB is not zero");
	return 0;
}

int aclb_superblock_read(struct aclb_member *member, struct aclb_member_info *info, void **raw,
			 struct aclb_refusal *refusal)
{
	struct reading *reading = vmalloc(sizeof(*reading));
	int r = reading ? read_member(reading, member, info, raw, refusal) : no_memory(refusal);

	vfree(reading);
	return r;
}

/* An orphan would otherwise write another member's superblock. */
static void renew_scratch(struct aclb_table *table)
{
	void *scratch = __vmalloc(ACLB_SUPER_MAX_BYTES, GFP_NOIO | __GFP_NOFAIL);

	memcpy(scratch, table->scratch, ACLB_SUPER_MAX_BYTES);
	vfree(table->scratch);
	table->scratch = scratch;
}

static int write_copies(struct aclb_pool *pool, struct aclb_member *member)
{
	struct aclb_super *super = &pool->table->super;
	unsigned int i;
	u32 bytes;

	lockdep_assert_held(&pool->lock);
	memcpy(super->pool_uuid, pool->table->uuid, ACLB_UUID_BYTES);
	memcpy(super->member_uuid, member->uuid, ACLB_UUID_BYTES);
	super->format = pool->supers->format;
	super->serial = member->serial;
	super->block_sectors = pool->cache.block_sectors;
	super->sector_bytes = pool->cache.sector_bytes;
	bytes = aclb_super_encode(pool->table->scratch, super);

	for (i = 0; i < ACLB_SUPER_COPIES; i++) {
		unsigned int copy = (member->first_copy + i) % ACLB_SUPER_COPIES;

		if (!aclb_sync_write(member, REQ_FUA, copy * ACLB_SUPER_SPACING,
				     pool->table->scratch, bytes))
			continue;
		if (!aclb_silence_is_drained(member))
			renew_scratch(pool->table);
		return -EIO;
	}
	return 0;
}

int aclb_superblock_write_initial(struct aclb_pool *pool, struct aclb_member *member, u32 slots)
{
	pool->table->super.events = 0;
	pool->table->super.slots = slots;
	return write_copies(pool, member);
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
			entry->dirty_slots = min_t(u64, aclb_member_claims(member),
						   ACLB_DIRTY_UNKNOWN);
	}
}

void aclb_superblocks_write(struct aclb_pool *pool, const struct aclb_super_state *state)
{
	unsigned long members = aclb_working_members(pool);
	struct aclb_super *super = &pool->table->super;
	struct aclb_member *member;

	super->events = ++pool->supers->events;
	super->flags = state->flags;
	super->witnessed = pool->supers->witnessed;
	super->next_serial = pool->supers->next_serial;
	strscpy_pad(super->name, pool->supers->name, sizeof(super->name));
	aclb_directory_save(pool, pool->table->scratch, super);
	list_members(pool, state);

	aclb_for_each_member(member, &pool->cache.members, members) {
		super->slots = member->geometry.slots;
		super->wear_bytes = aclb_member_wear_bytes(member);
		super->settings_bytes = aclb_config_store_encode(pool->config, member->position,
								 pool->table->scratch +
								 aclb_super_settings_offset(super));
		if (write_copies(pool, member))
			aclb_member_fail(member, "cannot write the superblock");
	}
}

int aclb_refuse_format(const char *what, struct aclb_refusal *refusal)
{
	return aclb_refuse(refusal, -EOPNOTSUPP,
			   "%s needs format 2, and the pool has format 1; aclb upgrade converts it",
			   what);
}

int aclb_superblocks_need_format(struct aclb_pool *pool, const char *what,
				 struct aclb_refusal *refusal)
{
	return READ_ONCE(pool->supers->format) > 1 ? 0 : aclb_refuse_format(what, refusal);
}
