// SPDX-License-Identifier: GPL-2.0-only
/* Each order changes the pool in memory, and health.c takes it from there. */

#include "background/cleaner.h"
#include "background/member_sampler.h"
#include "background/monitor.h"
#include "health/health.h"
#include "target/target.h"

#define MAX_WEAR_BYTES		1000000000000000000ULL
#define MAX_FOREIGN_SECONDS	3600

/* Takes pool->lock, unless it fails. */
static int begin(struct aclb_table *table, struct aclb_refusal *refusal)
{
	mutex_lock(&table->pool->lock);
	if (table->started)
		return 0;
	mutex_unlock(&table->pool->lock);
	return aclb_refuse(refusal, -EBUSY, "the pool has not been started");
}

static int end(struct aclb_pool *pool, int r)
{
	if (!r && pool->running)
		aclb_health_update(pool, true);
	mutex_unlock(&pool->lock);
	return r;
}

int aclb_control_assign(struct aclb_table *table, const struct aclb_assignment *assignment,
			struct aclb_refusal *refusal)
{
	struct aclb_pool *pool = table->pool;
	int r = begin(table, refusal);

	if (r)
		return r;
	mutex_lock(&pool->config_lock);
	r = assignment->key ? aclb_config_assign(pool->config, assignment, refusal) :
			      aclb_config_remove_stream(pool->config, assignment->stream, refusal);
	if (!r) {
		if (assignment->scope == ACLB_SCOPE_STREAM)
			aclb_streams_configure(&pool->cache.streams, pool->cache.block_shift,
					       pool->cache.index.nr_slots);
		pool->supers->outdated = true;
		if (pool->running)
			aclb_monitor_refresh(pool);
	}
	mutex_unlock(&pool->config_lock);
	return end(pool, r);
}

static int order_member(struct aclb_table *table, struct aclb_member *member, const char *order,
			struct aclb_refusal *refusal)
{
	struct aclb_pool *pool = table->pool;
	bool drain = !strcmp(order, "drain");

	if (!strcmp(order, "fail")) {
		set_bit(member->id, &pool->health->rescue.failed_by_operator);
		aclb_member_fail(member, "by the operator's order");
		return 0;
	}
	if (!drain && strcmp(order, "activate"))
		return aclb_refuse(refusal, -EINVAL,
				   "unknown member message \"%.40s\": expected set <key> <value>, drain, activate, fail, wear <bytes> or foreign <iops> <bytes/s> <seconds>",
				   order);
	if (!aclb_member_works(member))
		return aclb_member_refuse(member, refusal, "has failed");
	if (drain) {
		set_bit(member->id, &pool->cache.members.draining);
		return 0;
	}

	/* The superblocks must expect dirty data on it before any goes there. */
	pool->health->activating = BIT(member->id);
	if (pool->running)
		aclb_health_update(pool, true);
	pool->health->activating = 0;
	atomic_set(&member->errors.reads, 0);
	atomic_set(&member->errors.writes, 0);
	member->errors.defects = (struct aclb_defects){};
	clear_bit(member->id, &pool->cache.members.draining);
	return 0;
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

/* These two come often, and are not worth a write to every superblock. */
static int report_wear(struct aclb_table *table, struct aclb_member *member, char **argv,
		       struct aclb_refusal *refusal)
{
	u64 bytes;
	int r = parse_figure(argv[0], "wear", MAX_WEAR_BYTES, &bytes, refusal) ?:
		begin(table, refusal);

	if (r)
		return r;
	aclb_sampler_set_wear(table->pool, member, bytes);
	mutex_unlock(&table->pool->lock);
	return 0;
}

static int report_foreign(struct aclb_table *table, struct aclb_member *member, char **argv,
			  struct aclb_refusal *refusal)
{
	u64 iops, bytes, seconds;
	int r = parse_figure(argv[0], "foreign requests a second", U32_MAX, &iops, refusal) ?:
		parse_figure(argv[1], "foreign bytes a second", U64_MAX, &bytes, refusal) ?:
		parse_figure(argv[2], "the seconds that they hold", MAX_FOREIGN_SECONDS, &seconds,
			     refusal) ?:
		begin(table, refusal);

	if (r)
		return r;
	aclb_sampler_set_foreign(table->pool, member, (struct aclb_foreign){ bytes, iops },
				 seconds);
	mutex_unlock(&table->pool->lock);
	return 0;
}

/* Whether the message has @count words, of which the first is @word. */
static bool has(unsigned int argc, char **argv, unsigned int count, const char *word)
{
	return argc == count && !strcmp(argv[0], word);
}

static int member_message(struct aclb_table *table, unsigned int argc, char **argv,
			  struct aclb_refusal *refusal)
{
	struct aclb_assignment assignment = { .scope = ACLB_SCOPE_MEMBER };
	int r = aclb_config_parse_member(&table->config, argv[1], strlen(argv[1]),
					 &assignment.member, refusal);
	struct aclb_member *member;

	if (r)
		return r;
	member = &table->members[assignment.member];
	if (argc == 3)
		return begin(table, refusal) ?:
		       end(table->pool, order_member(table, member, argv[2], refusal));
	if (argc == 4)
		return report_wear(table, member, argv + 3, refusal);
	if (argc == 6)
		return report_foreign(table, member, argv + 3, refusal);
	assignment.key = argv[3];
	assignment.value = argv[4];
	return aclb_control_assign(table, &assignment, refusal);
}

static int clean(struct aclb_table *table, struct aclb_refusal *refusal)
{
	struct aclb_pool *pool = table->pool;
	int r = begin(table, refusal);

	if (r)
		return r;
	WRITE_ONCE(pool->volume->cleaning_all, true);
	/* The operator may have mended the origin, so do not sit out a back-off. */
	if (pool->running)
		mod_delayed_work(pool->background_wq, &pool->volume->cleaner->work, 0);
	return end(pool, 0);
}

int aclb_control_message(struct aclb_table *table, unsigned int argc, char **argv,
			 struct aclb_refusal *refusal)
{
	struct aclb_assignment assignment = { .scope = ACLB_SCOPE_POOL };

	if (has(argc, argv, 1, "clean"))
		return clean(table, refusal);
	if (has(argc, argv, 3, "member") ||
	    (has(argc, argv, 4, "member") && !strcmp(argv[2], "wear")) ||
	    (has(argc, argv, 5, "member") && !strcmp(argv[2], "set")) ||
	    (has(argc, argv, 6, "member") && !strcmp(argv[2], "foreign")))
		return member_message(table, argc, argv, refusal);
	if (has(argc, argv, 3, "stream") && !strcmp(argv[2], "remove")) {
		assignment.scope = ACLB_SCOPE_STREAM;
		assignment.stream = argv[1];
		return aclb_control_assign(table, &assignment, refusal);
	}

	if (has(argc, argv, 5, "stream") && !strcmp(argv[2], "set")) {
		assignment.scope = ACLB_SCOPE_STREAM;
		assignment.stream = argv[1];
	} else if (!has(argc, argv, 3, "set")) {
		return aclb_refuse(refusal, -EINVAL,
				   "unknown message: expected set <key> <value>, member <index> {set <key> <value>|drain|activate|fail|wear <bytes>|foreign <iops> <bytes/s> <seconds>}, stream <name> {set <key> <value>|remove}, or clean");
	}
	assignment.key = argv[argc - 2];
	assignment.value = argv[argc - 1];
	return aclb_control_assign(table, &assignment, refusal);
}
