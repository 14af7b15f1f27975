// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holding tenants to their objectives.  Each interval, a meter reads each tenant, its
 * sizer asks for a size, the master shares the pool out, and the partitions are set.
 * They are saved in the pool, so they hold while the daemon is away.
 */

#include <math.h>

#include "lib/pool/volumes.h"
#include "master.h"
#include "meter.h"
#include "phase_file.h"
#include "state_file.h"
#include "steer.h"

#define MIB	1048576.0

/* In the file: the config defined the stream, so it ends with the tenant. */
#define OWN_STREAM	"own_stream"

struct tenant {
	const struct tenant_conf *conf;
	char *key;		/* of its partition */
	double partition_mib;	/* negative if the pool has no such stream */
	bool steered;		/* it is there, and its partition is not the operator's */
	enum standing reported;
	struct meter meter;
	struct sizer sizer;
	struct bid bid;
};

struct tenants {
	bool unsaved;
	struct state_file file;
	size_t count;
	struct tenant list[];
};

#define for_each_tenant(tenants) \
	for (struct tenant *tenant = (tenants)->list; \
	     tenant < (tenants)->list + (tenants)->count; tenant++)

static char *key_of(const char *stream, const char *setting)
{
	return text_of("stream.%s.%s", stream, setting);
}

static const char *identity_of(const struct tenant_conf *conf)
{
	return conf->cgroup ?: conf->volume ?: conf->range;
}

static char *identity_key(const struct tenant_conf *conf)
{
	return key_of(conf->name, conf->cgroup ? "cgroup" : conf->volume ? "volume" : "range");
}

static struct tenant *find_tenant(struct tenants *tenants, const char *name)
{
	for_each_tenant(tenants)
		if (!strcmp(tenant->conf->name, name))
			return tenant;
	return NULL;
}

static void save(struct tenants *tenants, const struct steered *pool)
{
	struct json_object *file __cleanup(json_free) = made(json_object_new_object());

	for_each_tenant(tenants)
		put(phase_file_put(file, tenant->conf->name, &tenant->sizer), OWN_STREAM,
		    json_object_new_boolean(!!identity_of(tenant->conf)));
	tenants->unsaved = !state_file_write(&tenants->file, pool, file);
}

static void remove_stream(struct steered *pool, const char *name, const char *reason)
{
	char *quoted __autofree = mapping_quote(name);
	char *message __autofree = text_of("stream %s remove", quoted);

	steer_message(pool, message, reason);
}

/* Another tenant may be due what this one has had, and streams cannot overlap. */
static void make_way(struct tenant *tenant, struct steered *pool)
{
	const struct tenant_conf *conf = tenant->conf;
	char *key __autofree = identity_key(conf), *had __autofree = key_read(&pool->running, key);

	tenant->key = key_of(conf->name, "partition_mib");
	tenant->partition_mib = stream_number(pool, conf->name, "partition_mib");
	if (identity_of(conf) && had && strcmp(had, identity_of(conf)) != 0 &&
	    !steer_is_pinned(pool, key) && !steer_is_pinned(pool, tenant->key))
		remove_stream(pool, conf->name, "the config file defines it anew");
}

static void admit(struct tenant *tenant, struct steered *pool, json_object *file,
		  const struct volume_list *volumes)
{
	const struct tenant_conf *conf = tenant->conf;
	char *key __autofree = identity_key(conf);
	double mib = tenant->partition_mib;

	if (identity_of(conf))
		steer_set(pool, key, identity_of(conf), "the config file names this tenant");

	if (!identity_of(conf) && mib < 0)
		steer_log(pool, "tenant %s has no stream: it needs a cgroup or a range or a volume",
			  conf->name);
	if (conf->volume && !volume_called(volumes, conf->volume))
		steer_log(pool, "tenant %s waits for volume %s, which the pool lacks", conf->name,
			  conf->volume);
	tenant->sizer.card.objective = conf->objective;
	tenant->sizer.phases.list[0].bytes = fmax(mib, LEAST_MIB) * MIB;
	tenant->sizer.useful_bytes = fmax(mib, 0) * MIB;
	tenant->sizer.reason = "it has an objective";
	phase_file_get(file, conf->name, &tenant->sizer);
	tenant->bid.whole = mib * MIB >= sizer_wanted_bytes(&tenant->sizer);
	tenant->bid.granted_mib = (u64)fmax(mib, 0);
}

static void release_former_tenants(struct tenants *tenants, struct steered *pool, json_object *file)
{
	static const char reason[] = "it no longer has an objective";

	json_object_object_foreach(file, name, entry) {
		char *key __autofree = NULL;

		if (find_tenant(tenants, name) || stream_number(pool, name, "partition_mib") < 0)
			continue;
		key = key_of(name, "partition_mib");
		if (json_object_get_boolean(json_object_object_get(entry, OWN_STREAM)) &&
		    !steer_is_pinned(pool, key))
			remove_stream(pool, name, reason);
		else
			steer_set(pool, key, "0", reason);
	}
}

static void *begin(struct steered *pool)
{
	const struct conf *conf = pool->conf;
	struct tenants *tenants = allocate(sizeof(*tenants) +
					   conf->nr_tenants * sizeof(struct tenant));
	struct json_object *file __cleanup(json_free) = NULL;
	struct volume_list volumes __cleanup(volume_list_free) = volumes_of(&pool->running);

	tenants->file.kind = "phases";
	file = state_file_read(&tenants->file, pool);
	for (size_t i = 0; i < conf->nr_tenants; i++)
		if (!conf->tenants[i].pool || !strcmp(conf->tenants[i].pool, pool->running.name))
			tenants->list[tenants->count++].conf = &conf->tenants[i];
	release_former_tenants(tenants, pool, file);
	for_each_tenant(tenants)
		make_way(tenant, pool);
	for_each_tenant(tenants)
		admit(tenant, pool, file, &volumes);
	save(tenants, pool);
	return tenants;
}

static double capacity_mib(const struct steered *pool)
{
	const struct pool_snapshot *now = pool->interval.pool;
	double bytes = 0;

	for (unsigned int i = 0; i < now->nr_members; i++)
		if (now->members[i].state == ACTIVE)
			bytes += (double)now->members[i].figures[MEMBER_SIZE_BYTES];
	return fmax(floor(bytes * (1 - pool->options->reserve) / MIB), LEAST_MIB);
}

/* What is left of that after the partitions that are the operator's. */
static double room_mib(struct tenants *tenants, const struct steered *pool)
{
	const struct pool_snapshot *now = pool->interval.pool;
	double room = capacity_mib(pool);

	for (unsigned int i = 0; i < now->nr_streams; i++) {
		const struct tenant *tenant = find_tenant(tenants, now->streams[i].name);

		if (now->streams[i].named && !(tenant && tenant->steered))
			room -= fmax(stream_number(pool, now->streams[i].name, "partition_mib"), 0);
	}
	return fmax(room, 0);
}

static void ask(struct tenants *tenants, struct tenant *tenant, const struct steered *pool)
{
	struct sizer *sizer = &tenant->sizer;
	struct observation seen = { .capacity_bytes = capacity_mib(pool) * MIB };

	meter_read(&tenant->meter, pool, tenant->conf->name, &seen);
	tenants->unsaved |= sizer_step(sizer, &seen);
	tenant->bid.rank = sizer_is_unreachable(sizer) ? BID_HOPELESS :
			   score_card_is_silent(&sizer->card) ? BID_IDLE : BID_ACTIVE;
	tenant->bid.priority = tenant->conf->priority;
	tenant->bid.wanted_mib = (u64)fmax(ceil(sizer_wanted_bytes(sizer) / MIB), LEAST_MIB);
}

static void grant(struct tenant *tenant, struct steered *pool)
{
	const struct sizer *sizer = &tenant->sizer;
	char *value __autofree = text_of("%llu", tenant->bid.granted_mib);
	const char *reason = sizer->hopeless ? "no size would meet its objective" :
			     tenant->bid.whole ? sizer->reason : "that is what others leave";

	if (steer_set(pool, tenant->key, value, "%s (phase %u, wants %llu MiB)", reason,
		      sizer->phases.current, tenant->bid.wanted_mib))
		tenant->partition_mib = (double)tenant->bid.granted_mib;
}

static void share_out(struct tenants *tenants, struct steered *pool)
{
	struct bid **bids __autofree = allocate(tenants->count * sizeof(struct bid *));
	size_t count = 0;

	for_each_tenant(tenants)
		if (tenant->steered)
			bids[count++] = &tenant->bid;
	master_share(bids, count, (u64)room_mib(tenants, pool));

	/* Take before giving, so that the pool is never promised twice. */
	for_each_tenant(tenants)
		if (tenant->steered && (double)tenant->bid.granted_mib < tenant->partition_mib)
			grant(tenant, pool);
	for_each_tenant(tenants)
		if (tenant->steered && (double)tenant->bid.granted_mib > tenant->partition_mib)
			grant(tenant, pool);
}

static struct verdict judge(struct tenant *tenant, const struct steered *pool)
{
	const struct sizer *sizer = &tenant->sizer;
	struct verdict verdict = {
		.tenant = tenant->conf->name,
		.objective = tenant->conf->objective,
		.priority = tenant->conf->priority,
		.measured = sizer->card.active ? sizer->card.measured : -1,
		.phase = sizer->phases.current,
		.wanted_bytes = tenant->bid.wanted_mib * (u64)MIB,
		.standing = sizer_standing(sizer, tenant->partition_mib * MIB),
	};

	/* A tenant may well miss now and then, so only the way in and out of these is logged. */
	if (verdict.standing == tenant->reported || verdict.standing == STANDING_MISSED ||
	    verdict.standing == STANDING_IDLE)
		return verdict;
	steer_log(pool, "tenant %s %s", verdict.tenant,
		  verdict.standing == STANDING_MET ? "meets its objective" :
		  verdict.standing == STANDING_CROWDED ?
		  "misses its objective: there is too little room for all" :
		  "misses its objective: the whole pool would not be enough");
	tenant->reported = verdict.standing;
	return verdict;
}

static void publish(struct tenants *tenants, const struct steered *pool)
{
	struct verdicts verdicts = { .list = allocate(tenants->count * sizeof(struct verdict)) };

	for_each_tenant(tenants)
		if (tenant->partition_mib >= 0)
			verdicts.list[verdicts.count++] = judge(tenant, pool);
	if (!pool->dry_run)
		verdicts_publish(pool->uuid.text, &verdicts, pool->conf->interval);
	free(verdicts.list);
}

static void act(void *state, struct steered *pool)
{
	struct tenants *tenants = state;

	if (!tenants->count)
		return;
	for_each_tenant(tenants) {
		tenant->partition_mib = stream_number(pool, tenant->conf->name, "partition_mib");
		tenant->steered = tenant->partition_mib >= 0 && steer_is_free(pool, tenant->key);
		ask(tenants, tenant, pool);
	}
	share_out(tenants, pool);
	publish(tenants, pool);
	if (tenants->unsaved)
		save(tenants, pool);
}

static void end(void *state, struct steered *pool, bool there)
{
	struct tenants *tenants = state;

	(void)there;
	if (!pool->dry_run)
		verdicts_withdraw(pool->uuid.text);
	for_each_tenant(tenants) {
		meter_free(&tenant->meter);
		free(tenant->key);
	}
	free(tenants);
}

const struct duty tenants_duty = { .begin = begin, .act = act, .end = end };
