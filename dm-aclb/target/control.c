// SPDX-License-Identifier: GPL-2.0-only
/* Each order changes the pool in memory, and health.c takes it from there. */

#include <linux/sched/mm.h>

#include "background/discarder.h"
#include "background/member_sampler.h"
#include "background/monitor.h"
#include "background/scrubber.h"
#include "health/health.h"
#include "metadata/directory.h"
#include "metadata/sums.h"
#include "metadata/witness.h"
#include "pool/assemble.h"
#include "pool/detach.h"
#include "pool/membership.h"
#include "pool/run.h"
#include "target/target.h"

#define MAX_WEAR_BYTES		1000000000000000000ULL
#define MAX_FOREIGN_SECONDS	3600

int aclb_control_end(struct aclb_pool *pool, int r)
{
	if (!r && pool->running)
		aclb_health_update(pool, true);
	mutex_unlock(&pool->lock);
	return r;
}

int aclb_control_assign(struct aclb_pool *pool, const struct aclb_assignment *assignment,
			struct aclb_refusal *refusal)
{
	int r;

	mutex_lock(&pool->lock);
	mutex_lock(&pool->config_lock);
	r = assignment->key ? aclb_config_assign(pool->config, assignment, refusal) :
			      aclb_config_remove_stream(pool->config, assignment->stream, refusal);
	if (!r) {
		if (assignment->scope == ACLB_SCOPE_STREAM)
			aclb_directory_configure_streams(pool);
		pool->supers->outdated = true;
		if (pool->running)
			aclb_monitor_refresh(pool);
	}
	mutex_unlock(&pool->config_lock);
	return aclb_control_end(pool, r);
}

/* Needs pool->lock, config_lock or change_lock, for the positions to stay as they are. */
static int find_member(struct aclb_pool *pool, const char *word, struct aclb_member **member,
		       struct aclb_refusal *refusal)
{
	unsigned int position;
	int r = aclb_config_parse_member(pool->config, word, strlen(word), &position, refusal);

	if (!r)
		*member = pool->table->members[position];
	return r;
}

static int order_member(struct aclb_pool *pool, struct aclb_member *member, const char *order,
			struct aclb_refusal *refusal)
{
	bool drain = !strcmp(order, "drain");

	if (!drain && strcmp(order, "activate"))
		return aclb_refuse(refusal, -EINVAL,
				   "unknown member message \"%.40s\": expected set <key> <value>, drain, activate, fail, grow, remove, wear <bytes> or foreign <iops> <bytes/s> <seconds>",
				   order);
	if (!aclb_member_works(member))
		return aclb_member_refuse(member, refusal, "has failed");
	if (drain)
		set_bit(member->id, &pool->cache.members.draining);
	else
		aclb_health_activate(pool, member);
	return 0;
}

/* Whoever has pool->lock may be waiting for that very member. */
static int fail_member(struct aclb_pool *pool, const char *word, struct aclb_refusal *refusal)
{
	struct aclb_member *member;
	int r;

	mutex_lock(&pool->config_lock);
	r = find_member(pool, word, &member, refusal);
	if (!r) {
		clear_bit(member->id, &pool->cache.members.expelled);
		set_bit(member->id, &pool->health->rescue.failed_by_operator);
		aclb_member_fail(member, "by the operator's order");
	}
	mutex_unlock(&pool->config_lock);
	if (r)
		return r;
	mutex_lock(&pool->lock);
	return aclb_control_end(pool, 0);
}

/* The message is "member <index> <order>". */
static int give_order(struct aclb_pool *pool, char **argv, struct aclb_refusal *refusal)
{
	/* A member that is growing must stay drained. */
	bool activate = !strcmp(argv[2], "activate");
	struct aclb_member *member;
	int r;

	if (!strcmp(argv[2], "fail"))
		return fail_member(pool, argv[1], refusal);
	if (activate)
		mutex_lock(&pool->change_lock);
	mutex_lock(&pool->lock);
	r = aclb_control_end(pool, find_member(pool, argv[1], &member, refusal) ?:
				   order_member(pool, member, argv[2], refusal));
	if (activate)
		mutex_unlock(&pool->change_lock);
	return r;
}

/* The message is "add <device>", "member <index> grow" or "member <index> remove". */
static int change_members(struct aclb_pool *pool, char **argv, struct aclb_refusal *refusal)
{
	int r = aclb_superblocks_need_format(pool, "changing the members of a running pool",
					     refusal) ?: aclb_pool_keep_running(pool, refusal);
	struct aclb_member *member;
	unsigned int noio;

	if (r)
		return r;
	/* A suspend waits for this message, with the first volume's I/O blocked. */
	noio = memalloc_noio_save();
	mutex_lock(&pool->change_lock);
	if (!strcmp(argv[0], "add"))
		r = aclb_member_join(pool, argv[1], refusal);
	else
		r = find_member(pool, argv[1], &member, refusal) ?:
		    (strcmp(argv[2], "grow") ? aclb_member_leave(pool, member, refusal) :
					       aclb_member_grow(pool, member, refusal));
	mutex_unlock(&pool->change_lock);
	aclb_pool_let_go(pool);
	memalloc_noio_restore(noio);
	return r;
}

static int parse_figure(const char *text, const char *what, u64 most, u64 *value,
			struct aclb_refusal *refusal)
{
	if (aclb_parse_number(text, strlen(text), value) && *value <= most)
		return 0;
	return aclb_refuse(refusal, -EINVAL,
			   "%s must be a whole number from 0 to %llu, not \"%.40s\"", what, most,
			   text);
}

static int report_wear(struct aclb_pool *pool, struct aclb_member *member, char **argv,
		       struct aclb_refusal *refusal)
{
	u64 bytes;
	int r = parse_figure(argv[0], "wear", MAX_WEAR_BYTES, &bytes, refusal);

	if (!r)
		aclb_sampler_set_wear(pool, member, bytes);
	return r;
}

static int report_foreign(struct aclb_pool *pool, struct aclb_member *member, char **argv,
			  struct aclb_refusal *refusal)
{
	u64 iops, bytes, seconds;
	int r = parse_figure(argv[0], "foreign requests a second", U32_MAX, &iops, refusal) ?:
		parse_figure(argv[1], "foreign bytes a second", U64_MAX, &bytes, refusal) ?:
		parse_figure(argv[2], "the seconds that they hold", MAX_FOREIGN_SECONDS, &seconds,
			     refusal);

	if (!r)
		aclb_sampler_set_foreign(pool, member, (struct aclb_foreign){ bytes, iops },
					 seconds);
	return r;
}

/* These two come often, and are not worth a write to every superblock. */
static int report(struct aclb_pool *pool, char **argv, struct aclb_refusal *refusal)
{
	struct aclb_member *member;
	int r;

	mutex_lock(&pool->lock);
	r = find_member(pool, argv[1], &member, refusal) ?:
	    (strcmp(argv[2], "wear") ? report_foreign(pool, member, argv + 3, refusal) :
				       report_wear(pool, member, argv + 3, refusal));
	mutex_unlock(&pool->lock);
	return r;
}

static int clean(struct aclb_pool *pool)
{
	struct aclb_volume *volume;

	mutex_lock(&pool->lock);
	aclb_for_each_volume(volume, pool)
		aclb_volume_control_clean(volume);
	return aclb_control_end(pool, 0);
}

/* The message is "scrub [stop]". */
static int order_scrub(struct aclb_pool *pool, const char *word, struct aclb_refusal *refusal)
{
	int r = 0;

	mutex_lock(&pool->lock);
	if (word && strcmp(word, "stop"))
		r = aclb_refuse(refusal, -EINVAL, "expected scrub or scrub stop, not scrub %.40s",
				word);
	else if (word && pool->cache.doubted)
		r = aclb_refuse(refusal, -EBUSY,
				"the scrub must go on: reads are being verified until it ends");
	else
		aclb_scrubber_order(pool, word ? ACLB_SCRUB_NONE : ACLB_SCRUB_ALL);
	return aclb_control_end(pool, r);
}

/* The message is "witness {<device>|none}". */
static int set_witness(struct aclb_pool *pool, const char *word, struct aclb_refusal *refusal)
{
	int r = aclb_superblocks_need_format(pool, ACLB_WITNESS_KEY, refusal) ?:
		aclb_pool_keep_running(pool, refusal);
	const char *path = strcmp(word, "none") ? word : NULL;

	if (r)
		return r;
	mutex_lock(&pool->change_lock);
	r = aclb_assemble_check_witness(pool->table, path, pool->table->uuid, refusal);
	mutex_unlock(&pool->change_lock);
	mutex_lock(&pool->lock);
	r = aclb_control_end(pool, r ?: aclb_witness_set(pool, path, refusal));
	if (!r && path && !READ_ONCE(pool->witness->dev))
		r = aclb_refuse(refusal, -EIO, "the witness %.128s cannot be written", word);
	aclb_kick_monitor(pool);
	aclb_pool_let_go(pool);
	return r;
}

/* No annex is written before every superblock has the new format. */
static void start_sums(struct aclb_pool *pool)
{
	struct aclb_member *member;

	aclb_for_each_member(member, &pool->cache.members, aclb_working_members(pool))
		aclb_sums_start(pool, member);
	WRITE_ONCE(pool->cache.has_loose, true);
	aclb_scrubber_go_on(pool);
}

/* The first superblock that is written decides it, since that one is the newest. */
static int upgrade(struct aclb_pool *pool, struct aclb_refusal *refusal)
{
	int r = 0;

	/* An annex needs its member's last slots to be free. */
	mutex_lock(&pool->discarder->lock);
	mutex_lock(&pool->lock);
	if (!pool->running) {
		r = aclb_refuse(refusal, -EBUSY, "the pool is suspended");
	} else if (aclb_working_members(pool) && pool->supers->format != ACLB_FORMAT) {
		WRITE_ONCE(pool->supers->format, ACLB_FORMAT);
		pool->supers->outdated = true;
		aclb_health_update(pool, true);
		start_sums(pool);
	}
	if (!r && !aclb_working_members(pool))
		r = aclb_refuse(refusal, -EIO, "no member can be written");
	mutex_unlock(&pool->lock);
	mutex_unlock(&pool->discarder->lock);
	return r;
}

/* The message is "volume <name> detach [<bytes>]". */
static int detach(struct aclb_pool *pool, unsigned int argc, char **argv,
		  struct aclb_refusal *refusal)
{
	u64 bytes = 0;
	int r = argc > 3 ? parse_figure(argv[3], "the dirty bytes", U64_MAX, &bytes, refusal) : 0;

	return r ?: aclb_superblocks_need_format(pool, "detaching a volume", refusal) ?:
		    aclb_detach_absent(pool, argv[1], bytes, refusal);
}

/* Whether the message has @count words, and begins "@subject <something> @verb". */
static bool says(unsigned int argc, char **argv, unsigned int count, const char *subject,
		 const char *verb)
{
	return aclb_message_is(argc, argv, count, subject) && !strcmp(argv[2], verb);
}

static int assign(struct aclb_pool *pool, unsigned int argc, char **argv,
		  struct aclb_refusal *refusal)
{
	struct aclb_assignment assignment = { .scope = ACLB_SCOPE_POOL };
	int r = 0;

	if (says(argc, argv, 5, "member", "set")) {
		assignment.scope = ACLB_SCOPE_MEMBER;
		r = aclb_config_parse_member(pool->config, argv[1], strlen(argv[1]),
					     &assignment.member, refusal);
	} else if (says(argc, argv, 5, "stream", "set") ||
		   says(argc, argv, 3, "stream", "remove")) {
		assignment.scope = ACLB_SCOPE_STREAM;
		assignment.stream = argv[1];
	} else if (!aclb_message_is(argc, argv, 3, "set")) {
		r = aclb_refuse(refusal, -EINVAL,
				"unknown message: expected set <key> <value>, member <index> <order>, stream <name> {set <key> <value>|remove}, volume <name> detach [<bytes>], add <device>, witness {<device>|none}, scrub [stop], corrupt, volumes, upgrade, or clean");
	}
	if (r)
		return r;
	if (!says(argc, argv, 3, "stream", "remove")) {
		assignment.key = argv[argc - 2];
		assignment.value = argv[argc - 1];
	}
	return aclb_control_assign(pool, &assignment, refusal);
}

int aclb_control_message(struct aclb_pool *pool, unsigned int argc, char **argv,
			 struct aclb_refusal *refusal)
{
	if (aclb_message_is(argc, argv, 1, "clean"))
		return clean(pool);
	if (aclb_message_is(argc, argv, 1, "scrub") || aclb_message_is(argc, argv, 2, "scrub"))
		return order_scrub(pool, argc > 1 ? argv[1] : NULL, refusal);
	if (aclb_message_is(argc, argv, 2, ACLB_WITNESS_KEY))
		return set_witness(pool, argv[1], refusal);
	if (aclb_message_is(argc, argv, 1, "upgrade"))
		return upgrade(pool, refusal);
	if (aclb_message_is(argc, argv, 2, "add") || says(argc, argv, 3, "member", "grow") ||
	    says(argc, argv, 3, "member", "remove"))
		return change_members(pool, argv, refusal);
	if (aclb_message_is(argc, argv, 3, "member"))
		return give_order(pool, argv, refusal);
	if (says(argc, argv, 4, "member", "wear") || says(argc, argv, 6, "member", "foreign"))
		return report(pool, argv, refusal);
	if (says(argc, argv, 3, "volume", "detach") || says(argc, argv, 4, "volume", "detach"))
		return detach(pool, argc, argv, refusal);
	return assign(pool, argc, argv, refusal);
}
