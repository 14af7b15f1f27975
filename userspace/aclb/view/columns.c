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

const char *volume_label(const struct pool_snapshot *pool, const struct volume_snapshot *volume)
{
	return volume->first ? pool->name : volume->name;
}

const char *volume_way(const struct volume_snapshot *volume)
{
	if (volume->state != VOLUME_RUNNING)
		return volume->state == VOLUME_ABSENT ? "ABSENT" : "SUSPENDED";
	return volume->in_place ? "in place" : volume->mode.text;
}

struct cell stream_label(const struct stream_snapshot *stream, unsigned int columns)
{
	bool of_first = !*stream->volume || !strcmp(stream->volume, ACLB_FIRST_NAME);
	char *label __autofree = NULL;

	if (stream->named || !*stream->cgroup)
		return padded(stream->name, columns);
	label = text_of("%s%s%s", of_first ? "" : stream->volume, of_first ? "" : ":",
			stream->cgroup);
	return padded(label, columns);
}

static struct cell condition(const struct pool_snapshot *pool, struct field state,
			     const char *middle, bool suspended)
{
	struct cell cell;

	if (strcmp(state.text, "ok") != 0)
		for (char *letter = state.text; *letter; letter++)
			*letter = toupper(*letter);
	snprintf(cell.text, sizeof(cell.text), "%s, %s%s%s", state.text, middle,
		 pool_writes_through(pool) ? " (writing through)" : "",
		 suspended ? ", SUSPENDED" : "");
	return cell;
}

struct cell pool_condition(const struct pool_snapshot *pool)
{
	unsigned int count = pool->volumes.count, absent = 0;
	struct words volumes;

	for_each_volume(volume, pool)
		absent += volume->state == VOLUME_ABSENT;
	volumes = words_of("%u volume%s%s", count, count == 1 ? "" : "s",
			   absent ? words_of(", %u ABSENT", absent).text : "");
	return condition(pool, pool->state,
			 pool_is_one_volume(pool) ? pool->mode.text : volumes.text,
			 pool->suspended);
}

struct cell volume_condition(const struct pool_snapshot *pool,
			     const struct volume_snapshot *volume)
{
	if (volume->state == VOLUME_ABSENT)
		return (struct cell){ "ABSENT" };
	return condition(pool, *volume->health.text ? volume->health : pool->state,
			 volume->mode.text, volume->state == VOLUME_SUSPENDED);
}
