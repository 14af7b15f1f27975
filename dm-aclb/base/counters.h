/* SPDX-License-Identifier: GPL-2.0-only */
/* Counting and marking from many CPUs, without making them share a cache line. */
#ifndef ACLB_BASE_COUNTERS_H
#define ACLB_BASE_COUNTERS_H

#include <linux/percpu.h>

/* For a bit that is set already, as a rule.  It orders nothing. */
static inline void aclb_set_shared_bit(unsigned long nr, unsigned long *bits)
{
	if (!test_bit(nr, bits))
		set_bit(nr, bits);
}

static inline void __aclb_percpu_sum(u64 *sum, const u64 __percpu *counters, size_t count)
{
	size_t i;
	int cpu;

	memset(sum, 0, count * sizeof(*sum));
	for_each_possible_cpu(cpu)
		for (i = 0; i < count; i++)
			sum[i] += READ_ONCE(per_cpu_ptr(counters, cpu)[i]);
}

/*
 * Add up every CPU's *@counters, a struct of nothing but u64.  It is no snapshot.
 * Any context.
 */
#define aclb_percpu_sum(sum, counters) \
	__aclb_percpu_sum((u64 *)(sum), (const u64 __percpu *)(counters), \
			  sizeof(*(sum)) / sizeof(u64))

#endif /* ACLB_BASE_COUNTERS_H */
