/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A test program lists its cases, and prints a KTAP line for each:
 *
 *	static void sums_add_up(void)
 *	{
 *		EXPECT_EQ(1 + 1, 2);
 *	}
 *
 *	RUN_TESTS(TEST(sums_add_up))
 *
 * A failed expectation is reported and the case goes on.  Each case starts from
 * the same random seed, which is 1 unless SEED is set in the environment.
 */
#ifndef ACLB_TESTS_HARNESS_H
#define ACLB_TESTS_HARNESS_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/portable.h"

/* A broken property fails thousands of times, and the first few say it all. */
#define MAX_REPORTS	5

struct test {
	const char *name;
	void (*run)(void);
};

static unsigned int test_failures;
static u64 test_random_state;

static inline bool test_report(const char *file, int line, const char *what)
{
	if (test_failures++ >= MAX_REPORTS)
		return false;
	printf("# %s:%d: %s", file, line, what);
	return true;
}

static inline void test_true(const char *file, int line, const char *what, bool holds)
{
	if (!holds && test_report(file, line, what))
		printf(" is false\n");
}

static inline void test_equal(const char *file, int line, const char *what, s64 got, s64 want)
{
	if (got != want && test_report(file, line, what))
		printf(" is %lld, not %lld\n", got, want);
}

static inline void test_near(const char *file, int line, const char *what, double got,
			     double want, double margin)
{
	if (!(fabs(got - want) <= margin) && test_report(file, line, what))
		printf(" is %g, not within %g of %g\n", got, margin, want);
}

#define EXPECT(holds)		test_true(__FILE__, __LINE__, #holds, holds)
#define EXPECT_EQ(got, want)	test_equal(__FILE__, __LINE__, #got, (s64)(got), (s64)(want))
#define EXPECT_NEAR(got, want, margin) \
	test_near(__FILE__, __LINE__, #got, (double)(got), (double)(want), margin)

static inline u64 test_random(void)
{
	u64 x;

	test_random_state = test_random_state * 6364136223846793005ULL + 1;
	x = test_random_state;
	x = (x ^ (x >> 32)) * 0x9e3779b97f4a7c15ULL;
	return x ^ (x >> 29);
}

/* Both ends included. */
static inline u32 test_between(u32 low, u32 high)
{
	return low + test_random() % ((u64)high - low + 1);
}

static inline int test_main(const struct test *tests, size_t count)
{
	const char *text = getenv("SEED");
	u64 seed = text && *text ? strtoull(text, NULL, 0) : 1;
	int status = EXIT_SUCCESS;
	size_t i;

	/* Keep what was printed if a sanitizer ends the program. */
	setlinebuf(stdout);
	printf("KTAP version 1\n1..%zu\n", count);
	for (i = 0; i < count; i++) {
		test_failures = 0;
		test_random_state = seed;
		tests[i].run();
		printf("%s %zu %s\n", test_failures ? "not ok" : "ok", i + 1, tests[i].name);
		if (test_failures)
			status = EXIT_FAILURE;
	}
	return status;
}

#define TEST(function)	{ #function, function }

#define RUN_TESTS(...)							\
	int main(void)							\
	{								\
		static const struct test tests[] = { __VA_ARGS__ };	\
									\
		exit(test_main(tests, ARRAY_SIZE(tests)));		\
	}

#endif /* ACLB_TESTS_HARNESS_H */
