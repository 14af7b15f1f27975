// SPDX-License-Identifier: GPL-2.0-only
/* The steps that the commands which change or empty a pool share. */

#include <ctype.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "aclb/host/known.h"
#include "aclb/host/witness.h"
#include "lib/device/device.h"
#include "lib/util/progress.h"
#include "membership.h"

#define POLL_US		100000

/* A job that has made no progress for so long, amid errors, is not waited for. */
#define STALL_SECONDS	30

void membership_check(const struct running *device)
{
	if (device->mapping.suspended)
		die("%s is suspended; 'dmsetup resume %s' first", device->name, device->name);
}

void membership_open(struct running *pool, const char *name)
{
	running_open(pool, name);
	membership_check(pool);
}

bool membership_is_live(const struct running *pool)
{
	return running_format(pool) > 1;
}

/* The settings are saved, so the table need not repeat them. */
static bool change_by_reload(const struct running *pool, u64 leaving, const dev_t *joining,
			     unsigned int count)
{
	struct table_line line __cleanup(table_line_free) = {};
	struct pool_table table = pool->table;

	table.nr_members = 0;
	for (unsigned int i = 0; i < pool->table.nr_members; i++)
		if (!(leaving & BIT_ULL(i)))
			table.members[table.nr_members++] = pool->table.members[i];
	for (unsigned int i = 0; i < count; i++)
		table.members[table.nr_members++] = joining[i];
	line = pool_table_line(&table);
	return mapping_reload(pool->name, &line);
}

static bool change_by_messages(const struct running *pool, u64 leaving, const dev_t *joining,
			       unsigned int count)
{
	/* From the end, since those after one that leaves move up. */
	for (unsigned int i = pool->table.nr_members; i--;)
		if ((leaving & BIT_ULL(i)) && !mapping_message(pool->name, "member %u remove", i))
			return false;
	for (unsigned int i = 0; i < count; i++)
		if (!mapping_message(pool->name, "add %u:%u", major(joining[i]), minor(joining[i])))
			return false;
	return true;
}

bool membership_change(struct running *pool, u64 leaving, const dev_t *joining, unsigned int count)
{
	bool done = membership_is_live(pool) ? change_by_messages(pool, leaving, joining, count) :
					       change_by_reload(pool, leaving, joining, count);

	running_refresh(pool);
	witness_review(pool);
	known_remember(pool);
	return done;
}

int membership_position(const struct running *pool, const char *path)
{
	struct device device __cleanup(device_close) = { .fd = -1 };
	int position = -1;

	if (!device_open(&device, path, DEVICE_PEEK))
		return -1;
	for (unsigned int i = 0; i < pool->table.nr_members; i++)
		if (device.number && pool->table.members[i] == device.number)
			position = (int)i;
	return position;
}

unsigned int membership_parse(const struct running *pool, const char *text)
{
	int position;

	if (isdigit((unsigned char)*text) && !text[strspn(text, "0123456789")])
		return parse_number(text, "a member's index", 0, pool->table.nr_members - 1);
	position = membership_position(pool, text);
	if (position < 0)
		die("%s is not a member of %s; one that cannot be opened can be named by its index",
		    text, pool->name);
	return position;
}

u64 members_in(const struct running *pool, u64 members, const char *letters)
{
	struct field states = running_field(pool, "members");
	u64 found = 0;

	for (unsigned int i = 0; states.text[i]; i++)
		if (strchr(letters, states.text[i]))
			found |= BIT_ULL(i);
	return found & members;
}

static bool nothing_corrupt(const struct running *pool)
{
	u64 corrupt = running_number(pool, "corrupt_bytes");

	return !corrupt ||
	       complain("%s has %s of dirty data with no intact copy; see 'aclb status'",
			pool->name, in_bytes(corrupt).text);
}

struct wait {
	struct progress progress;
	u64 least_bytes;
	u64 errors;		/* when it last advanced */
	double advanced;
};

/* Returns false to give up. */
static bool keep_waiting(struct wait *wait, struct running *pool, u64 bytes_left)
{
	struct pool_table before = pool->table;
	u64 errors = running_number(pool, "clean_errors");

	progress_update(&wait->progress, bytes_left);
	if (wait->advanced == 0 || bytes_left < wait->least_bytes) {
		wait->least_bytes = bytes_left;
		wait->errors = errors;
		wait->advanced = now();
	}
	if (errors > wait->errors && now() - wait->advanced > STALL_SECONDS) {
		progress_end(&wait->progress);
		complain("I/O errors keep %s from the origin; the kernel's log says more",
			 in_bytes(running_number(pool, "dirty_bytes")).text);
		return complain("the pool keeps trying");
	}
	if (now() - wait->advanced > STALL_SECONDS && running_number(pool, "corrupt_bytes")) {
		progress_end(&wait->progress);
		nothing_corrupt(pool);
		return complain("the pool keeps trying, and goes on once that is overwritten");
	}

	usleep(POLL_US);
	running_refresh(pool);
	if (before.nr_members == pool->table.nr_members &&
	    !memcmp(before.members, pool->table.members, sizeof(before.members)))
		return true;
	progress_end(&wait->progress);
	return complain("someone else has changed the members of %s", pool->name);
}

static bool nothing_lost(const struct running *pool)
{
	u64 lost = running_number(pool, "lost_bytes");

	return !lost || complain("%s has lost %s of dirty data, which the origin cannot be given",
				 pool->name, in_bytes(lost).text);
}

/* The pool goes on trying to clean that until it is overwritten. */
static bool only_corrupt_is_left(const struct running *pool)
{
	u64 corrupt = running_number(pool, "corrupt_bytes");

	return corrupt && running_number(pool, "dirty_bytes") <= corrupt;
}

bool await_clean(struct running *pool)
{
	struct wait wait = { .progress.what = "Cleaning" };

	progress_update(&wait.progress, running_number(pool, "dirty_bytes"));
	if (!mapping_message(pool->name, "clean"))
		return false;
	running_refresh(pool);
	while (running_number(pool, "cleaning") && !only_corrupt_is_left(pool))
		if (!keep_waiting(&wait, pool, running_number(pool, "dirty_bytes")))
			return false;
	progress_end(&wait.progress);
	return nothing_lost(pool) && nothing_corrupt(pool);
}

static u64 bytes_on(const struct running *pool, u64 members)
{
	u64 bytes = 0;

	for (; members; members &= members - 1)
		bytes += (u64)max(read_number("%s/members/%u/used_bytes", pool->folder.text,
					      __ffs64(members)), 0.0);
	return bytes;
}

bool await_drain(struct running *pool, u64 members)
{
	struct wait wait = { .progress.what = "Draining" };
	u64 left = members_in(pool, members, "A");

	progress_update(&wait.progress, bytes_on(pool, members_in(pool, members, "AD")));
	for (; left; left &= left - 1)
		if (!mapping_message(pool->name, "member %u drain", __ffs64(left)))
			return false;

	/* Any of them may fail meanwhile, and then still has the only copy of what it holds. */
	running_refresh(pool);
	while ((left = members_in(pool, members, "D")) || running_number(pool, "rescue_bytes"))
		if (!keep_waiting(&wait, pool,
				  bytes_on(pool, left) + running_number(pool, "rescue_bytes")))
			return false;
	progress_end(&wait.progress);
	if (members_in(pool, members, "A"))
		return complain("someone else has called the drain off");
	return nothing_lost(pool);
}
