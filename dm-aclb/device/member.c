// SPDX-License-Identifier: GPL-2.0-only
/* A member's memory, counters and errors. */

#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "core/pool.h"
#include "policy/wear.h"

int aclb_member_create(struct aclb_member *member)
{
	size_t longs = BITS_TO_LONGS(member->geometry.record_pages);
	unsigned int i;

	spin_lock_init(&member->lock);
	member->counters = alloc_percpu(struct aclb_member_counters);
	if (!member->counters)
		return -ENOMEM;
	if (!member->geometry.slots)
		return 0;

	member->clock_memory = kvmalloc(aclb_clock_bytes(member->geometry.slots),
					GFP_KERNEL);
	member->urgent_pages = kvcalloc(longs, sizeof(long), GFP_KERNEL);
	member->outdated_pages = kvcalloc(longs, sizeof(long), GFP_KERNEL);
	member->test_page = vmalloc(ACLB_PAGE_BYTES);
	if (!member->clock_memory || !member->urgent_pages || !member->outdated_pages ||
	    !member->test_page)
		return -ENOMEM;

	for (i = 0; i < ACLB_COMMIT_PAGES; i++) {
		member->commit_pages[i] = alloc_page(GFP_KERNEL);
		if (!member->commit_pages[i])
			return -ENOMEM;
	}
	return 0;
}

void aclb_member_destroy(struct aclb_member *member)
{
	unsigned int i;

	for (i = 0; i < ACLB_COMMIT_PAGES && member->commit_pages[i]; i++)
		__free_page(member->commit_pages[i]);
	vfree(member->test_page);
	kvfree(member->outdated_pages);
	kvfree(member->urgent_pages);
	kvfree(member->clock_memory);
	free_percpu(member->counters);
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
	scnprintf(refusal->text, sizeof(refusal->text), "member %u (%s) %pV", member->index,
		  aclb_member_name(member), &cause);
	va_end(args);
	return -EINVAL;
}

void aclb_member_sum(const struct aclb_member *member,
		     struct aclb_member_counters *sum)
{
	int cpu, direction;

	*sum = (struct aclb_member_counters){};
	for_each_possible_cpu(cpu) {
		const struct aclb_member_counters *own =
			per_cpu_ptr(member->counters, cpu);

		for (direction = READ; direction <= WRITE; direction++) {
			sum->submitted[direction] += READ_ONCE(own->submitted[direction]);
			sum->completed[direction] += READ_ONCE(own->completed[direction]);
			sum->bytes[direction] += READ_ONCE(own->bytes[direction]);
		}
		sum->wear_bytes += READ_ONCE(own->wear_bytes);
		sum->timed += READ_ONCE(own->timed);
		sum->timed_ns += READ_ONCE(own->timed_ns);
		sum->timed_depth += READ_ONCE(own->timed_depth);
	}
}

u64 aclb_member_wear_bytes(const struct aclb_member *member)
{
	struct aclb_member_counters sum;

	aclb_member_sum(member, &sum);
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
static noinline void start_timing(struct aclb_member *member,
				  struct aclb_timing *timing)
{
	struct aclb_member_counters sum;

	aclb_member_sum(member, &sum);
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

static noinline void end_timing(struct aclb_member *member, const struct aclb_timing *timing)
{
	u64 ns = ktime_get_ns() - timing->start_ns;

	this_cpu_add(member->counters->timed_ns, ns);
	this_cpu_add(member->counters->timed_depth, timing->depth);
	this_cpu_inc(member->counters->timed);
	atomic_long_add(timing->weight, &member->pool->latencies[latency_class(ns)]);
}

void aclb_member_begin(struct aclb_member *member, struct aclb_timing *timing, int direction)
{
	u64 number = this_cpu_inc_return(member->counters->submitted[direction]);

	timing->start_ns = 0;
	if (!(number & READ_ONCE(member->timing_mask)))
		start_timing(member, timing);
}

void aclb_member_end(struct aclb_member *member, const struct aclb_timing *timing,
		     int direction, unsigned int bytes, blk_status_t status)
{
	struct aclb_member_counters __percpu *counters = member->counters;

	this_cpu_inc(counters->completed[direction]);
	if (unlikely(status))
		return;
	this_cpu_add(counters->bytes[direction], bytes);
	if (timing->start_ns)
		end_timing(member, timing);
}

void aclb_member_wear(struct aclb_member *member, unsigned int bytes,
		      u32 random_share)
{
	const struct aclb_member_params *params =
		&member->pool->config->members[member->index].values;

	this_cpu_add(member->counters->wear_bytes,
		     aclb_wear_bytes(params, bytes, random_share));
}

void aclb_member_fail(struct aclb_member *member, const char *cause)
{
	struct aclb_pool *pool = member->pool;

	if (test_and_set_bit(member->index, &pool->failed))
		return;
	aclb_log(DMERR, pool, "member %u (%s) has failed: %s", member->index,
		 aclb_member_name(member), cause);
	aclb_kick_health(pool);
}

void aclb_member_outdate(struct aclb_member *member, u32 slot_nr, bool claim)
{
	u32 page = slot_nr / aclb_page_records(&member->geometry);

	/* A commit that clears the page's bit must see the change to the slot. */
	smp_mb__before_atomic();
	if (!claim) {
		set_bit(page, member->outdated_pages);
		return;
	}
	set_bit(page, member->urgent_pages);
	/* And one that clears the member's bit must see the page's. */
	smp_mb__after_atomic();
	set_bit(ACLB_COMMIT_CLAIMS, &member->commit_state);
}
