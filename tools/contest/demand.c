// SPDX-License-Identifier: GPL-2.0-only
/* Rates change in steps shorter than an interval, since no real load keeps to its edges. */

#include "demand.h"
#include "dice.h"
#include "lib/util/cli.h"

#define STEPS		4	/* in an interval */
#define STEP_NS		(INTERVAL_NS / STEPS)
#define PERIOD		4	/* intervals */

struct rank {
	double reads_a_ns;	/* on average */
	u32 block;
	u32 phase;		/* in steps */
};

static void swap_blocks(struct rank *a, struct rank *b)
{
	u32 block = a->block;

	a->block = b->block;
	b->block = block;
}

struct demand *demand_create(const struct demand_spec *spec, double reads_a_ns, u64 seed)
{
	struct demand *demand = allocate(sizeof(*demand));
	double sum = 0;

	demand->spec = *spec;
	demand->dice = seed;
	demand->room = (u32)(reads_a_ns * INTERVAL_NS * PERIOD);
	demand->reads = allocate(demand->room * sizeof(*demand->reads));
	demand->count = allocate(spec->blocks * sizeof(*demand->count));
	demand->ranks = allocate(spec->blocks * sizeof(*demand->ranks));
	demand->cumulative = allocate(spec->blocks * sizeof(*demand->cumulative));

	for (u32 n = 0; n < spec->blocks; n++)
		sum += pow(n + 1, -spec->skew);
	for (u32 n = 0; n < spec->blocks; n++) {
		demand->ranks[n] = (struct rank){
			.reads_a_ns = reads_a_ns * pow(n + 1, -spec->skew) / sum, .block = n,
			.phase = dice_below(&demand->dice, PERIOD * STEPS),
		};
		swap_blocks(&demand->ranks[n], &demand->ranks[dice_below(&demand->dice, n + 1)]);
	}
	return demand;
}

void demand_destroy(struct demand *demand)
{
	free(demand->cumulative);
	free(demand->ranks);
	free(demand->count);
	free(demand->reads);
	free(demand);
}

/* Returns the sum of the new rates. */
static double change_rates(struct demand *demand)
{
	u32 blocks = demand->spec.blocks;
	double sum = 0;

	/* A swap changes two ranks. */
	for (u32 swaps = (u32)(demand->spec.churn * blocks / STEPS / 2); swaps; swaps--) {
		struct rank *one = &demand->ranks[dice_below(&demand->dice, blocks)];

		swap_blocks(one, &demand->ranks[dice_below(&demand->dice, blocks)]);
	}
	for (u32 n = 0; n < blocks; n++) {
		const struct rank *rank = &demand->ranks[n];

		if (!demand->spec.periodic || n % 2 == 0)
			sum += rank->reads_a_ns;
		else if ((demand->step + rank->phase) % (PERIOD * STEPS) < STEPS)
			sum += rank->reads_a_ns * PERIOD;
		demand->cumulative[n] = sum;
	}
	demand->step++;
	return sum;
}

static u32 draw_block(struct demand *demand, double sum)
{
	double point = dice_fraction(&demand->dice) * sum;
	u32 first = 0;

	for (u32 span = demand->spec.blocks; span > 1; span -= span / 2)
		first += demand->cumulative[first + span / 2 - 1] < point ? span / 2 : 0;
	return demand->ranks[first].block;
}

void demand_next(struct demand *demand)
{
	demand->nr_reads = 0;
	memset(demand->count, 0, demand->spec.blocks * sizeof(*demand->count));
	for (u64 start_ns = 0; start_ns < INTERVAL_NS; start_ns += STEP_NS) {
		double sum = change_rates(demand);
		u64 at_ns = start_ns + dice_wait_ns(&demand->dice, 1 / sum);

		while (at_ns < start_ns + STEP_NS && demand->nr_reads < demand->room) {
			u32 block = draw_block(demand, sum);

			demand->reads[demand->nr_reads++] = (struct read){ at_ns, block };
			demand->count[block]++;
			at_ns += dice_wait_ns(&demand->dice, 1 / sum);
		}
	}
}
