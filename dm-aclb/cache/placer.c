// SPDX-License-Identifier: GPL-2.0-only
/*
 * A CPU does not see what the others place during an epoch.  So that they do not all send their
 * blocks to the member that was idlest, each takes those that were placing in the last epoch to
 * choose as it does.
 */

#include <linux/prandom.h>
#include <linux/random.h>
#include <linux/spinlock.h>

#include "cache/placer.h"

struct aclb_cpu_placer {
	spinlock_t lock;	/* guards the next two; another CPU takes it only for a new plan */
	bool counting;		/* its tally is of this plan */
	struct aclb_allocator allocator;
	struct rnd_state dice;	/* get_random_u32() is very slow until the kernel has entropy */
};

int aclb_placer_create(struct aclb_placer *placer)
{
	placer->cpus = alloc_percpu(struct aclb_cpu_placer);
	if (!placer->cpus)
		return -ENOMEM;
	aclb_placer_reset(placer);
	return 0;
}

void aclb_placer_destroy(struct aclb_placer *placer)
{
	free_percpu(placer->cpus);
}

void aclb_placer_reset(struct aclb_placer *placer)
{
	int cpu;

	memset_startat(placer, 0, common);
	for_each_possible_cpu(cpu) {
		struct aclb_cpu_placer *own = per_cpu_ptr(placer->cpus, cpu);

		memset(own, 0, sizeof(*own));
		spin_lock_init(&own->lock);
		own->allocator.tally.shuffle = cpu;
		prandom_seed_state(&own->dice, get_random_u64());
	}
}

/* Add what each CPU has evicted to the common turnover.  Returns how many have placed. */
static unsigned int gather(struct aclb_placer *placer, unsigned int ids)
{
	u64 *common = placer->common.turnover.level;
	s64 change[ACLB_MAX_MEMBERS] = {};
	unsigned int busy = 0, i;
	int cpu;

	for_each_possible_cpu(cpu) {
		struct aclb_cpu_placer *own = per_cpu_ptr(placer->cpus, cpu);

		if (!READ_ONCE(own->counting))
			continue;
		busy++;
		spin_lock_irq(&own->lock);
		for (i = 0; i < ids; i++)
			change[i] += own->allocator.turnover.level[i] - common[i];
		spin_unlock_irq(&own->lock);
	}
	/* A CPU may have made its levels fade. */
	for (i = 0; i < ids; i++)
		common[i] = max_t(s64, common[i] + change[i], 0);
	return busy;
}

void aclb_placer_set_plan(struct aclb_placer *placer, const struct aclb_placement_plan *plan)
{
	struct aclb_allocator *common = &placer->common;
	unsigned int busy = common->plan ? gather(placer, fls64(common->plan->members)) : 0;
	unsigned int ids = fls64(plan->members), i;
	int cpu;

	if (READ_ONCE(placer->forgets)) {
		WRITE_ONCE(placer->forgets, false);
		common->turnover = (struct aclb_turnover){};
	}
	common->plan = plan;
	for_each_possible_cpu(cpu) {
		struct aclb_cpu_placer *own = per_cpu_ptr(placer->cpus, cpu);

		spin_lock_irq(&own->lock);
		WRITE_ONCE(own->counting, false);
		own->allocator.plan = plan;
		own->allocator.tally.others = max(busy, 1U) - 1;
		for (i = 0; i < ids; i++) {
			own->allocator.turnover.level[i] = common->turnover.level[i];
			own->allocator.clocks[i] = common->clocks[i];
		}
		spin_unlock_irq(&own->lock);
	}
	WRITE_ONCE(placer->clogged, plan->clogged);
	WRITE_ONCE(placer->sheltered, 0);
}

int aclb_placer_choose(struct aclb_placer *placer, const struct aclb_params *params,
		       const struct aclb_new_copy *copy, const struct aclb_place_request *request)
{
	struct aclb_cpu_placer *own = this_cpu_ptr(placer->cpus);
	int member;

	lockdep_assert_irqs_disabled();
	spin_lock(&own->lock);
	if (!own->counting) {
		aclb_tally_reset(&own->allocator.tally, own->allocator.plan, params);
		WRITE_ONCE(own->counting, true);
	}
	member = aclb_allocation_choose(&own->allocator, params, copy, request);
	spin_unlock(&own->lock);
	return member;
}

u32 aclb_placer_random(struct aclb_placer *placer)
{
	lockdep_assert_irqs_disabled();
	return prandom_u32_state(&this_cpu_ptr(placer->cpus)->dice);
}

u64 aclb_placer_count(const struct aclb_placer *placer, enum aclb_regime regime)
{
	u64 count = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		count += READ_ONCE(per_cpu_ptr(placer->cpus, cpu)->allocator.placed[regime]);
	return count;
}
