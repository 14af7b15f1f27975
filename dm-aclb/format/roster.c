// SPDX-License-Identifier: GPL-2.0-only
/*
 * Superblocks are updated one member after another, so a lower event count
 * only shows where a power cut fell.  A member is stale when another accuses
 * it: by listing it as failed, or by having known it and dropped it.  Neither
 * is ever undone, because a device that rejoins does so under a new UUID.
 */

#include "roster.h"

static bool established(const struct aclb_seat *seat)
{
	return seat->content == ACLB_SEAT_SUPER && seat->super.events;
}

static bool same_uuid(const u8 *a, const u8 *b)
{
	return !memcmp(a, b, ACLB_UUID_BYTES);
}

static bool accuses(const struct aclb_super *accuser,
		    const struct aclb_super *other)
{
	int place = aclb_super_find(accuser, other->member_uuid);

	if (place >= 0)
		return accuser->members[place].role == ACLB_FAILED;
	return other->serial < accuser->next_serial;
}

static const char *conflict(const struct aclb_seat *a, const struct aclb_seat *b)
{
	if (a->content != ACLB_SEAT_SUPER || b->content != ACLB_SEAT_SUPER)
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

static bool stale(const struct aclb_seat *seat, const struct aclb_seat *seats,
		  unsigned int nr_seats)
{
	unsigned int i;

	for (i = 0; i < nr_seats; i++)
		if (established(&seats[i]) && accuses(&seats[i].super, &seat->super))
			return true;
	return false;
}

static const char *choose_newest(struct aclb_roster *roster,
				 const struct aclb_seat *seats,
				 unsigned int nr_seats)
{
	bool any = false;
	unsigned int i, j;

	for (i = 0; i < nr_seats; i++) {
		const struct aclb_seat *seat = &seats[i];

		roster->culprit = i;
		for (j = 0; j < i; j++) {
			const char *why = conflict(&seats[j], seat);

			if (why)
				return why;
		}
		if (!established(seat))
			continue;
		any = true;
		if (!stale(seat, seats, nr_seats) &&
		    (!roster->newest || seat->super.events > roster->newest->events))
			roster->newest = &seat->super;
	}
	if (any && !roster->newest)
		return "and the other members call each other failed; write - for some";
	return NULL;
}

static const char *found_pool(struct aclb_roster *roster,
			      struct aclb_seat *seats, unsigned int nr_seats)
{
	unsigned int i;

	for (i = 0; i < nr_seats; i++) {
		roster->culprit = i;
		if (seats[i].content == ACLB_SEAT_EMPTY)
			return "is missing, and no other member belongs to a pool";
		if (seats[i].content == ACLB_SEAT_UNREADABLE)
			return "cannot be read";
		seats[i].joins = true;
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

/* Match the devices that could be read.  @unseated loses the places found. */
static const char *seat_present(struct aclb_roster *roster,
				struct aclb_seat *seats, unsigned int nr_seats,
				u64 *unseated)
{
	const struct aclb_super *newest = roster->newest;
	unsigned int i;

	for (i = 0; i < nr_seats; i++) {
		struct aclb_seat *seat = &seats[i];
		int place;

		roster->culprit = i;
		seat->joins = seat->content == ACLB_SEAT_BLANK;
		if (seat->content != ACLB_SEAT_SUPER)
			continue;

		place = aclb_super_find(newest, seat->super.member_uuid);
		if (place < 0) {
			seat->joins = !established(seat);
			if (seat->joins)
				continue;
			memcpy(seat->entry.uuid, seat->super.member_uuid,
			       ACLB_UUID_BYTES);
			seat->entry.role = ACLB_FAILED;
			continue;
		}

		if (seat->super.block_sectors != newest->block_sectors ||
		    seat->super.sector_bytes != newest->sector_bytes)
			return "disagrees with the other members about the block or sector size";
		*unseated &= ~BIT_ULL(place);
		seat->entry = newest->members[place];
		if (established(seat) && stale(seat, seats, nr_seats))
			retire(roster, &seat->entry);
	}
	return NULL;
}

/* An unseated place in the list, members that were in service first, or -1. */
static int next_absent(const struct aclb_super *newest, u64 unseated)
{
	int best = -1, i;

	for (i = 0; i < (int)newest->nr_members; i++)
		if ((unseated & BIT_ULL(i)) &&
		    (best < 0 || newest->members[i].role < newest->members[best].role))
			best = i;
	return best;
}

/* Let the seats with @content stand for absent members. */
static const char *seat_absent(struct aclb_roster *roster,
			       struct aclb_seat *seats, unsigned int nr_seats,
			       enum aclb_seat_content content, u64 *unseated)
{
	unsigned int i;

	for (i = 0; i < nr_seats; i++) {
		int place = next_absent(roster->newest, *unseated);

		if (seats[i].content != content)
			continue;
		roster->culprit = i;
		seats[i].entry.role = ACLB_FAILED;
		if (place >= 0) {
			*unseated &= ~BIT_ULL(place);
			seats[i].entry = roster->newest->members[place];
			retire(roster, &seats[i].entry);
		} else if (content == ACLB_SEAT_UNREADABLE) {
			return "cannot be read";
		}
	}
	return NULL;
}

const char *aclb_roster_decide(struct aclb_roster *roster,
			       struct aclb_seat *seats, unsigned int nr_seats)
{
	u64 unseated = U64_MAX;
	const char *why;
	unsigned int i;
	int place;

	memset(roster, 0, sizeof(*roster));
	for (i = 0; i < nr_seats; i++)
		memset(&seats[i].entry, 0, sizeof(seats[i].entry));

	why = choose_newest(roster, seats, nr_seats);
	if (why)
		return why;
	if (!roster->newest)
		return found_pool(roster, seats, nr_seats);

	why = seat_present(roster, seats, nr_seats, &unseated);
	if (!why)
		why = seat_absent(roster, seats, nr_seats, ACLB_SEAT_EMPTY,
				  &unseated);
	if (!why)
		why = seat_absent(roster, seats, nr_seats, ACLB_SEAT_UNREADABLE,
				  &unseated);
	if (why)
		return why;

	place = next_absent(roster->newest, unseated);
	if (place < 0 || roster->newest->members[place].role >= ACLB_DRAINED)
		return NULL;
	for (i = 0; i < nr_seats; i++)
		if (&seats[i].super == roster->newest)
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
