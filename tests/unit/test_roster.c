// SPDX-License-Identifier: GPL-2.0-only
/* What a set of devices is taken for. */

#include "format/roster.h"
#include "harness.h"

static struct aclb_member_info infos[4];
static struct aclb_roster roster;

/*
 * Seat member @id.  @list has a letter for each member that its superblock has
 * ever known: A, D, E or F as in the status, or . if it has been dropped.
 */
static void info(unsigned int place, unsigned int id, u64 events, const char *list)
{
	static const char roles[] = "ADEF";
	struct aclb_super *super = &infos[place].super;
	unsigned int i;

	memset(&infos[place], 0, sizeof(infos[place]));
	infos[place].content = ACLB_FOUND_SUPER;
	super->member_uuid[0] = id + 1;
	super->serial = id;
	super->events = events;
	super->next_serial = strlen(list);
	for (i = 0; list[i]; i++) {
		struct aclb_list_entry *entry = &super->members[super->nr_members];

		if (list[i] == '.')
			continue;
		entry->uuid[0] = i + 1;
		entry->role = strchr(roles, list[i]) - roles;
		entry->dirty_slots = entry->role < ACLB_DRAINED ? ACLB_DIRTY_UNKNOWN : 0;
		super->nr_members++;
	}
}

static void other(unsigned int place, enum aclb_found content)
{
	memset(&infos[place], 0, sizeof(infos[place]));
	infos[place].content = content;
}

/* A letter for each seat, with J for one that joins; or the refusal. */
static const char *decide(unsigned int count)
{
	const char *why = aclb_roster_decide(&roster, infos, count);
	static char letters[ARRAY_SIZE(infos) + 1];
	unsigned int i;

	memset(letters, 0, sizeof(letters));
	for (i = 0; i < count; i++)
		letters[i] = "ADEFJ"[infos[i].joins ? ACLB_NR_ROLES : infos[i].entry.role];
	return why ? why : letters;
}

#define EXPECT_SEATS(count, letters)	EXPECT(!strcmp(decide(count), letters))
#define EXPECT_REFUSAL(count, words)	EXPECT(strstr(decide(count), words))

static void blanks_and_newborns_make_a_new_pool(void)
{
	other(0, ACLB_FOUND_BLANK);
	info(1, 7, 0, "");
	EXPECT_SEATS(2, "JJ");
	EXPECT(!roster.newest);
	other(2, ACLB_FOUND_NO_DEVICE);
	EXPECT_REFUSAL(3, "is missing");
	other(2, ACLB_FOUND_UNREADABLE);
	EXPECT_REFUSAL(3, "cannot be read");
}

static void a_listed_newborn_is_a_member(void)
{
	info(0, 0, 1, "AA");
	info(1, 1, 0, "");
	info(2, 2, 0, "");
	EXPECT_SEATS(3, "AAJ");
}

static void an_older_event_count_is_not_stale(void)
{
	info(0, 0, 5, "AAA");
	info(1, 2, 6, "ADA");
	info(2, 1, 5, "AAA");
	EXPECT_SEATS(3, "AAD");
	EXPECT(roster.newest == &infos[1].super);
	EXPECT_EQ(roster.gone, 0);
}

static void an_accused_member_is_stale_whatever_its_count(void)
{
	info(0, 0, 5, "AF");
	info(1, 1, 9, "AA");
	EXPECT_SEATS(2, "AF");
	info(0, 0, 5, "A.");
	EXPECT_SEATS(2, "AF");
}

static void a_stale_member_does_not_accuse_its_successor(void)
{
	info(0, 0, 6, "A.A");
	info(1, 1, 7, "AA");
	info(2, 2, 6, "A.A");
	EXPECT_SEATS(3, "AFA");
}

static void mutual_accusers_are_refused(void)
{
	info(0, 0, 5, "AF");
	info(1, 1, 9, ".A");
	EXPECT_REFUSAL(2, "each call the other failed");
	info(0, 0, 5, "AFA");
	info(1, 1, 5, "AAF");
	info(2, 2, 5, "FAA");
	EXPECT_REFUSAL(3, "call each other failed");
}

static void strangers_and_clones_are_refused(void)
{
	info(0, 0, 5, "AA");
	info(1, 0, 5, "AA");
	EXPECT_REFUSAL(2, "clone");
	info(1, 1, 5, "AA");
	infos[1].super.pool_uuid[0] = 1;
	EXPECT_REFUSAL(2, "another pool");
	EXPECT_EQ(roster.culprit, 1);
}

static void a_blank_does_not_stand_in(void)
{
	info(0, 0, 5, "AA");
	other(1, ACLB_FOUND_BLANK);
	EXPECT_REFUSAL(2, "leaves out");
	other(2, ACLB_FOUND_NO_DEVICE);
	EXPECT_SEATS(3, "AJF");
	EXPECT_EQ(roster.gone_dirty, 1);
}

static void drained_and_failed_members_may_be_left_out(void)
{
	info(0, 0, 5, "AEF");
	EXPECT_SEATS(1, "A");
	other(1, ACLB_FOUND_NO_DEVICE);
	EXPECT_SEATS(2, "AF");
	EXPECT_EQ(roster.gone, 0);
}

static bool loses_with_drives(u8 second, u8 third)
{
	info(0, 0, 5, "AAA");
	infos[0].super.members[1].drive = second;
	infos[0].super.members[2].drive = third;
	other(1, ACLB_FOUND_NO_DEVICE);
	other(2, ACLB_FOUND_NO_DEVICE);
	decide(3);
	return aclb_roster_loses_data(&roster, 0);
}

static void members_on_one_drive_are_one_hole(void)
{
	EXPECT(!loses_with_drives(2, 2));
	EXPECT(loses_with_drives(2, 3));
	EXPECT(loses_with_drives(0, 0));
}

static void a_mirror_covers_one_hole(void)
{
	info(0, 0, 5, "AAA");
	info(1, 1, 5, "AAA");
	other(2, ACLB_FOUND_UNREADABLE);
	EXPECT_SEATS(3, "AAF");
	EXPECT(!aclb_roster_loses_data(&roster, 0));
	EXPECT(aclb_roster_loses_data(&roster, 1));
	infos[0].super.flags = ACLB_SUPER_LONE;
	EXPECT(aclb_roster_loses_data(&roster, 0));

	infos[0].super.members[2].dirty_slots = 0;
	decide(3);
	EXPECT(!aclb_roster_loses_data(&roster, 0));
	infos[0].super.flags = ACLB_SUPER_LOST;
	EXPECT(aclb_roster_loses_data(&roster, 0));
}

RUN_TESTS(TEST(blanks_and_newborns_make_a_new_pool), TEST(a_listed_newborn_is_a_member),
	  TEST(an_older_event_count_is_not_stale),
	  TEST(an_accused_member_is_stale_whatever_its_count),
	  TEST(a_stale_member_does_not_accuse_its_successor), TEST(mutual_accusers_are_refused),
	  TEST(strangers_and_clones_are_refused), TEST(a_blank_does_not_stand_in),
	  TEST(drained_and_failed_members_may_be_left_out), TEST(a_mirror_covers_one_hole),
	  TEST(members_on_one_drive_are_one_hole))
