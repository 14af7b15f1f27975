// SPDX-License-Identifier: GPL-2.0-only
/*
 * A tenant's controller, on the module's own curve.  The cache is one that evicts at
 * random, so that the curve is as wrong about it as it may be about a real pool.
 */

#include "harness.h"
#include "tune/phase_file.h"

#define BLOCK		65536.0
#define SLOTS		4096
#define CAPACITY	3600
#define BLOCKS		(1 << 20)
#define READS		8000
#define HIT_SECONDS	0.0002
#define MISS_SECONDS	0.008

static struct {
	struct sizer sizer;
	struct aclb_curve curve;
	bool cached[BLOCKS];
	u32 slots[SLOTS];
	u32 used;
	u32 next;		/* of a scan or a loop */
	u32 copies;		/* slots that a block takes */
	double page_cache;
	unsigned int resizes;
} rig;

struct load {
	enum { UNIFORM, SKEWED, LOOP } kind;
	u32 first;
	u32 blocks;
};

static const struct load small = { UNIFORM, 0, 500 }, large = { UNIFORM, 10000, 1800 };
static const struct objective ninety = { HIT_RATIO, 0.9 };

static void start(struct objective objective)
{
	memset(&rig, 0, sizeof(rig));
	rig.copies = 1;
	rig.sizer.card.objective = objective;
	rig.sizer.phases.list[0].bytes = 16 * BLOCK;
	aclb_curve_init(&rig.curve, SLOTS);
}

static u32 wanted(void)
{
	return (u32)ceil(sizer_wanted_bytes(&rig.sizer) / BLOCK);
}

static enum standing standing(void)
{
	return sizer_standing(&rig.sizer, wanted() * BLOCK);
}

static u32 draw(struct load load)
{
	if (load.kind == LOOP)
		return load.first + rig.next++ % load.blocks;
	if (load.kind == UNIFORM)
		return load.first + test_between(0, load.blocks - 1);
	return load.first + (u32)pow(load.blocks, test_between(0, 999999) / 1e6);
}

static bool read_block(u32 block, u32 room)
{
	if (aclb_curve_wants(&rig.curve, block))
		aclb_curve_note(&rig.curve, block, true);
	if (rig.cached[block])
		return true;
	while (rig.used >= room) {
		u32 *victim = &rig.slots[test_between(0, rig.used - 1)];

		rig.cached[*victim] = false;
		*victim = rig.slots[--rig.used];
	}
	rig.cached[block] = true;
	rig.slots[rig.used++] = block;
	return false;
}

/* The first @switch_at reads are of @before. */
static void interval(struct load before, u32 switch_at, struct load load)
{
	struct observation seen = {
		.curve.reads = READS, .page_cache = rig.page_cache, .block_bytes = BLOCK,
		.capacity_bytes = CAPACITY * BLOCK,
	};
	u32 had = wanted();

	memset(rig.curve.reads, 0, sizeof(rig.curve.reads));
	for (u32 i = 0; i < READS; i++)
		seen.reads.hits += read_block(draw(i < switch_at ? before : load),
					      max(had / rig.copies, 1U));
	seen.reads.misses = READS - seen.reads.hits;
	seen.reads.hit_seconds = seen.reads.hits * HIT_SECONDS;
	seen.reads.miss_seconds = seen.reads.misses * MISS_SECONDS;
	seen.used_bytes = rig.used * rig.copies * BLOCK;
	for (unsigned int i = 0; i < ACLB_CURVE_POINTS; i++) {
		seen.curve.bytes[i] = (double)aclb_curve_blocks(&rig.curve, i) * BLOCK;
		seen.curve.misses[i] = (double)aclb_curve_misses(&rig.curve, i);
	}
	sizer_step(&rig.sizer, &seen);
	rig.resizes += wanted() != had;
	EXPECT(wanted() <= SLOTS);
}

static void run(struct load load, unsigned int intervals)
{
	while (intervals--)
		interval(load, 0, load);
}

/* It is met in 30 intervals, with @least to @most blocks, and then changed once at most. */
static void expect_settles(struct load load, u32 least, u32 most)
{
	run(load, 30);
	EXPECT_EQ(standing(), STANDING_MET);
	run(load, 30);
	rig.resizes = 0;
	run(load, 60);
	EXPECT_EQ(standing(), STANDING_MET);
	EXPECT(rig.resizes <= 1);
	EXPECT_NEAR(wanted(), (least + most) / 2.0, (most - least) / 2.0);
}

static void a_hit_ratio_is_met_without_waste(void)
{
	start(ninety);
	expect_settles(large, 1620, 2300);
	start((struct objective){ HIT_RATIO, 0.5 });
	expect_settles(large, 900, 1400);
	start(ninety);
	expect_settles((struct load){ LOOP, 0, 1500 }, 1400, 2000);
	start((struct objective){ HIT_RATIO, 0.8 });
	expect_settles((struct load){ SKEWED, 0, 3000 }, 800, 2000);
}

static void a_latency_becomes_a_hit_ratio(void)
{
	start((struct objective){ LATENCY, 0.002 });
	expect_settles(large, 1385, 1900);
	EXPECT_NEAR(1 - score_card_allowance(&rig.sizer.card), (0.008 - 0.002) / (0.008 - 0.0002),
		    0.000001);
	start((struct objective){ LATENCY, 0.0001 });
	run(small, 10);
	EXPECT_EQ(standing(), STANDING_UNREACHABLE);
	run(small, 20);
	run(large, 60);
	EXPECT(wanted() <= 2300);
}

static void the_time_of_a_miss_is_not_forgotten(void)
{
	struct score_card card = { .objective = { LATENCY, 0.0003 } };

	score_card_add(&card, &(struct reads){ 100, 100, 100 * 0.0001, 100 * 0.0005 });
	for (int i = 0; i < 2000; i++)
		score_card_add(&card, &(struct reads){ .hits = 100, .hit_seconds = 100 * 0.0001 });
	EXPECT_NEAR(score_card_allowance(&card), 0.5, 0.000001);
}

static void a_size_grows_past_a_curve_that_is_wrong(void)
{
	start(ninety);
	rig.copies = 2;
	expect_settles(small, 900, 1300);
}

static void a_known_phase_gets_its_size_in_two_intervals(void)
{
	const struct load loads[] = { small, large };
	u32 sizes[2];

	start(ninety);
	for (unsigned int i = 0; i < 2; i++) {
		run(loads[i], 40);
		sizes[i] = wanted();
	}
	EXPECT(sizes[1] > 2 * sizes[0]);
	for (unsigned int i = 0; i < 12; i++) {
		interval(loads[!(i % 2)], test_between(0, READS), loads[i % 2]);
		run(loads[i % 2], 1);
		EXPECT_EQ(wanted(), sizes[i % 2]);
		run(loads[i % 2], 12);
		/* A size that was only just enough may grow by a step. */
		EXPECT(wanted() >= sizes[i % 2] && wanted() < 1.3 * sizes[i % 2]);
		sizes[i % 2] = wanted();
	}
}

static void the_page_cache_tells_phases_apart(void)
{
	unsigned int direct;

	start(ninety);
	run(small, 10);
	direct = rig.sizer.phases.current;
	rig.page_cache = 0.8;
	run(small, 2);
	EXPECT(rig.sizer.phases.current != direct);
	rig.page_cache = 0.1;
	run(small, 1);
	EXPECT_EQ(rig.sizer.phases.current, direct);
}

static void what_no_size_helps_is_reported_and_gets_little(void)
{
	start(ninety);
	run((struct load){ LOOP, 0, BLOCKS }, 10);
	EXPECT_EQ(standing(), STANDING_UNREACHABLE);
	EXPECT(wanted() < 16);
	expect_settles(small, 450, 700);

	start((struct objective){ HIT_RATIO, 0.95 });
	run((struct load){ SKEWED, 0, 500000 }, 60);
	rig.resizes = 0;
	run((struct load){ SKEWED, 0, 500000 }, 60);
	EXPECT_EQ(standing(), STANDING_UNREACHABLE);
	EXPECT_EQ(rig.resizes, 0);
}

static void phases_are_kept_for_the_same_objective_only(void)
{
	json_object *file = json_object_new_object(), *again;
	static struct sizer later;

	start(ninety);
	run(small, 10);
	run(large, 10);
	phase_file_put(file, "d\"b \xff", &rig.sizer);
	again = json_tokener_parse(json_object_to_json_string(file));

	later.card.objective = (struct objective){ HIT_RATIO, 0.8 };
	phase_file_get(again, "d\"b \xff", &later);
	later.card.objective = ninety;
	phase_file_get(again, "web", &later);
	EXPECT_EQ(later.phases.count, 0);
	phase_file_get(again, "d\"b \xff", &later);
	EXPECT_EQ(later.phases.current, rig.sizer.phases.current);
	for (int i = 1; i <= MAX_PHASES; i++) {
		const struct phase *got = &later.phases.list[i], *had = &rig.sizer.phases.list[i];

		EXPECT(got->signature.page_cache == had->signature.page_cache &&
		       got->signature.slope == had->signature.slope && got->bytes == had->bytes &&
		       got->basis == had->basis && got->seen == had->seen);
	}
	json_object_put(again);
	json_object_put(file);
}

static void damaged_phases_are_ignored(void)
{
	static const char *const texts[] = {
		"{'db': 1}", "{'db': {'hit_ratio': 0.9, 'phases': 1}}",
		"{'db': {'hit_ratio': 0.9, 'current': 2, 'phases': [{'slope': 1, 'bytes': 1, 'basis': 1}]}}",
		"{'db': {'hit_ratio': 0.9, 'current': 1, 'phases': [{'slope': 1, 'bytes': NaN, 'basis': 1}]}}",
		"{'db': {'hit_ratio': 0.9, 'current': 1, 'phases': [null]}}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		json_object *file = json_tokener_parse(texts[i]);

		EXPECT(file);
		start(ninety);
		phase_file_get(file, "db", &rig.sizer);
		EXPECT_EQ(rig.sizer.phases.count + rig.sizer.phases.current, 0);
		json_object_put(file);
	}
}

static enum phase_match name(int number)
{
	return phases_name(&rig.sizer.phases, (struct signature){ 0, ldexp(1, -number) }, 0);
}

static void the_oldest_phase_is_forgotten(void)
{
	start(ninety);
	for (int i = 0; i <= MAX_PHASES; i++) {
		EXPECT_EQ(name(i), UNSURE_OF_PHASE);
		EXPECT_EQ(name(i), NEW_PHASE);
	}
	EXPECT_EQ(name(1), KNOWN_PHASE);
	EXPECT_EQ(name(0), UNSURE_OF_PHASE);
}

RUN_TESTS(TEST(a_hit_ratio_is_met_without_waste), TEST(a_latency_becomes_a_hit_ratio),
	  TEST(the_time_of_a_miss_is_not_forgotten),
	  TEST(a_size_grows_past_a_curve_that_is_wrong),
	  TEST(a_known_phase_gets_its_size_in_two_intervals),
	  TEST(the_page_cache_tells_phases_apart),
	  TEST(what_no_size_helps_is_reported_and_gets_little),
	  TEST(phases_are_kept_for_the_same_objective_only), TEST(damaged_phases_are_ignored),
	  TEST(the_oldest_phase_is_forgotten))
