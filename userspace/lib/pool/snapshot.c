// SPDX-License-Identifier: GPL-2.0-only
/*
 * A pool may be suspended, reloaded or stopped between any two reads.  What could
 * not be read whole is left out, since a zero would look like a counter's reset.
 */

#include <dirent.h>

#include "format/layout.h"
#include "lib/device/device.h"
#include "running.h"
#include "snapshot.h"

const char *const member_state_names[NR_MEMBER_STATES] = {
	"active", "draining", "drained", "failed", "missing",
};

/* @lacking, if not NULL, gets a bit for each optional figure that is not there. */
static bool read_figures(const char *folder, const struct figure *table, size_t count,
			 u64 *figures, u64 *lacking)
{
	for (size_t i = 0; i < count; i++) {
		char *value __autofree = read_value("%s/%s", folder, table[i].key);

		if (!value && !table[i].optional)
			return false;
		if (!value && lacking)
			*lacking |= BIT_ULL(i);
		figures[i] = value ? strtoull(value, NULL, 10) : 0;
	}
	return true;
}

static void take_members(struct pool_snapshot *pool, const struct running *running)
{
	static const char state_letters[NR_MEMBER_STATES + 1] = "ADEF-";
	struct field letters = running_field(running, "members");

	pool->nr_members = min_t(size_t, strlen(letters.text), running->table.nr_members);
	for (unsigned int i = 0; i < pool->nr_members; i++) {
		const char *letter = strchr(state_letters, letters.text[i]);
		struct member_snapshot *member = &pool->members[i];
		char *folder __autofree = NULL;

		member->state = letter ? letter - state_letters : FAILED;
		member->device = running->table.members[i];
		if (!member->device)
			continue;
		member->path = device_path(member->device);
		folder = text_of("%s/members/%u", running->folder.text, i);
		member->measured = read_figures(folder, member_figures, NR_MEMBER_FIGURES,
						member->figures, &member->lacking);
	}
}

static void free_stream(struct stream_snapshot *stream)
{
	free(stream->name);
	free(stream->cgroup);
	free(stream->range);
	free(stream->volume);
	free(stream->regime);
}

static bool take_stream(struct stream_snapshot *stream, const struct running *pool,
			const char *name)
{
	char *folder __autofree = text_of("%s/streams/%s", pool->folder.text, name);
	bool whole;

	*stream = (struct stream_snapshot){
		.name = text_of("%s", name),
		.cgroup = read_value("%s/cgroup", folder),
		.range = read_value("%s/range", folder),
		.volume = read_value("%s/volume", folder) ?: text_of("%s", ""),
		.regime = read_value("%s/regime", folder),
		.named = is_operators_name(name),
		.dispersion = read_number("%s/dispersion", folder),
	};
	whole = stream->dispersion >= 0 && stream->cgroup && stream->range && stream->regime &&
		read_figures(folder, stream_figures, NR_STREAM_FIGURES, stream->figures, NULL);
	if (!whole)
		free_stream(stream);
	return whole;
}

static void take_streams(struct pool_snapshot *pool, const struct running *running)
{
	struct text_list names __cleanup(text_list_clear) =
		list_folder(alphasort, "%s/streams", running->folder.text);

	pool->streams = allocate(names.count * sizeof(*pool->streams));
	for (size_t i = 0; i < names.count; i++)
		pool->nr_streams += take_stream(pool->streams + pool->nr_streams, running,
						names.texts[i]);
}

static bool take_pool(struct pool_snapshot *pool, const char *name)
{
	struct running running __cleanup(running_close) = {};

	if (!running_find(&running, name))
		return false;
	pool->name = text_of("%s", name);
	pool->origin = running.table.origin ? device_path(running.table.origin) : NULL;
	pool->origin_bytes = running.table.sectors * ACLB_SECTOR_BYTES;
	pool->uuid = running_field(&running, "uuid");
	pool->state = running_field(&running, "state");
	pool->mode = running_field(&running, "mode");
	pool->suspended = running.mapping.suspended;
	for (size_t i = 0; i < NR_POOL_FIGURES; i++) {
		pool->figures[i] = running_number(&running, pool_figures[i].key);
		if (pool_figures[i].optional && !*running_field(&running, pool_figures[i].key).text)
			pool->lacking |= BIT_ULL(i);
	}

	pool->dirty_copies = running_setting_number(&running, "dirty_copies");
	pool->block_sectors = running_setting_number(&running, "block_kib") * 2;
	pool->page_ram_mib = key_read(&running, "page_ram_mib");
	take_members(pool, &running);
	pool->volumes = volume_snapshots_take(&running);
	take_streams(pool, &running);
	pool->verdicts = verdicts_read(pool->uuid.text);
	return true;
}

struct subject subject_called(const char *argument)
{
	struct running pool __cleanup(running_close) = {};
	struct volume volume;

	if (running_find(&pool, without_mapper(argument)))
		return (struct subject){ .pool = text_of("%s", pool.name) };
	if (!volume_find(&pool, &volume, argument))
		die("no pool called '%s' is running, and none has such a volume",
		    without_mapper(argument));
	return (struct subject){ text_of("%s", pool.name), text_of("%s", volume.name) };
}

void subject_free(struct subject *subject)
{
	free(subject->pool);
	free(subject->volume);
}

void snapshot_take(struct snapshot *snapshot, const char *name)
{
	struct text_list names __cleanup(text_list_clear) = {};

	*snapshot = (struct snapshot){ .taken = now() };
	if (name)
		text_list_add(&names, "%s", name);
	else
		names = running_names();
	snapshot->pools = allocate(names.count * sizeof(*snapshot->pools));
	for (size_t i = 0; i < names.count; i++)
		snapshot->nr_pools += take_pool(snapshot->pools + snapshot->nr_pools,
						names.texts[i]);
}

void snapshot_free(struct snapshot *snapshot)
{
	for (unsigned int i = 0; i < snapshot->nr_pools; i++) {
		struct pool_snapshot *pool = &snapshot->pools[i];

		for (unsigned int member = 0; member < pool->nr_members; member++)
			free(pool->members[member].path);
		for (unsigned int stream = 0; stream < pool->nr_streams; stream++)
			free_stream(&pool->streams[stream]);
		volume_snapshots_free(&pool->volumes);
		verdicts_free(&pool->verdicts);
		free(pool->streams);
		free(pool->origin);
		free(pool->page_ram_mib);
		free(pool->name);
	}
	free(snapshot->pools);
	*snapshot = (struct snapshot){};
}

/* False if it has no such volume. */
static bool narrow(struct pool_snapshot *pool, const char *volume)
{
	bool first = !strcmp(volume, ACLB_FIRST_NAME);
	unsigned int kept = 0;

	for (unsigned int i = 0; i < pool->nr_streams; i++) {
		struct stream_snapshot *stream = &pool->streams[i];

		if (!strcmp(stream->volume, volume) || (first && *stream->range))
			pool->streams[kept++] = *stream;
		else
			free_stream(stream);
	}
	pool->nr_streams = kept;
	pool->narrowed = true;
	return volume_snapshots_narrow(&pool->volumes, volume);
}

void snapshot_take_of(struct snapshot *snapshot, const struct subject *subject)
{
	snapshot_take(snapshot, subject->pool);
	if (!subject->volume || !snapshot->nr_pools || narrow(snapshot->pools, subject->volume))
		return;
	snapshot_free(snapshot);
	snapshot->taken = now();
}

static u64 member_growth(const struct member_snapshot *member, unsigned int block_sectors)
{
	u64 has = member->figures[MEMBER_SIZE_BYTES], fits;

	if (!member->measured || member->state != ACTIVE || !block_sectors)
		return 0;
	fits = (u64)aclb_slots_that_fit(block_sectors, device_sectors(member->device)) *
	       block_sectors * ACLB_SECTOR_BYTES;
	return fits > has ? fits - has : 0;
}

void snapshot_inspect(struct snapshot *snapshot)
{
	for_each_pool(pool, snapshot) {
		for (unsigned int i = 0; i < pool->nr_members; i++)
			pool->members[i].grown_bytes = member_growth(&pool->members[i],
								     pool->block_sectors);
		for_each_volume(volume, pool)
			volume_inspect(volume);
	}
}

bool pool_knows(const struct pool_snapshot *pool, enum pool_figure figure)
{
	return !(pool->lacking & BIT_ULL(figure));
}

bool member_knows(const struct member_snapshot *member, enum member_figure figure)
{
	return member->measured && !(member->lacking & BIT_ULL(figure));
}

bool member_lacks_checksums(const struct member_snapshot *member)
{
	return member->state < DRAINED && member_knows(member, MEMBER_CHECKSUMS) &&
	       !member->figures[MEMBER_CHECKSUMS];
}

bool pool_is_healthy(const struct pool_snapshot *pool)
{
	return !strcmp(pool->state.text, "ok");
}

bool pool_is_one_volume(const struct pool_snapshot *pool)
{
	return pool->origin && !pool->narrowed && pool->volumes.count <= 1;
}

static bool should_write_back(const struct pool_snapshot *pool)
{
	for_each_volume(volume, pool)
		if (volume->state == VOLUME_RUNNING && volume_is_writeback(volume))
			return true;
	return false;
}

bool pool_lacks_drives(const struct pool_snapshot *pool)
{
	u64 drives = members_in_state(pool, ACTIVE);

	if (pool_knows(pool, POOL_DRIVES))
		drives = min(drives, pool->figures[POOL_DRIVES]);
	return should_write_back(pool) && drives < pool->dirty_copies;
}

bool pool_writes_through(const struct pool_snapshot *pool)
{
	if (pool_knows(pool, POOL_WRITE_BACK))
		return should_write_back(pool) && !pool->figures[POOL_WRITE_BACK];
	return pool_lacks_drives(pool) || (should_write_back(pool) && pool->figures[POOL_CLEANING]);
}

unsigned int members_in_state(const struct pool_snapshot *pool, enum member_state state)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < pool->nr_members; i++)
		count += pool->members[i].state == state;
	return count;
}

static int by_stream_name(const void *name, const void *stream)
{
	return strcoll(name, ((const struct stream_snapshot *)stream)->name);
}

const struct stream_snapshot *stream_called(const struct pool_snapshot *pool, const char *name)
{
	return pool->nr_streams ? bsearch(name, pool->streams, pool->nr_streams,
					  sizeof(*pool->streams), by_stream_name) : NULL;
}
