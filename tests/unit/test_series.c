// SPDX-License-Identifier: GPL-2.0-only
/* The rolling, fixed-point index against its definition. */
#include "harness.h"
#include "policy/series.h"

static double reference(const u64 *x, u32 n, u32 lags, double alpha)
{
	double mean = 0, squares = 0, products = 0;
	u32 t, k;

	for (t = 0; t < n; t++)
		mean += (double)x[t] / n;
	for (t = 0; t < n; t++) {
		squares += pow((double)x[t] - mean, 2);
		for (k = 1; k <= lags && t + k < n; k++)
			products += ((double)x[t] - mean) * ((double)x[t + k] - mean);
	}
	if (squares == 0)
		return 0;
	return fmax(0, squares / n / (mean * mean) * (1 + alpha * products / squares));
}

static void check_known_answers(u64 scale)
{
	static const struct {
		u32 period, run;
		u64 first, rest;
		double scv, index;
	} known[] = {
		{ 128, 128, 1000,    0, 0,       0     },
		{   2,   1,    0, 1000, 1,       0.875 },
		{ 128,  64, 1000,    0, 1,      26.625 },
		{ 128,  32, 1000,    0, 3,      71.375 },
		{ 128,  16, 1000,    0, 7,     109.875 },
		{ 128,  16, 1000,  100, 1.962,  30.795 },
		{  64,   8, 1000,    0, 7,      41.375 },
		{ 128,   1, 1000,    0, 127,   124.875 },
	};
	struct aclb_series series = {};
	u32 i, t;

	aclb_series_resize(&series, 128, 16, true);
	for (i = 0; i < ARRAY_SIZE(known); i++) {
		for (t = 0; t < 128; t++)
			aclb_series_push(&series, scale * (t % known[i].period < known[i].run ?
							   known[i].first : known[i].rest));
		EXPECT_NEAR(aclb_series_index(&series, 0) / 1e3, known[i].scv,
			    known[i].scv / 100);
		EXPECT_NEAR(aclb_series_index(&series, 2000) / 1e3, known[i].index,
			    known[i].index / 100);
	}
}

static void known_answers(void)
{
	check_known_answers(1);
}

static void known_answers_at_every_scale(void)
{
	unsigned int bits;

	for (bits = 1; bits <= 41; bits++)
		check_known_answers(BIT_ULL(bits) - 1);
}

static void follows_the_definition(void)
{
	static u64 history[20000];
	struct aclb_series series = {};
	u32 window = 0, lags = 0, bits = 0, busy = 0, t;
	bool indexed = true;

	for (t = ACLB_MAX_WINDOW; t < ARRAY_SIZE(history); t++) {
		u32 alpha = test_between(0, 5000);
		double want;

		if (!window || !test_between(0, 400)) {
			window = test_between(8, ACLB_MAX_WINDOW);
			lags = test_between(0, ACLB_MAX_LAGS);
			indexed = test_between(0, 3);
			aclb_series_resize(&series, window, lags, indexed);
		}
		if (!bits || !test_between(0, 100)) {
			bits = test_between(1, 50);
			busy = test_between(0, 10);
		}
		if (test_between(1, 10) <= busy)
			history[t] = test_random() >> (64 - bits);
		aclb_series_push(&series, history[t]);

		if (t % 7 || !indexed)
			continue;
		want = reference(&history[t + 1 - window], window, lags, alpha / 1e3);
		EXPECT_NEAR(aclb_series_index(&series, alpha) / 1e3, want, 0.005 + want / 200);
	}
}

RUN_TESTS(TEST(known_answers),
	  TEST(known_answers_at_every_scale),
	  TEST(follows_the_definition))
