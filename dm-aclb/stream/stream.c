// SPDX-License-Identifier: GPL-2.0-only
/*
 * An I/O belongs to the named stream whose range or volume it starts in; or else to the
 * named stream with the longest path that contains its cgroup; or else to a stream for
 * that cgroup and volume alone; or, if there are too many, to "other".
 *
 * The answer for a cgroup and volume is kept in a binding: one word, read with no lock.
 * Bindings are only a cache, and are all dropped when the streams change.
 */

#include <linux/device-mapper.h>
#include <linux/hash.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "stream/stream.h"

#define BINDING_BITS	11
#define NR_BINDINGS	BIT(BINDING_BITS)
#define MAX_PROBES	8

struct aclb_range {
	sector_t first;
	sector_t last;
	struct aclb_stream *stream;
};

struct aclb_ranges {
	struct rcu_head rcu;
	unsigned int count;
	struct aclb_range range[];	/* sorted */
};

const char *aclb_regime_name(enum aclb_regime regime)
{
	static const char *const names[] = { "calm", "weak", "strong" };

	return names[regime];
}

static void drop_bindings(struct aclb_streams *streams)
{
	unsigned int i;

	for (i = 0; i < NR_BINDINGS; i++)
		WRITE_ONCE(streams->bindings[i], 0);
}

static void start_counting(struct aclb_streams *streams, struct aclb_stream *stream)
{
	struct aclb_stream_sample before;

	stream->last_active = jiffies;
	aclb_stream_sample(stream, true, &before);
	aclb_percpu_sum(&stream->inherited, &stream->counters->totals);
	memset(stream->regime_ns, 0, sizeof(stream->regime_ns));
	aclb_dispersion_init(&stream->dispersion, aclb_params(streams->config));
	stream->verdict = stream->dispersion.verdict;
	memset(&stream->prefetch, 0, sizeof(stream->prefetch));
	memset(&stream->worth, 0, sizeof(stream->worth));
}

static void set_kind(struct aclb_streams *streams, struct aclb_stream *stream,
		     enum aclb_stream_kind kind)
{
	lockdep_assert_held(&streams->lock);
	WRITE_ONCE(stream->kind, kind);
	if (streams->watcher)
		schedule_work(streams->watcher);
}

static void begin_stream(struct aclb_streams *streams, struct aclb_stream *stream,
			 enum aclb_stream_kind kind)
{
	set_kind(streams, stream, kind);
	start_counting(streams, stream);
	atomic_long_set(&stream->used_slots, 0);
}

static void end_stream(struct aclb_streams *streams, struct aclb_stream *stream)
{
	set_kind(streams, stream, ACLB_STREAM_UNUSED);
	stream->identity.partition_mib = 0;
	aclb_partition_resize(&stream->partition, 0, 0);
	WRITE_ONCE(stream->tag, stream->tag + BIT(ACLB_TAG_INDEX_BITS));
}

void aclb_stream_retire(struct aclb_streams *streams, struct aclb_stream *stream)
{
	end_stream(streams, stream);
	drop_bindings(streams);
}

void aclb_streams_forget_volume(struct aclb_streams *streams, u32 number)
{
	struct aclb_stream *stream;

	spin_lock(&streams->lock);
	aclb_for_each_stream(stream, streams)
		if (stream->kind == ACLB_STREAM_CGROUP && aclb_stream_volume(stream) == number)
			aclb_stream_retire(streams, stream);
	spin_unlock(&streams->lock);
}

void aclb_streams_restart(struct aclb_streams *streams, bool keep_slots)
{
	struct aclb_stream *stream;
	int cpu;

	for_each_possible_cpu(cpu)
		memset(per_cpu_ptr(streams->outcomes, cpu), 0, sizeof(struct aclb_outcomes));
	spin_lock(&streams->lock);
	aclb_for_each_stream(stream, streams) {
		aclb_partition_resize(&stream->partition, 0, 0);
		if (!keep_slots)
			atomic_long_set(&stream->used_slots, 0);
		if (stream->kind != ACLB_STREAM_UNUSED)
			start_counting(streams, stream);
	}
	spin_unlock(&streams->lock);
}

int aclb_streams_create(struct aclb_streams *streams)
{
	unsigned int i;

	spin_lock_init(&streams->lock);
	streams->entries = kvcalloc(ACLB_NR_STREAMS, sizeof(*streams->entries), GFP_KERNEL);
	streams->bindings = kvcalloc(NR_BINDINGS, sizeof(u64), GFP_KERNEL);
	streams->outcomes = alloc_percpu(struct aclb_outcomes);
	if (!streams->entries || !streams->bindings || !streams->outcomes)
		return -ENOMEM;

	for (i = 0; i < ACLB_NR_STREAMS; i++) {
		streams->entries[i].tag = i;
		streams->entries[i].counters = alloc_percpu(struct aclb_stream_counters);
		if (!streams->entries[i].counters)
			return -ENOMEM;
	}
	strscpy(streams->entries[0].identity.name, ACLB_OTHER_NAME, ACLB_NAME_BYTES);
	streams->entries[0].kind = ACLB_STREAM_OTHER;
	return 0;
}

void aclb_streams_destroy(struct aclb_streams *streams)
{
	unsigned int i;

	for (i = 0; streams->entries && i < ACLB_NR_STREAMS; i++) {
		free_percpu(streams->entries[i].counters);
		kfree(streams->entries[i].partition.misses);
	}
	kfree(rcu_dereference_protected(streams->ranges, true));
	free_percpu(streams->outcomes);
	kvfree(streams->bindings);
	kvfree(streams->entries);
}

static int compare_ranges(const void *a, const void *b)
{
	const struct aclb_range *x = a, *y = b;

	return x->first < y->first ? -1 : 1;
}

/*
 * The stream of the tenant @name, or else the first that is no tenant's.  Only
 * aclb_streams_configure() changes the answer.
 */
static struct aclb_stream *stream_for(struct aclb_streams *streams, const char *name)
{
	struct aclb_stream *stream, *spare = NULL;

	for (stream = &streams->entries[ACLB_MAX_TENANTS]; stream > streams->entries; stream--) {
		if (READ_ONCE(stream->kind) != ACLB_STREAM_TENANT)
			spare = stream;
		else if (!strcmp(stream->identity.name, name))
			return stream;
	}
	return spare;
}

static struct aclb_stream *adopt_tenant(struct aclb_streams *streams,
					const struct aclb_tenant *tenant, u32 slots, u32 pool_slots)
{
	struct aclb_stream *stream = stream_for(streams, tenant->name);

	if (tenant->partition_mib)
		aclb_partition_prepare(&stream->partition);
	spin_lock(&streams->lock);
	if (stream->kind != ACLB_STREAM_TENANT) {
		end_stream(streams, stream);
		begin_stream(streams, stream, ACLB_STREAM_TENANT);
	}
	stream->identity = *tenant;
	aclb_partition_resize(&stream->partition, slots, pool_slots);
	spin_unlock(&streams->lock);
	return stream;
}

void aclb_streams_configure(struct aclb_streams *streams, unsigned int block_shift, u32 pool_slots,
			    int (*number_of)(struct aclb_streams *streams, const char *name))
{
	const struct aclb_tenant *tenant, *tenants = streams->config->tenants;
	struct aclb_stream *stream;
	struct aclb_ranges *ranges;
	u64 partitioned = 0;

	spin_lock(&streams->lock);
	aclb_for_each_stream(stream, streams)
		if (stream->kind == ACLB_STREAM_TENANT &&
		    aclb_config_find_tenant(streams->config, stream->identity.name) < 0)
			end_stream(streams, stream);
	spin_unlock(&streams->lock);

	/* The settings have changed already, so this must not fail. */
	ranges = kzalloc(struct_size(ranges, range, ACLB_MAX_TENANTS), GFP_NOIO | __GFP_NOFAIL);
	for (tenant = tenants; tenant < tenants + ACLB_MAX_TENANTS; tenant++) {
		u64 slots = to_sector((u64)tenant->partition_mib * SZ_1M) >> block_shift;
		int volume = *tenant->volume ? number_of(streams, tenant->volume) : -1;

		if (!*tenant->name)
			continue;
		stream = adopt_tenant(streams, tenant, min_t(u64, slots, pool_slots), pool_slots);
		partitioned += stream->partition.slots;
		if (aclb_tenant_is_range(tenant) && streams->config->sectors)
			ranges->range[ranges->count++] = (struct aclb_range){
				tenant->first_sector, tenant->last_sector, stream
			};
		else if (volume >= 0)
			ranges->range[ranges->count++] = (struct aclb_range){
				aclb_volume_base(volume), aclb_volume_base(volume + 1) - 1, stream
			};
	}
	sort(ranges->range, ranges->count, sizeof(*ranges->range), compare_ranges, NULL);

	spin_lock(&streams->lock);
	WRITE_ONCE(streams->partitioned_slots, partitioned);
	drop_bindings(streams);
	ranges = rcu_replace_pointer(streams->ranges, ranges, lockdep_is_held(&streams->lock));
	spin_unlock(&streams->lock);
	if (ranges)
		kfree_rcu(ranges, rcu);
}

static struct aclb_stream *find_range(struct aclb_streams *streams, sector_t sector)
{
	const struct aclb_ranges *ranges = rcu_dereference(streams->ranges);
	unsigned int low = 0, high = ranges->count;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (sector < ranges->range[middle].first)
			high = middle;
		else if (sector > ranges->range[middle].last)
			low = middle + 1;
		else
			return ranges->range[middle].stream;
	}
	return NULL;
}

struct aclb_stream *aclb_stream_of_address(struct aclb_streams *streams, sector_t address)
{
	struct aclb_stream *stream;

	rcu_read_lock();
	stream = find_range(streams, address);
	rcu_read_unlock();
	return stream;
}

/* The length of @subtree if @path is in it, otherwise 0. */
static size_t contains(const char *subtree, const char *path)
{
	size_t length = strlen(subtree);

	if (strncmp(subtree, path, length))
		return 0;
	return length == 1 || !path[length] || path[length] == '/' ? length : 0;
}

static struct aclb_stream *resolve(struct aclb_streams *streams, struct cgroup *cgroup, u64 key)
{
	struct aclb_stream *named = NULL, *own = NULL, *unused = NULL;
	size_t longest = 0, length;
	unsigned int i;

	cgroup_path(cgroup, streams->path, sizeof(streams->path));
	for (i = 1; i < ACLB_NR_STREAMS; i++) {
		struct aclb_stream *stream = &streams->entries[i];

		if (stream->kind == ACLB_STREAM_UNUSED) {
			/* Named streams are numbered from the other end. */
			unused = stream;
		} else if (stream->kind == ACLB_STREAM_CGROUP) {
			if (stream->key == key)
				own = stream;
		} else {
			length = contains(stream->identity.cgroup, streams->path);
			if (length > longest) {
				longest = length;
				named = stream;
			}
		}
	}
	if (named || own || !unused)
		return named ?: own ?: &streams->entries[0];

	unused->key = key;
	length = scnprintf(unused->identity.name, ACLB_NAME_BYTES, ACLB_CGROUP_PREFIX "%llu",
			   cgroup_id(cgroup));
	if (aclb_stream_volume(unused))
		scnprintf(unused->identity.name + length, ACLB_NAME_BYTES - length, "@%u",
			  aclb_stream_volume(unused));
	strscpy(unused->identity.cgroup, streams->path, ACLB_PATH_BYTES);
	begin_stream(streams, unused, ACLB_STREAM_CGROUP);
	return unused;
}

static u64 *binding_at(struct aclb_streams *streams, u64 key, unsigned int probe)
{
	return &streams->bindings[(hash_64(key, BINDING_BITS) + probe) % NR_BINDINGS];
}

static noinline struct aclb_stream *bind_cgroup(struct aclb_streams *streams, struct cgroup *cgroup,
						u64 key)
{
	struct aclb_stream *stream;
	unsigned int probe = 0;

	spin_lock(&streams->lock);
	stream = resolve(streams, cgroup, key);
	while (probe < MAX_PROBES && *binding_at(streams, key, probe))
		probe++;
	/* It has filled up with cgroups that are long gone. */
	if (probe == MAX_PROBES) {
		drop_bindings(streams);
		probe = 0;
	}
	WRITE_ONCE(*binding_at(streams, key, probe),
		   key << ACLB_TAG_INDEX_BITS | ACLB_TAG_INDEX(stream->tag));
	spin_unlock(&streams->lock);
	return stream;
}

static struct aclb_stream *find_cgroup(struct aclb_streams *streams, struct cgroup *cgroup,
				       u32 volume)
{
	u64 key = cgroup_id(cgroup) * ACLB_MAX_VOLUMES + volume;
	unsigned int probe;

	for (probe = 0; probe < MAX_PROBES; probe++) {
		u64 binding = READ_ONCE(*binding_at(streams, key, probe));

		if (binding >> ACLB_TAG_INDEX_BITS == key)
			return &streams->entries[ACLB_TAG_INDEX(binding)];
	}
	return bind_cgroup(streams, cgroup, key);
}

struct aclb_stream *aclb_stream_account(struct aclb_streams *streams, struct bio *bio,
					struct cgroup *cgroup, sector_t address,
					aclb_block_t block, unsigned int sectors, bool fresh)
{
	struct aclb_stream_counters *own;
	struct aclb_stream *stream;

	stream = find_range(streams, address) ?:
		 find_cgroup(streams, cgroup, aclb_address_volume(address));
	own = get_cpu_ptr(stream->counters);
	if (fresh) {
		own->totals.requests++;
		own->totals.writes += bio_data_dir(bio) == WRITE;
		own->totals.sequential += address == own->next_sector;
	}
	own->totals.bytes += to_bytes(sectors);
	own->next_sector = address + sectors;
	if (READ_ONCE(aclb_params(streams->config)->burst.aspect_working_set))
		aclb_sketch_add(&own->blocks, from_block(block));
	put_cpu_ptr(stream->counters);
	if (unlikely(!READ_ONCE(stream->needs_sample)))
		WRITE_ONCE(stream->needs_sample, true);
	return stream;
}
