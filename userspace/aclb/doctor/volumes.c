// SPDX-License-Identifier: GPL-2.0-only
/*
 * Why a volume waits for its disk.  Its reads get one cause at most, and so do its writes.
 * A cause is reported for the volume that has waited longest because of it.
 */

#include <math.h>

#include "aclb/view/benefit.h"
#include "aclb/view/columns.h"
#include "volumes.h"

#define MATTERS		0.25	/* of a volume's waiting */
#define MANY_MISSES	0.1
#define BUSY		0.5
#define SATURATED	0.8
#define SLOW_SECONDS	0.002
#define SLOWER		4	/* than the slowest SSD */
#define LONG_BYTES	(128 * 1024)
#define MOSTLY_DIRTY	0.5	/* the slack and the limit for one volume leave little more */

#define WRITEBACK_RISK	"The SSDs can take them. Then the disk must not be used without the pool."

enum cause {
	PASSTHROUGH, BUDGET, WRITES_WAIT, DIRTY_FULL, FILLING, LONG_READS, MISSES,
	NO_CAUSE
};

struct patient {
	const struct checkup *checkup;
	const struct pool_snapshot *pool;
	struct load load;
};

/* 0 if no SSD has been timed. */
static double ssd_seconds(const struct pool_snapshot *pool)
{
	u64 slowest = 0;

	for (unsigned int i = 0; i < pool->nr_members; i++)
		if (pool->members[i].state == ACTIVE)
			slowest = max(slowest, pool->members[i].figures[MEMBER_LATENCY_US]);
	return (double)slowest / (MSEC_PER_SEC * USEC_PER_MSEC);
}

static double dirty_share(const struct pool_snapshot *pool)
{
	double held = 0;

	for (unsigned int i = 0; i < pool->nr_members; i++)
		held += (double)pool->members[i].figures[MEMBER_HELD_BYTES];
	return share_of(held, (double)pool->figures[POOL_SIZE_BYTES]);
}

static double miss_share(const struct load *load)
{
	return share_of(load->read_misses, load->read_hits + load->read_misses);
}

static bool matters(const struct flow *flow, const struct load *load)
{
	return flow->requests >= ENOUGH &&
	       flow->seconds >= MATTERS * (load->reads.seconds + load->writes.seconds);
}

static bool passes_through(const struct load *load)
{
	return !strcmp(load->volume->mode.text, "passthrough");
}

static bool is_rationing(const struct interval *interval)
{
	return interval->before->figures[POOL_RATIONING] && interval->pool->figures[POOL_RATIONING];
}

/* The origin's reads are long for a small miss too, but then most of what it reads is unasked. */
static bool reads_at_length(const struct load *load)
{
	return load->origin_reads.requests >= ENOUGH &&
	       mean_bytes(&load->origin_reads) >= LONG_BYTES &&
	       fabs(load->origin_reads.bytes - load->reads.bytes) <= load->reads.bytes / 4;
}

static enum cause cause_of_reads(const struct patient *patient)
{
	const struct load *load = &patient->load;

	if (!matters(&load->reads, load))
		return NO_CAUSE;
	if (passes_through(load))
		return PASSTHROUGH;
	if (pool_is_full(patient->pool) && reads_at_length(load))
		return LONG_READS;
	if (load->read_misses < ENOUGH ||
	    (miss_share(load) < MANY_MISSES && load->origin_busy < BUSY))
		return NO_CAUSE;
	if (is_rationing(&patient->checkup->interval))
		return BUDGET;
	/* With no SSD that takes data, the diagnosis has the cause. */
	if (!members_in_state(patient->pool, ACTIVE))
		return NO_CAUSE;
	return pool_is_full(patient->pool) ? MISSES : FILLING;
}

/* A disk takes long writes about as fast as the SSDs do, and the pool may well send them there. */
static bool small_writes_wait(const struct patient *patient)
{
	const struct load *load = &patient->load;
	double ssd = ssd_seconds(patient->pool), slow = fmax(SLOW_SECONDS, SLOWER * ssd);
	double small = patient->pool->block_sectors * ACLB_SECTOR_BYTES / 2.0;

	return matters(&load->writes, load) && ssd > 0 && mean_bytes(&load->writes) <= small &&
	       mean_seconds(&load->writes) >= slow && mean_seconds(&load->origin_writes) >= slow;
}

static enum cause cause_of_writes(const struct patient *patient)
{
	const struct load *load = &patient->load;

	if (passes_through(load))
		return matters(&load->writes, load) ? PASSTHROUGH : NO_CAUSE;
	if (!small_writes_wait(patient))
		return NO_CAUSE;
	if (!volume_is_writeback(load->volume))
		return WRITES_WAIT;
	if (pool_writes_through(patient->pool))
		return NO_CAUSE;
	if (is_rationing(&patient->checkup->interval))
		return BUDGET;
	if (dirty_share(patient->pool) >= MOSTLY_DIRTY && load->origin_busy >= SATURATED)
		return DIRTY_FULL;
	return NO_CAUSE;
}

static const char *subject_of(const struct patient *patient)
{
	return volume_label(patient->pool, patient->load.volume);
}

static struct cell label_of(const struct patient *patient)
{
	return fitted(subject_of(patient), 32);
}

static const char *device_of(const struct patient *patient)
{
	return name_for_shell(patient->load.volume->device_name ?: subject_of(patient));
}

static void report_passthrough(struct findings *findings, const struct patient *patient)
{
	double requests = patient->load.reads.requests + patient->load.writes.requests;
	const struct evidence evidence = {
		"passthrough", subject_of(patient), { { "requests", requests } },
	};

	findings_add(findings, &evidence,
		     text_of("Volume %s is not being cached, because its mode is passthrough.\n"
			     "It had %s requests.", label_of(patient).text,
			     in_count(requests).text),
		     text_of("Unless that is on purpose:\n  aclb set %s mode writethrough",
			     device_of(patient)));
}

static double written_to_ssds(const struct interval *interval)
{
	double rate = 0;

	for (unsigned int i = 0; i < interval->pool->nr_members; i++)
		rate += fmax(member_rate(interval, &interval->pool->members[i],
					 MEMBER_WRITTEN_BYTES), 0);
	return round(rate * interval->seconds);
}

static void report_budget(struct findings *findings, const struct patient *patient)
{
	const struct load *load = &patient->load;
	const char *name = name_for_shell(patient->pool->name);
	u64 budget = patient->checkup->write_budget_mib << 20;
	double written = written_to_ssds(&patient->checkup->interval);
	const struct evidence evidence = {
		"budget", subject_of(patient), {
			{ "written_bytes", written }, { "miss_share", miss_share(load) },
			{ "origin_busy_share", load->origin_busy },
		},
	};
	char *misses __autofree = load->read_misses < ENOUGH ?
		text_of("writes to volume %s take %s", label_of(patient).text,
			in_time(mean_seconds(&load->writes)).text) :
		text_of("%s of the reads of volume %s miss", in_percent(miss_share(load), 1).text,
			label_of(patient).text);

	findings_add(findings, &evidence,
		     text_of("A write budget holds caching back, and %s.\n"
			     "Meanwhile the SSDs were written %s.", misses,
			     in_bytes((u64)written).text),
		     budget ?
		     text_of("The pool's budget is %s a day. If the SSDs may wear faster:\n"
			     "  aclb set %s write_budget_mib 0", in_bytes(budget).text, name) :
		     text_of("It comes from an SSD's endurance_gb or write_budget_mib.\n"
			     "Add an SSD, or check those:\n  aclb get %s", name));
}

static char *writeback_advice(const struct patient *patient)
{
	const struct pool_snapshot *pool = patient->pool;
	const char *device = device_of(patient), *name = name_for_shell(pool->name);

	if (patient->load.volume->in_place)
		return text_of("A volume that is attached in place cannot write back.\n"
			       "Detach it, unmount it, and attach it with --mode writeback.");
	if (pool->figures[POOL_DRIVES] < 2)
		return text_of(WRITEBACK_RISK "\nSo that they have a mirror, add a drive:\n"
			       "  aclb add %s NEW_SSD\n  aclb set %s dirty_copies 2\n"
			       "  aclb set %s mode writeback", name, name, device);
	if (pool->dirty_copies < 2)
		return text_of(WRITEBACK_RISK "\n  aclb set %s dirty_copies 2\n"
			       "  aclb set %s mode writeback", name, device);
	return text_of(WRITEBACK_RISK "\n  aclb set %s mode writeback", device);
}

static void report_writes_wait(struct findings *findings, const struct patient *patient)
{
	const struct flow *writes = &patient->load.writes;
	double ssd = ssd_seconds(patient->pool);
	const struct evidence evidence = {
		"writes_wait", subject_of(patient), {
			{ "writes", writes->requests }, { "write_seconds", mean_seconds(writes) },
			{ "write_bytes", mean_bytes(writes) }, { "ssd_seconds", ssd },
		},
	};

	findings_add(findings, &evidence,
		     text_of("Writes to volume %s wait for the disk, because its mode is %s.\n"
			     "%s writes of %s took %s each; the slowest SSD answers in %s.",
			     label_of(patient).text, patient->load.volume->mode.text,
			     in_count(writes->requests).text,
			     in_bytes((u64)mean_bytes(writes)).text,
			     in_time(mean_seconds(writes)).text, in_time(ssd).text),
		     writeback_advice(patient));
}

static void report_dirty_full(struct findings *findings, const struct patient *patient)
{
	static const char lasting[] = "If they never let up, only a faster disk helps.";
	const struct load *load = &patient->load;
	const char *name = name_for_shell(patient->pool->name);
	const struct evidence evidence = {
		"dirty_full", subject_of(patient), {
			{ "dirty_share", dirty_share(patient->pool) },
			{ "origin_busy_share", load->origin_busy },
			{ "write_seconds", mean_seconds(&load->writes) },
		},
	};

	findings_add(findings, &evidence,
		     text_of("Writes to volume %s come faster than its disk takes them.\n"
			     "The cache is %s dirty, the disk is %s busy, and a write takes %s.",
			     label_of(patient).text, in_percent(dirty_share(patient->pool), 1).text,
			     in_percent(load->origin_busy, 1).text,
			     in_time(mean_seconds(&load->writes)).text),
		     patient->checkup->dirty_low ?
		     text_of("%s\nIf they come in bursts, have the pool empty itself in between:\n"
			     "  aclb set %s dirty_low 0", lasting, name) :
		     text_of("%s\nIf they come in bursts, more room takes a longer one:\n"
			     "  aclb add %s NEW_SSD", lasting, name));
}

static void report_filling(struct findings *findings, const struct patient *patient)
{
	const u64 *figures = patient->pool->figures;
	const struct evidence evidence = {
		"filling", subject_of(patient), {
			{ "miss_share", miss_share(&patient->load) },
			{ "used_bytes", (double)figures[POOL_USED_BYTES] },
			{ "size_bytes", (double)figures[POOL_SIZE_BYTES] },
		},
	};

	findings_add(findings, &evidence,
		     text_of("The cache is not full yet, and %s of the reads of volume %s miss.\n"
			     "It holds %s of %s.", in_percent(miss_share(&patient->load), 1).text,
			     label_of(patient).text, in_bytes(figures[POOL_USED_BYTES]).text,
			     in_bytes(figures[POOL_SIZE_BYTES]).text),
		     text_of("Ask again when it has run for longer. Or fetch what you need now:\n"
			     "  aclb warm PATH"));
}

static void report_long_reads(struct findings *findings, const struct patient *patient)
{
	const struct flow *reads = &patient->load.origin_reads;
	double rate = reads->bytes / patient->checkup->interval.seconds;
	const struct evidence evidence = {
		"long_reads", subject_of(patient), {
			{ "origin_read_bytes", mean_bytes(reads) },
			{ "origin_bytes_per_second", rate },
		},
	};

	findings_add(findings, &evidence,
		     text_of("Volume %s is read in long runs, which come from its disk.\n"
			     "That reads %s at a time, and %s a second.",
			     label_of(patient).text, in_bytes((u64)mean_bytes(reads)).text,
			     in_bytes((u64)rate).text),
		     text_of("Change nothing: disks are good at that, and other data gains more."));
}

/* The module does not count how often what it has evicted, or has left out, is read again. */
static void report_misses(struct findings *findings, const struct patient *patient)
{
	const struct load *load = &patient->load;
	u64 size = patient->pool->figures[POOL_SIZE_BYTES];
	const struct evidence evidence = {
		"misses", subject_of(patient), {
			{ "miss_share", miss_share(load) },
			{ "read_seconds", mean_seconds(&load->reads) },
			{ "size_bytes", (double)size },
		},
	};

	findings_add(findings, &evidence,
		     text_of("The cache is full, and %s of the reads of volume %s miss.\n"
			     "A read takes %s, on average.", in_percent(miss_share(load), 1).text,
			     label_of(patient).text, in_time(mean_seconds(&load->reads)).text),
		     text_of("These figures cannot tell whether a larger cache would miss less.\n"
			     "Before you buy, record the volume with blktrace, and compare sizes:\n"
			     "  aclb-sim --cache-size %lluM,%lluM,%lluM TRACE\n"
			     "If some files matter most, keep them cached:\n  aclb pin PATH",
			     size >> 20, size >> 19, size >> 18));
}

void find_limits_of_volumes(struct findings *findings, const struct checkup *checkup)
{
	static void (*const reports[NO_CAUSE])(struct findings *, const struct patient *) = {
		[PASSTHROUGH] = report_passthrough, [BUDGET] = report_budget,
		[WRITES_WAIT] = report_writes_wait, [DIRTY_FULL] = report_dirty_full,
		[FILLING] = report_filling, [LONG_READS] = report_long_reads,
		[MISSES] = report_misses,
	};
	const struct pool_snapshot *pool = checkup->interval.pool;
	struct patient worst[NO_CAUSE] = {};
	double waited[NO_CAUSE] = {};

	for_each_volume(volume, pool) {
		const struct patient one = { checkup, pool, load_of(&checkup->interval, volume) };
		const enum cause causes[] = { cause_of_reads(&one), cause_of_writes(&one) };
		const double seconds[] = { one.load.reads.seconds, one.load.writes.seconds };

		for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
			if (causes[i] == NO_CAUSE || seconds[i] < waited[causes[i]])
				continue;
			waited[causes[i]] = seconds[i];
			worst[causes[i]] = one;
		}
	}
	for (size_t cause = 0; cause < NO_CAUSE; cause++)
		if (worst[cause].pool)
			reports[cause](findings, &worst[cause]);
}
