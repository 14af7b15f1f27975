// SPDX-License-Identifier: GPL-2.0-only
/*
 * The index of dispersion measures how uneven a series is, and counts it for
 * more when the highs come in runs:
 *
 *	I = SCV * (1 + alpha * (ACF(1) + ... + ACF(L)))
 *
 * SCV is the squared coefficient of variation and ACF(k) the autocorrelation at
 * lag k.  Multiplied out over n samples, the variance cancels and leaves
 *
 *	I = n Q / S^2 - 1 + alpha * (n P / S^2 + E / S - L - L (L + 1) / 2n)
 *
 * where S sums the samples, Q their squares, and P the products of all pairs at
 * most L apart.  E sums, for each lag k, the k samples at either end, which
 * lack a partner on one side.  S, Q, P and E roll forward in constant time, and
 * being integers they never drift.
 *
 * Q and P are at most S^2, so all fit while S is below 2^31.  The index does not
 * depend on scale, so larger samples are shifted down, and the sums are redone
 * on the rare occasions when the shift has to change.
 */
#include "series.h"

#define SUM_MAX_BITS	31
#define SUM_MIN_BITS	23
#define SUM_IDEAL_BITS	27

/* In the ring, a sample with this bit set is in units of 2^COARSE_SHIFT. */
#define COARSE		0x80000000U
#define COARSE_SHIFT	20

#define FRACTION_BITS	24

static_assert((ACLB_MAX_WINDOW & (ACLB_MAX_WINDOW - 1)) == 0,
	      "ring positions wrap with u32 arithmetic");

static u32 pack(u64 sample)
{
	if (sample < COARSE)
		return sample;
	return COARSE | (min(sample, ACLB_MAX_SAMPLE) >> COARSE_SHIFT);
}

static u64 unpack(u32 packed)
{
	return packed & COARSE ? (u64)(packed & ~COARSE) << COARSE_SHIFT : packed;
}

/* Position 0 is the oldest in the window. */
static u64 sample_at(const struct aclb_series *series, u32 position)
{
	return unpack(series->ring[(series->next - series->window + position) % ACLB_MAX_WINDOW]);
}

static u64 scaled_at(const struct aclb_series *series, u32 position)
{
	return sample_at(series, position) >> series->shift;
}

static void redo_sums(struct aclb_series *series)
{
	u32 i;

	series->total = 0;
	for (i = 0; i < series->window; i++)
		series->total += sample_at(series, i);
	series->shift = max(fls64(series->total) - SUM_IDEAL_BITS, 0);

	series->sum = 0;
	series->squares = 0;
	series->products = 0;
	series->oldest = 0;
	series->newest = 0;
	series->ends = 0;
	for (i = 0; i < series->window; i++) {
		u64 x = scaled_at(series, i);

		series->sum += x;
		series->squares += x * x;
		series->products += x * series->newest;
		series->newest += x;
		if (i < series->lags)
			series->oldest += x;
		else
			series->newest -= scaled_at(series, i - series->lags);
	}
	for (i = 0; i < series->lags; i++)
		series->ends += (scaled_at(series, i) + scaled_at(series, series->window - 1 - i)) *
				(series->lags - i);
}

void aclb_series_resize(struct aclb_series *series, u32 window, u32 lags, bool indexed)
{
	bool fresh = !series->window;	/* so its sums are rightly 0 */

	lags = min(lags, window - 1);
	if (window == series->window && lags == series->lags && indexed == series->indexed)
		return;

	series->window = window;
	series->lags = lags;
	series->indexed = indexed;
	if (!fresh)
		redo_sums(series);
}

/* The sample @gone has left the window, and @come has entered it. */
static void roll_sums(struct aclb_series *series, u64 gone, u64 come)
{
	u32 lags = series->lags;
	u64 x = gone >> series->shift, y = come >> series->shift;
	u64 oldest = lags ? series->oldest + scaled_at(series, lags - 1) - x : 0;
	u64 newest = series->newest;
	int bits;

	series->sum += y - x;
	series->squares += y * y - x * x;
	series->products += y * newest - x * oldest;
	series->ends += oldest - newest + (y - x) * lags;
	series->oldest = oldest;
	series->newest += y - scaled_at(series, series->window - 1 - lags);

	/* If the sums have just wrapped, this also repairs them. */
	bits = fls64(series->total >> series->shift);
	if (bits > SUM_MAX_BITS || (series->shift && bits < SUM_MIN_BITS))
		redo_sums(series);
}

void aclb_series_push(struct aclb_series *series, u64 sample)
{
	u32 packed = pack(sample);
	u64 gone = sample_at(series, 0), come = unpack(packed);

	series->ring[series->next++ % ACLB_MAX_WINDOW] = packed;
	series->total += come - gone;
	if (series->indexed)
		roll_sums(series, gone, come);
}

/* n * @part / S^2, for a @part of at most S^2. */
static inline s64 per_mean_square(const struct aclb_series *series, u64 part)
{
	u64 whole = series->sum * series->sum;
	int excess = fls64(whole >> 31);
	u64 ratio = div_u64((part >> excess) << 32, max(whole >> excess, 1ULL));

	return (s64)((ratio * series->window) >> (32 - FRACTION_BITS));
}

u32 aclb_series_index(const struct aclb_series *series, u32 alpha)
{
	u32 n = series->window, lags = series->lags;
	u64 gain, loss;
	s64 scv, runs, index;

	if (!series->sum)
		return 0;

	gain = div_u64(series->ends << FRACTION_BITS, series->sum);
	loss = div_u64(((u64)lags * (2 * n + lags + 1)) << FRACTION_BITS, 2 * n);

	scv = per_mean_square(series, series->squares) - (1 << FRACTION_BITS);
	runs = per_mean_square(series, series->products) + (s64)(gain - loss);
	index = scv * ACLB_MILLI + runs * alpha;
	if (index < 0)
		return 0;
	return (index + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
}
