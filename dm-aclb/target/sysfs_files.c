// SPDX-License-Identifier: GPL-2.0-only
/* One value a file.  A refused value's cause goes to the kernel log. */

#include <linux/ctype.h>
#include <linux/slab.h>

#include "background/member_sampler.h"
#include "policy/wear.h"
#include "target/target.h"

/* @id is a setting's index in its table, a count's offset, or one of the enums below. */
struct aclb_file {
	struct kobj_attribute attr;
	unsigned int id;
};

#define READ_ONLY(name, show, id)	{ __ATTR(name, 0444, show, NULL), id }

static struct aclb_node *node_of(struct kobject *kobj)
{
	return container_of(kobj, struct aclb_node, kobj);
}

static unsigned int id_of(struct kobj_attribute *attr)
{
	return container_of(attr, struct aclb_file, attr)->id;
}

/* Not strim(), which would also take the last byte of some UTF-8 characters. */
static char *trim(char *text)
{
	size_t length = strlen(text);

	while (length && isascii(text[length - 1]) && isspace(text[length - 1]))
		text[--length] = '\0';
	return skip_spaces(text);
}

static ssize_t store(struct aclb_node *node, struct aclb_assignment *assignment,
		     struct kobj_attribute *attr, const char *buf, size_t count)
{
	/* A suspend waits for this handler, with the device's I/O blocked. */
	char *value = kstrndup(buf, count, GFP_NOIO);
	struct aclb_refusal refusal;
	int r;

	if (!value)
		return -ENOMEM;
	assignment->key = attr->attr.name;
	if (strlen(value) == count) {
		assignment->value = trim(value);
		if (node->volume)
			r = aclb_volume_control_set_mode(node->volume, assignment->value, &refusal);
		else
			r = aclb_control_assign(node->pool, assignment, &refusal);
	} else {
		r = aclb_refuse(&refusal, -EINVAL, "the value for %s has a zero byte",
				attr->attr.name);
	}
	kfree(value);
	if (r)
		DMERR("%s: %s", dm_device_name(node->volume ? node->volume->md : node->pool->md),
		      refusal.text);
	return r ?: count;
}

static ssize_t show_setting(const struct aclb_setting *setting, void *values, char *buf)
{
	char text[ACLB_VALUE_BYTES];

	aclb_setting_format(setting, READ_ONCE(*aclb_setting_field(setting, values)), text);
	return sysfs_emit(buf, "%s\n", text);
}

static ssize_t pool_setting_show(struct kobject *kobj, struct kobj_attribute *attr,
				 char *buf)
{
	return show_setting(&aclb_pool_settings[id_of(attr)],
			    &node_of(kobj)->pool->config->values, buf);
}

static ssize_t pool_setting_store(struct kobject *kobj, struct kobj_attribute *attr,
				  const char *buf, size_t count)
{
	struct aclb_assignment assignment = { .scope = ACLB_SCOPE_POOL };

	return store(node_of(kobj), &assignment, attr, buf, count);
}

static ssize_t member_setting_show(struct kobject *kobj, struct kobj_attribute *attr,
				   char *buf)
{
	struct aclb_node *node = node_of(kobj);

	return show_setting(&aclb_member_settings[id_of(attr)],
			    &node->pool->config->members[node->id].values, buf);
}

static ssize_t member_setting_store(struct kobject *kobj, struct kobj_attribute *attr,
				    const char *buf, size_t count)
{
	struct aclb_assignment assignment = {
		.scope = ACLB_SCOPE_MEMBER, .member = node_of(kobj)->id,
	};

	return store(node_of(kobj), &assignment, attr, buf, count);
}

static ssize_t latencies_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	atomic_long_t *latencies = node_of(kobj)->pool->cache.members.latencies;
	int used = 0, i;

	for (i = 0; i < ACLB_LATENCY_CLASSES; i++)
		used += sysfs_emit_at(buf, used, "%lu%c",
				      atomic_long_read(&latencies[i]),
				      i + 1 < ACLB_LATENCY_CLASSES ? ' ' : '\n');
	return used;
}

static struct aclb_file pool_files[] = {
	READ_ONLY(member_latencies, latencies_show, 0),
};

static ssize_t mode_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n",
			  aclb_mode_name(READ_ONCE(node_of(kobj)->volume->entry->info.mode)));
}

static struct kobj_attribute volume_mode = __ATTR(mode, 0644, mode_show, pool_setting_store);

enum member_file {
	DEVICE, DRIVE, STATE, SIZE_BYTES, USED_BYTES, HELD_BYTES, READS, WRITES, READ_BYTES,
	WRITTEN_BYTES, READ_ERRORS, WRITE_ERRORS, BAD_PLACES, PLACED, IN_FLIGHT, LATENCY_US, IOPS,
	ESTIMATED_IOPS, FOREIGN_IOPS, FOREIGN_BANDWIDTH, WEAR_BYTES, ENDURANCE_BYTES, SILENT,
	CHECKSUMS, CHECKSUM_ERRORS, DAILY_WRITE_BYTES, DAILY_WEAR_BYTES, DAILY_BUDGET_BYTES,
	SLACK_BYTES,
};

static u64 member_figure(struct aclb_pool *pool, const struct aclb_member *member,
			 const struct aclb_member_counters *sum, enum member_file file)
{
	const struct aclb_member_budget *budget = &pool->sampler->budget.members[member->id];
	const struct aclb_spending *spent = &budget->spending;
	u64 block_bytes = to_bytes(member->geometry.block_sectors);
	u64 size_bytes = member->geometry.slots * block_bytes;
	const u64 figures[] = {
		[DRIVE] = member->drive,
		[SIZE_BYTES] = size_bytes,
		[USED_BYTES] = aclb_member_data_slots(member) * block_bytes,
		[SLACK_BYTES] = aclb_clock_slack(&member->slots->clock) * block_bytes,
		[HELD_BYTES] = aclb_member_claimed_slots(member) * block_bytes,
		[READS] = sum->completed[READ],
		[WRITES] = sum->completed[WRITE],
		[READ_BYTES] = sum->bytes[READ],
		[WRITTEN_BYTES] = sum->bytes[WRITE],
		[READ_ERRORS] = atomic_read(&member->errors.reads),
		[WRITE_ERRORS] = atomic_read(&member->errors.writes),
		[CHECKSUMS] = aclb_member_has_annex(member),
		[CHECKSUM_ERRORS] = atomic_long_read(&member->errors.mismatches),
		[BAD_PLACES] = aclb_errors_bad_slots(&member->errors),
		[SILENT] = test_bit(member->id, &member->set->silent),
		[PLACED] = sum->placed,
		[IN_FLIGHT] = aclb_in_flight(sum),
		[LATENCY_US] = READ_ONCE(member->latency_ns) / NSEC_PER_USEC,
		[IOPS] = READ_ONCE(member->load.milli_iops) / ACLB_MILLI,
		[ESTIMATED_IOPS] = READ_ONCE(member->load.capacity_iops),
		[FOREIGN_IOPS] = aclb_member_foreign(member).iops,
		[FOREIGN_BANDWIDTH] = aclb_member_foreign(member).bytes_per_sec,
		[WEAR_BYTES] = READ_ONCE(member->earlier_wear_bytes) + sum->wear_bytes,
		[ENDURANCE_BYTES] = aclb_endurance_bytes(member->params, size_bytes),
		[DAILY_WRITE_BYTES] = aclb_spending_daily(spent, READ_ONCE(spent->bytes)),
		[DAILY_WEAR_BYTES] = aclb_spending_daily(spent, READ_ONCE(spent->wear_bytes)),
		[DAILY_BUDGET_BYTES] = READ_ONCE(budget->allowance.daily_bytes),
	};

	return figures[file];
}

static ssize_t show_member(struct aclb_pool *pool, const struct aclb_member *member,
			   struct kobj_attribute *attr, char *buf)
{
	struct aclb_member_counters sum;

	if (id_of(attr) == DEVICE)
		return sysfs_emit(buf, "%s\n", aclb_member_name(member));
	if (id_of(attr) == STATE)
		return sysfs_emit(buf, "%s\n", aclb_status_of_member(member));
	aclb_percpu_sum(&sum, member->counters);
	return sysfs_emit(buf, "%llu\n", member_figure(pool, member, &sum, id_of(attr)));
}

static ssize_t member_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	struct aclb_pool *pool = node_of(kobj)->pool;
	const struct aclb_member *member;
	ssize_t r;

	mutex_lock(&pool->config_lock);
	member = aclb_listed(pool->table, node_of(kobj)->id);
	r = member ? show_member(pool, member, attr, buf) : -ENODEV;
	mutex_unlock(&pool->config_lock);
	return r;
}

static struct aclb_file member_files[] = {
	READ_ONLY(device, member_show, DEVICE),
	READ_ONLY(drive, member_show, DRIVE),
	READ_ONLY(state, member_show, STATE),
	READ_ONLY(silent, member_show, SILENT),
	READ_ONLY(size_bytes, member_show, SIZE_BYTES),
	READ_ONLY(used_bytes, member_show, USED_BYTES),
	READ_ONLY(held_bytes, member_show, HELD_BYTES),
	READ_ONLY(reads, member_show, READS),
	READ_ONLY(writes, member_show, WRITES),
	READ_ONLY(read_bytes, member_show, READ_BYTES),
	READ_ONLY(written_bytes, member_show, WRITTEN_BYTES),
	READ_ONLY(read_errors, member_show, READ_ERRORS),
	READ_ONLY(write_errors, member_show, WRITE_ERRORS),
	READ_ONLY(checksums, member_show, CHECKSUMS),
	READ_ONLY(checksum_errors, member_show, CHECKSUM_ERRORS),
	READ_ONLY(bad_places, member_show, BAD_PLACES),
	READ_ONLY(placed, member_show, PLACED),
	READ_ONLY(in_flight, member_show, IN_FLIGHT),
	READ_ONLY(latency_us, member_show, LATENCY_US),
	READ_ONLY(iops, member_show, IOPS),
	READ_ONLY(estimated_iops, member_show, ESTIMATED_IOPS),
	READ_ONLY(foreign_iops, member_show, FOREIGN_IOPS),
	READ_ONLY(foreign_bandwidth, member_show, FOREIGN_BANDWIDTH),
	READ_ONLY(wear_bytes, member_show, WEAR_BYTES),
	READ_ONLY(endurance_bytes, member_show, ENDURANCE_BYTES),
	READ_ONLY(daily_write_bytes, member_show, DAILY_WRITE_BYTES),
	READ_ONLY(daily_wear_bytes, member_show, DAILY_WEAR_BYTES),
	READ_ONLY(daily_budget_bytes, member_show, DAILY_BUDGET_BYTES),
	READ_ONLY(slack_bytes, member_show, SLACK_BYTES),
};

static ssize_t class_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	struct aclb_node *node = node_of(kobj);
	struct aclb_request_counters sum;

	aclb_percpu_sum(&sum, node->pool->cache.requests->counters);
	return sysfs_emit(buf, "%llu\n", *(u64 *)((void *)&sum.classes[node->id] + id_of(attr)));
}

static ssize_t extents_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	struct aclb_pool *pool = node_of(kobj)->pool;

	return sysfs_emit(buf, "%u\n",
			  aclb_requests_extents(pool->cache.requests, aclb_params(pool->config),
						node_of(kobj)->id));
}

#define CLASS_COUNT(name) READ_ONLY(name, class_show, offsetof(struct aclb_class_counts, name))

static struct aclb_file class_files[] = {
	READ_ONLY(extents, extents_show, 0),
	CLASS_COUNT(requests),
	CLASS_COUNT(bytes),
	CLASS_COUNT(promoted_blocks),
	CLASS_COUNT(bypassed_blocks),
	CLASS_COUNT(demoted_blocks),
};

/* The first three are the regimes, for the time spent in each. */
enum stream_file {
	CGROUP = ACLB_NR_REGIMES, RANGE, VOLUME, DISPERSION, REGIME, STREAM_USED_BYTES,
	PARTITION_MIB, MISS_CURVE, READ_HIT_US, READ_MISS_US,
	PREFETCHED_BLOCKS, PREFETCH_HITS, READ_HITS, READ_MISSES, WRITE_HITS, WRITE_MISSES,
};

static u64 stream_figure(struct aclb_stream *stream, const struct aclb_stream_totals *now,
			 u32 block_bytes, unsigned int file)
{
	const struct aclb_stream_totals *was = &stream->inherited;
	const u64 figures[] = {
		[ACLB_CALM] = stream->regime_ns[ACLB_CALM] / NSEC_PER_MSEC,
		[ACLB_WEAK] = stream->regime_ns[ACLB_WEAK] / NSEC_PER_MSEC,
		[ACLB_STRONG] = stream->regime_ns[ACLB_STRONG] / NSEC_PER_MSEC,
		[STREAM_USED_BYTES] = max(atomic_long_read(&stream->used_slots), 0L) * block_bytes,
		[PARTITION_MIB] = stream->identity.partition_mib,
		[READ_HIT_US] = (now->read_ns[true] - was->read_ns[true]) / NSEC_PER_USEC,
		[READ_MISS_US] = (now->read_ns[false] - was->read_ns[false]) / NSEC_PER_USEC,
		[PREFETCHED_BLOCKS] = READ_ONCE(stream->prefetch.blocks),
		[PREFETCH_HITS] = READ_ONCE(stream->prefetch.hits),
		[READ_HITS] = now->outcomes.hits[READ] - was->outcomes.hits[READ],
		[READ_MISSES] = now->outcomes.misses[READ] - was->outcomes.misses[READ],
		[WRITE_HITS] = now->outcomes.hits[WRITE] - was->outcomes.hits[WRITE],
		[WRITE_MISSES] = now->outcomes.misses[WRITE] - was->outcomes.misses[WRITE],
	};

	return figures[file];
}

static const char *volume_name(struct aclb_pool *pool, const struct aclb_stream *stream)
{
	const struct aclb_entry *entry = pool->directory->entries[aclb_stream_volume(stream)];

	if (stream->kind != ACLB_STREAM_CGROUP)
		return stream->identity.volume;
	return entry ? entry->info.name : "";
}

static ssize_t show_stream(struct aclb_pool *pool, struct aclb_stream *stream, unsigned int file,
			   char *buf)
{
	const struct aclb_tenant *identity = &stream->identity;
	u32 block_bytes = to_bytes(pool->cache.block_sectors);
	struct aclb_stream_totals sum;

	lockdep_assert_held(&pool->cache.streams.lock);
	switch (file) {
	case CGROUP:
		return sysfs_emit(buf, "%s\n", identity->cgroup);
	case RANGE:
		if (stream->kind != ACLB_STREAM_TENANT || !aclb_tenant_is_range(identity))
			return sysfs_emit(buf, "\n");
		return sysfs_emit(buf, "%llu-%llu\n", identity->first_sector,
				  identity->last_sector);
	case VOLUME:
		return sysfs_emit(buf, "%s\n", volume_name(pool, stream));
	case DISPERSION:
		return sysfs_emit(buf, "%u.%03u\n", stream->verdict.index / ACLB_MILLI,
				  stream->verdict.index % ACLB_MILLI);
	case REGIME:
		return sysfs_emit(buf, "%s\n", aclb_regime_name(stream->verdict.regime));
	case MISS_CURVE:
		return aclb_partition_show_curve(&stream->partition, block_bytes, buf);
	default:
		aclb_percpu_sum(&sum, &stream->counters->totals);
		return sysfs_emit(buf, "%llu\n", stream_figure(stream, &sum, block_bytes, file));
	}
}

static ssize_t stream_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	struct aclb_node *node = node_of(kobj);
	struct aclb_streams *streams = &node->pool->cache.streams;
	struct aclb_stream *stream = &streams->entries[ACLB_TAG_INDEX(node->id)];
	ssize_t r = -ENODEV;

	mutex_lock(&node->pool->config_lock);
	spin_lock(&streams->lock);
	if (stream->tag == node->id)
		r = show_stream(node->pool, stream, id_of(attr), buf);
	spin_unlock(&streams->lock);
	mutex_unlock(&node->pool->config_lock);
	return r;
}

static ssize_t stream_store(struct kobject *kobj, struct kobj_attribute *attr,
			    const char *buf, size_t count)
{
	struct aclb_assignment assignment = {
		.scope = ACLB_SCOPE_STREAM, .stream = kobject_name(kobj),
	};

	return store(node_of(kobj), &assignment, attr, buf, count);
}

static struct aclb_file stream_files[] = {
	{ __ATTR(cgroup, 0644, stream_show, stream_store), CGROUP },
	{ __ATTR(range, 0644, stream_show, stream_store), RANGE },
	{ __ATTR(volume, 0644, stream_show, stream_store), VOLUME },
	{ __ATTR(partition_mib, 0644, stream_show, stream_store), PARTITION_MIB },
	READ_ONLY(miss_curve, stream_show, MISS_CURVE),
	READ_ONLY(read_hit_us, stream_show, READ_HIT_US),
	READ_ONLY(read_miss_us, stream_show, READ_MISS_US),
	READ_ONLY(dispersion, stream_show, DISPERSION),
	READ_ONLY(regime, stream_show, REGIME),
	READ_ONLY(used_bytes, stream_show, STREAM_USED_BYTES),
	READ_ONLY(prefetched_blocks, stream_show, PREFETCHED_BLOCKS),
	READ_ONLY(prefetch_hits, stream_show, PREFETCH_HITS),
	READ_ONLY(read_hits, stream_show, READ_HITS),
	READ_ONLY(read_misses, stream_show, READ_MISSES),
	READ_ONLY(write_hits, stream_show, WRITE_HITS),
	READ_ONLY(write_misses, stream_show, WRITE_MISSES),
	READ_ONLY(calm_ms, stream_show, ACLB_CALM),
	READ_ONLY(weak_ms, stream_show, ACLB_WEAK),
	READ_ONLY(strong_ms, stream_show, ACLB_STRONG),
};

/* Filled in from the tables of settings. */
static struct aclb_file pool_setting_files[ACLB_NR_POOL_SETTINGS];
static struct aclb_file member_setting_files[ACLB_NR_MEMBER_SETTINGS];

static struct attribute *pool_attrs[ACLB_NR_POOL_SETTINGS + ARRAY_SIZE(pool_files) + 1];
static struct attribute *volume_attrs[] = { &volume_mode.attr, NULL };
static struct attribute *member_attrs[ACLB_NR_MEMBER_SETTINGS + ARRAY_SIZE(member_files) + 1];
static struct attribute *class_attrs[ARRAY_SIZE(class_files) + 1];
static struct attribute *stream_attrs[ARRAY_SIZE(stream_files) + 1];
ATTRIBUTE_GROUPS(pool);
ATTRIBUTE_GROUPS(volume);
ATTRIBUTE_GROUPS(member);
ATTRIBUTE_GROUPS(class);
ATTRIBUTE_GROUPS(stream);

static void node_release(struct kobject *kobj)
{
	kfree(node_of(kobj));
}

#define NODE_TYPE(groups) \
	{ .release = node_release, .sysfs_ops = &kobj_sysfs_ops, .default_groups = (groups) }

const struct kobj_type aclb_pool_ktype = NODE_TYPE(pool_groups);
const struct kobj_type aclb_volume_ktype = NODE_TYPE(volume_groups);
const struct kobj_type aclb_member_ktype = NODE_TYPE(member_groups);
const struct kobj_type aclb_class_ktype = NODE_TYPE(class_groups);
const struct kobj_type aclb_stream_ktype = NODE_TYPE(stream_groups);

static void make_setting_files(struct aclb_file *files, const struct aclb_setting *settings,
			       unsigned int count, struct kobj_attribute handlers)
{
	unsigned int i;

	for (i = 0; i < count; i++) {
		files[i].attr = handlers;
		files[i].attr.attr.name = settings[i].name;
		files[i].attr.attr.mode = 0644;
		files[i].id = i;
	}
}

static void list_files(struct attribute **attrs, struct aclb_file *files, unsigned int count)
{
	while (count--)
		attrs[count] = &files[count].attr.attr;
}

void aclb_sysfs_files_init(void)
{
	make_setting_files(pool_setting_files, aclb_pool_settings, ACLB_NR_POOL_SETTINGS,
			   (struct kobj_attribute){ .show = pool_setting_show,
						    .store = pool_setting_store });
	make_setting_files(member_setting_files, aclb_member_settings, ACLB_NR_MEMBER_SETTINGS,
			   (struct kobj_attribute){ .show = member_setting_show,
						    .store = member_setting_store });
	list_files(pool_attrs, pool_setting_files, ACLB_NR_POOL_SETTINGS);
	list_files(pool_attrs + ACLB_NR_POOL_SETTINGS, pool_files, ARRAY_SIZE(pool_files));
	list_files(member_attrs, member_setting_files, ACLB_NR_MEMBER_SETTINGS);
	list_files(member_attrs + ACLB_NR_MEMBER_SETTINGS, member_files,
		   ARRAY_SIZE(member_files));
	list_files(class_attrs, class_files, ARRAY_SIZE(class_files));
	list_files(stream_attrs, stream_files, ARRAY_SIZE(stream_files));
}
