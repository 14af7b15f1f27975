// SPDX-License-Identifier: GPL-2.0-only
/* Short forms of numbers and names. */

#include <ctype.h>

#include "columns.h"

static const struct words unknown = { "-" };

struct words in_percent(double part, double whole)
{
	if (part < 0 || whole <= 0)
		return unknown;
	return words_of("%.0f%%", min(100 * part / whole, 999.0));
}

struct words member_latency(const struct member_snapshot *member)
{
	double us = (double)member->figures[MEMBER_LATENCY_US];

	if (!member->measured || member->state == FAILED || us == 0)
		return unknown;
	if (us < 1e3)
		return words_of("%.0fus", us);
	if (us < 999.5e3)
		return words_of("%.*fms", us < 9.95e3, us / 1e3);
	return words_of("%.*fs", us < 99.95e6, us / 1e6);
}

struct words member_fill(const struct member_snapshot *member)
{
	if (!member->measured || member->state == FAILED)
		return unknown;
	return in_percent(member->figures[MEMBER_USED_BYTES], member->figures[MEMBER_SIZE_BYTES]);
}

struct words member_wear(const struct member_snapshot *member)
{
	if (!member->measured)
		return unknown;
	return in_percent(member->figures[MEMBER_WEAR_BYTES],
			  member->figures[MEMBER_ENDURANCE_BYTES]);
}

struct cell member_label(const struct member_snapshot *member, unsigned int columns)
{
	return padded(member->path ? basename(member->path) : unknown.text, columns);
}

struct cell stream_label(const struct stream_snapshot *stream, unsigned int columns)
{
	return padded(stream->named || !*stream->cgroup ? stream->name : stream->cgroup, columns);
}

struct cell pool_condition(const struct pool_snapshot *pool)
{
	struct field state = pool->state;
	struct cell cell;

	if (!pool_is_healthy(pool))
		for (char *letter = state.text; *letter; letter++)
			*letter = toupper(*letter);
	snprintf(cell.text, sizeof(cell.text), "%s, %s%s%s", state.text, pool->mode.text,
		 pool_writes_through(pool) ? " (writing through)" : "",
		 pool->suspended ? ", SUSPENDED" : "");
	return cell;
}
