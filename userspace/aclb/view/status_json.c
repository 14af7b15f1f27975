// SPDX-License-Identifier: GPL-2.0-only
/* aclb status --json.  Every key is always there; what is unknown is null. */

#include "benefit.h"
#include "diagnosis.h"
#include "hazards.h"
#include "status_json.h"

static void put_seconds(json_object *object, const char *key, double seconds)
{
	put_number(object, key, seconds > 0 ? (u64)seconds : 0, seconds >= 0);
}

static void put_member(json_object *object, const struct member_snapshot *member,
		       unsigned int index)
{
	put_number(object, "index", index, true);
	put_text(object, "device", member->path);
	put_text(object, "state", member_state_names[member->state]);
	for (size_t i = 0; i < NR_MEMBER_FIGURES; i++)
		put_number(object, member_figures[i].key, member->figures[i],
			   member_knows(member, i));
	put_number(object, "grown_bytes", member->grown_bytes, member->measured);
	put_seconds(object, "life_seconds", member_life(member));
}

static void put_volume(json_object *object, const struct volume_snapshot *volume)
{
	char *device __autofree = volume->device_name ? text_of(MAPPER "%s", volume->device_name) :
							NULL;

	put_text(object, "name", volume->name);
	put_text(object, "uuid", volume->uuid.text);
	put_text(object, "state", volume_state_names[volume->state]);
	put_text(object, "health", volume->health.text);
	put_text(object, "mode", volume->mode.text);
	put(object, "in_place", made(json_object_new_boolean(volume->in_place)));
	put_text(object, "device", device);
	put_text(object, "origin", volume->origin_path);
	put_number(object, "sector_size", volume->sector_bytes, volume->sector_bytes);
	for (size_t i = 0; i < NR_VOLUME_FIGURES; i++)
		put_number(object, volume_figures[i].key, volume->figures[i],
			   volume_knows(volume, i));
}

static void put_stream(json_object *object, const struct stream_snapshot *stream)
{
	char *dispersion __autofree = text_of("%.3f", stream->dispersion);

	put_text(object, "name", stream->name);
	put_text(object, "cgroup", stream->cgroup);
	put_text(object, "range", stream->range);
	put_text(object, "volume", stream->volume);
	put_text(object, "regime", stream->regime);
	put(object, "dispersion", made(json_object_new_double_s(stream->dispersion, dispersion)));
	for (size_t i = 0; i < NR_STREAM_FIGURES; i++)
		put_number(object, stream_figures[i].key, stream->figures[i], true);
}

static void put_tenant(json_object *object, const struct pool_snapshot *pool,
		       const struct verdict *verdict)
{
	const struct stream_snapshot *stream = stream_called(pool, verdict->tenant);

	put_verdict(object, verdict);
	put_number(object, "partition_bytes",
		   stream ? stream->figures[STREAM_PARTITION_MIB] << 20 : 0, stream);
}

void put_problems(json_object *array, const struct pool_snapshot *pool)
{
	struct hazards hazards = hazards_of_pool(pool);
	struct problems problems __cleanup(problems_free) = diagnose(pool);

	hazards_describe(&hazards, pool->name, &problems);
	for (unsigned int i = 0; i < problems.count; i++) {
		json_object *problem = append_object(array);

		put_text(problem, "what", problems.list[i].what);
		put_text(problem, "advice", problems.list[i].advice);
	}
}

static void put_pool(json_object *object, const struct pool_snapshot *pool)
{
	json_object *array;

	put_text(object, "name", pool->name);
	put_text(object, "uuid", pool->uuid.text);
	put_text(object, "state", pool->state.text);
	put(object, "suspended", made(json_object_new_boolean(pool->suspended)));
	put_text(object, "mode", pool->mode.text);
	put_number(object, "dirty_copies", pool->dirty_copies, pool->dirty_copies);
	put_text(object, "page_ram_mib", pool->page_ram_mib);
	put_text(object, "origin", pool->origin);
	put_number(object, "origin_bytes", pool->origin_bytes, pool->origin);
	for (size_t i = 0; i < NR_POOL_FIGURES; i++)
		put_number(object, pool_figures[i].key, pool->figures[i], pool_knows(pool, i));
	put_seconds(object, "saved_seconds", benefit_so_far(pool).saved);
	put_problems(put_array(object, "problems"), pool);

	array = put_array(object, "volumes");
	for_each_volume(volume, pool)
		put_volume(append_object(array), volume);
	array = put_array(object, "members");
	for (unsigned int i = 0; i < pool->nr_members; i++)
		put_member(append_object(array), &pool->members[i], i);
	array = put_array(object, "streams");
	for (unsigned int i = 0; i < pool->nr_streams; i++)
		put_stream(append_object(array), &pool->streams[i]);
	array = put_array(object, "tenants");
	for (size_t i = 0; i < pool->verdicts.count; i++)
		if (pool_shows_tenant(pool, &pool->verdicts.list[i]))
			put_tenant(append_object(array), pool, &pool->verdicts.list[i]);
}

void print_status_json(const struct snapshot *snapshot)
{
	json_object *root = made(json_object_new_object()), *pools = put_array(root, "pools");

	for (unsigned int i = 0; i < snapshot->nr_pools; i++)
		put_pool(append_object(pools), &snapshot->pools[i]);
	print_json(root);
}
