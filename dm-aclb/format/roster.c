// SPDX-License-Identifier: GPL-2.0-only
/*
 * Superblocks are updated one member after another, so a lower event count
 * only shows where a power cut fell.  A member is stale when another accuses
 * it: by listing it as failed, or by having known it and dropped it.  Neither
 * is ever undone, because a device that rejoins does so under a new UUID.
 */

#include "roster.h"

static bool established(const struct aclb_member_info *info)
{
	return info->content == ACLB_FOUND_SUPER && info->super.events;
}

static bool same_uuid(const u8 *a, const u8 *b)
{
	return !memcmp(a, b, ACLB_UUID_BYTES);
}

static bool accuses(const struct aclb_super *accuser,
		    const struct aclb_super *other)
{
	int position = aclb_super_find(accuser, other->member_uuid);

	if (position >= 0)
		return accuser->members[position].role == ACLB_FAILED;
	return other->serial < accuser->next_serial;
}

static const char *conflict(const struct aclb_member_info *a, const struct aclb_member_info *b)
{
	if (a->content != ACLB_FOUND_SUPER || b->content != ACLB_FOUND_SUPER)
		return NULL;
	if (same_uuid(a->super.member_uuid, b->super.member_uuid))
		return "is a duplicate of another member; one of them is a clone";
	if (!established(a) || !established(b))
		return NULL;
	if (!same_uuid(a->super.pool_uuid, b->super.pool_uuid))
		return "belongs to another pool than the members before it";
	if (accuses(&a->super, &b->super) && accuses(&b->super, &a->super))
		return "and an earlier member each call the other failed; write - for one";
	return NULL;
}

static bool stale(const struct aclb_member_info *info, const struct aclb_member_info *infos,
		  unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		if (established(&infos[i]) && accuses(&infos[i].super, &info->super))
			return true;
	return false;
}

static const char *choose_newest(struct aclb_roster *roster, const struct aclb_member_info *infos,
				 unsigned int count)
{
	bool any = false;
	unsigned int i, j;

	for (i = 0; i < count; i++) {
		const struct aclb_member_info *info = &infos[i];

		roster->culprit = i;
		for (j = 0; j < i; j++) {
			const char *why = conflict(&infos[j], info);

			if (why)
				return why;
		}
		if (!established(info))
			continue;
		any = true;
		if (!stale(info, infos, count) &&
		    (!roster->newest || info->super.events > roster->newest->events))
			roster->newest = &info->super;
	}
	if (any && !roster->newest)
		return "and the other members call each other failed; write - for some";
	return NULL;
}

static const char *found_pool(struct aclb_roster *roster, struct aclb_member_info *infos,
			      unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count; i++) {
		roster->culprit = i;
		if (infos[i].content == ACLB_FOUND_NO_DEVICE)
			return "is missing, and no other member belongs to a pool";
		if (infos[i].content == ACLB_FOUND_UNREADABLE)
			return "cannot be read";
		infos[i].joins = true;
	}
	return NULL;
}

/* Returns false if a member on its drive was counted before. */
static bool first_on_its_drive(struct aclb_roster *roster, const struct aclb_list_entry *entry)
{
	u64 seen = roster->gone_drives;

	if (!entry->drive || entry->drive > ACLB_MAX_MEMBERS)
		return true;
	roster->gone_drives |= BIT_ULL(entry->drive - 1);
	return roster->gone_drives != seen;
}

static void retire(struct aclb_roster *roster, struct aclb_list_entry *entry)
{
	if (entry->role == ACLB_ACTIVE || entry->role == ACLB_DRAINING) {
		roster->gone++;
		roster->gone_dirty += entry->dirty_slots && first_on_its_drive(roster, entry);
	}
	entry->role = ACLB_FAILED;
	entry->dirty_slots = 0;
}

/* Match the devices that could be read.  @unmatched loses the places found. */
static const char *seat_present(struct aclb_roster *roster, struct aclb_member_info *infos,
				unsigned int count, u64 *unmatched)
{
	const struct aclb_super *newest = roster->newest;
	unsigned int i;

	for (i = 0; i < count; i++) {
		struct aclb_member_info *info = &infos[i];
		int position;

		roster->culprit = i;
		info->joins = info->content == ACLB_FOUND_BLANK;
		if (info->content != ACLB_FOUND_SUPER)
			continue;

		position = aclb_super_find(newest, info->super.member_uuid);
		if (position < 0) {
			info->joins = !established(info);
			if (info->joins)
				continue;
			memcpy(info->entry.uuid, info->super.member_uuid, ACLB_UUID_BYTES);
			info->entry.role = ACLB_FAILED;
			continue;
		}

		if (info->super.block_sectors != newest->block_sectors ||
		    info->super.sector_bytes != newest->sector_bytes)
			return "disagrees with the other members about the block or sector size";
		*unmatched &= ~BIT_ULL(position);
		info->entry = newest->members[position];
		if (established(info) && stale(info, infos, count))
			retire(roster, &info->entry);
	}
	return NULL;
}

/* An unmatched position in the list, members that were in service first, or -1. */
static int next_absent(const struct aclb_super *newest, u64 unmatched)
{
	int best = -1, i;

	for (i = 0; i < (int)newest->nr_members; i++)
		if ((unmatched & BIT_ULL(i)) &&
		    (best < 0 || newest->members[i].role < newest->members[best].role))
			best = i;
	return best;
}

/* Let the devices with @content stand for absent members. */
static const char *seat_absent(struct aclb_roster *roster, struct aclb_member_info *infos,
			       unsigned int count, enum aclb_found content, u64 *unmatched)
{
	unsigned int i;

	for (i = 0; i < count; i++) {
		int position = next_absent(roster->newest, *unmatched);

		if (infos[i].content != content)
			continue;
		roster->culprit = i;
		infos[i].entry.role = ACLB_FAILED;
		if (position >= 0) {
			*unmatched &= ~BIT_ULL(position);
			infos[i].entry = roster->newest->members[position];
			retire(roster, &infos[i].entry);
		} else if (content == ACLB_FOUND_UNREADABLE) {
			return "cannot be read";
		}
	}
	return NULL;
}

const char *aclb_roster_decide(struct aclb_roster *roster, struct aclb_member_info *infos,
			       unsigned int count)
{
	u64 unmatched = U64_MAX;
	const char *why;
	unsigned int i;
	int position;

	memset(roster, 0, sizeof(*roster));
	for (i = 0; i < count; i++)
		memset(&infos[i].entry, 0, sizeof(infos[i].entry));

	why = choose_newest(roster, infos, count);
	if (why)
		return why;
	if (!roster->newest)
		return found_pool(roster, infos, count);

	why = seat_present(roster, infos, count, &unmatched);
	if (!why)
		why = seat_absent(roster, infos, count, ACLB_FOUND_NO_DEVICE, &unmatched);
	if (!why)
		why = seat_absent(roster, infos, count, ACLB_FOUND_UNREADABLE, &unmatched);
	if (why)
		return why;

	position = next_absent(roster->newest, unmatched);
	if (position < 0 || roster->newest->members[position].role >= ACLB_DRAINED)
		return NULL;
	for (i = 0; i < count; i++)
		if (&infos[i].super == roster->newest)
			roster->culprit = i;
	return "lists a member that the table leaves out; name it, or write - if it is missing";
}

bool aclb_roster_loses_data(const struct aclb_roster *roster,
			    unsigned int damaged)
{
	unsigned int holes = roster->gone_dirty + damaged;

	if (!roster->newest)
		return false;
	if (roster->newest->flags & ACLB_SUPER_LOST)
		return true;
	return holes > (roster->newest->flags & ACLB_SUPER_LONE ? 0U : 1U);
}

const char *aclb_roster_loss_cause(const struct aclb_roster *roster,
				   unsigned int damaged)
{
	if (roster->newest->flags & ACLB_SUPER_LOST)
		return "dirty data was lost";
	return damaged ? "a slot table is damaged, and dirty data may be lost" :
			 "a missing member may hold the only copy of dirty data";
}

bool aclb_roster_drops_lone(const struct aclb_roster *roster,
			    unsigned int damaged)
{
	u32 flags = roster->newest->flags;

	return (flags & ACLB_SUPER_IN_USE) && !(flags & ACLB_SUPER_LONE) &&
	       !roster->gone && !damaged;
}
