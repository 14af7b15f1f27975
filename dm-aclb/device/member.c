// SPDX-License-Identifier: GPL-2.0-only
/* A member's counters, and its failure. */

#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "base/compat.h"
#include "device/sync_io.h"
#include "policy/wear.h"

struct aclb_member *aclb_member_create(void)
{
	struct aclb_member *member = kzalloc(sizeof(*member), GFP_KERNEL);

	if (!member)
		return NULL;
	spin_lock_init(&member->errors.lock);
	aclb_silence_init(member);
	member->counters = alloc_percpu(struct aclb_member_counters);
	member->test_page = vmalloc(ACLB_PAGE_BYTES);
	member->sync_bios = kzalloc(sizeof(*member->sync_bios), GFP_KERNEL);
	if (member->counters && member->test_page && member->sync_bios &&
	    !aclb_sync_bios_create(member->sync_bios))
		return member;
	aclb_member_destroy(member);
	return NULL;
}

void aclb_member_destroy(struct aclb_member *member)
{
	aclb_silence_drain(member);
	aclb_blockdev_close(member->dev);
	if (member->sync_bios)
		bioset_exit(member->sync_bios);
	kfree(member->sync_bios);
	vfree(member->test_page);
	free_percpu(member->counters);
	kfree(member);
}

void aclb_member_reset(struct aclb_member *member)
{
	int cpu;

	for_each_possible_cpu(cpu)
		memset(per_cpu_ptr(member->counters, cpu), 0, sizeof(struct aclb_member_counters));
	memset_startat(member, 0, timing_mask);
	member->silence.rejoins = 0;
	spin_lock_init(&member->errors.lock);
}

void aclb_member_link(struct aclb_member *member, struct mapped_device *md)
{
	if (member->dev && dm_disk(md)->slave_dir && aclb_blockdev_link(member->dev, dm_disk(md)))
		DMWARN("%s: cannot link member %u (%s) in sysfs", dm_device_name(md),
		       member->position, aclb_member_name(member));
}

const char *aclb_member_name(const struct aclb_member *member)
{
	return member->dev ? member->dev->name : "-";
}

int aclb_member_refuse(const struct aclb_member *member, struct aclb_refusal *refusal,
		       const char *format, ...)
{
	va_list args;
	struct va_format cause = { format, &args };

	va_start(args, format);
	scnprintf(refusal->text, sizeof(refusal->text), "member %u (%s) %pV", member->position,
		  aclb_member_name(member), &cause);
	va_end(args);
	return -EINVAL;
}

u64 aclb_member_wear_bytes(const struct aclb_member *member)
{
	struct aclb_member_counters sum;

	aclb_percpu_sum(&sum, member->counters);
	return READ_ONCE(member->earlier_wear_bytes) + sum.wear_bytes;
}

struct aclb_foreign aclb_member_foreign(const struct aclb_member *member)
{
	u64 until_ns = READ_ONCE(member->foreign_until_ns);

	if (!until_ns || ktime_get_ns() >= until_ns)
		return (struct aclb_foreign){};
	return (struct aclb_foreign){ READ_ONCE(member->foreign.bytes_per_sec),
				      READ_ONCE(member->foreign.iops) };
}

/* Reads the clock and every CPU's counters, so few requests can afford it. */
void aclb_member_start_timing(struct aclb_member *member, struct aclb_timing *timing)
{
	struct aclb_member_counters sum;

	aclb_percpu_sum(&sum, member->counters);
	timing->depth = max_t(u64, aclb_in_flight(&sum), 1) - 1;
	timing->weight = READ_ONCE(member->timing_mask) + 1;
	timing->start_ns = ktime_get_ns();
}

static unsigned int latency_class(u64 ns)
{
	unsigned int octave;

	if (ns < SZ_1K)
		return 0;
	octave = ilog2(ns / SZ_1K);
	return min_t(u64, 4 * octave + (ns >> (octave + 8)) % 4, ACLB_LATENCY_CLASSES - 1);
}

void aclb_member_end_timing(struct aclb_member *member, const struct aclb_timing *timing)
{
	u64 ns = ktime_get_ns() - timing->start_ns;

	this_cpu_add(member->counters->timed_ns, ns);
	this_cpu_add(member->counters->timed_depth, timing->depth);
	this_cpu_inc(member->counters->timed);
	atomic_long_add(timing->weight, &member->set->latencies[latency_class(ns)]);
}

void aclb_member_wear(struct aclb_member *member, unsigned int bytes,
		      u32 random_share)
{
	this_cpu_add(member->counters->wear_bytes,
		     aclb_wear_bytes(member->params, bytes, random_share));
}

void aclb_member_label_write(struct bio *bio, enum aclb_lifetime lifetime)
{
	unsigned int streams = aclb_bdev_write_streams(bio->bi_bdev);

	aclb_bio_set_write_stream(bio, aclb_lifetime_stream(lifetime, streams));
	if (!aclb_bio_write_hint(bio))
		aclb_bio_set_write_hint(bio, WRITE_LIFE_SHORT + lifetime);
}

void aclb_member_fail(struct aclb_member *member, const char *cause)
{
	if (test_and_set_bit(member->id, &member->set->failed))
		return;
	aclb_log(DMERR, member->set, "member %u (%s) has failed: %s", member->position,
		 aclb_member_name(member), cause);
	member->set->changed(member->set);
}
