/* SPDX-License-Identifier: GPL-2.0-only */
/* Per-CPU counters that are kept as a struct of nothing but u64. */
#ifndef ACLB_BASE_COUNTERS_H
#define ACLB_BASE_COUNTERS_H

#include <linux/percpu.h>

static inline void __aclb_percpu_sum(u64 *sum, const u64 __percpu *counters, size_t count)
{
	size_t i;
	int cpu;

	memset(sum, 0, count * sizeof(*sum));
	for_each_possible_cpu(cpu)
		for (i = 0; i < count; i++)
			sum[i] += READ_ONCE(per_cpu_ptr(counters, cpu)[i]);
}

/* Add up every CPU's *@counters.  It is no snapshot.  Any context. */
#define aclb_percpu_sum(sum, counters) \
	__aclb_percpu_sum((u64 *)(sum), (const u64 __percpu *)(counters), \
			  sizeof(*(sum)) / sizeof(u64))

#endif /* ACLB_BASE_COUNTERS_H */
