/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How spiky a stream is.  The model is described in dispersion.c.
 *
 * One worker owns a struct aclb_dispersion.  Others see only the verdict,
 * which the worker copies to wherever the submit path can read it cheaply.
 * Its fields need not be read as a consistent set.  Nothing here blocks.
 */
#ifndef ACLB_POLICY_DISPERSION_H
#define ACLB_POLICY_DISPERSION_H

#include "params.h"
#include "series.h"
#include "sketch.h"

enum aclb_regime {
	ACLB_CALM,
	ACLB_WEAK,
	ACLB_STRONG,
	ACLB_NR_REGIMES
};

enum aclb_aspect {
	ACLB_ASPECT_BYTES,
	ACLB_ASPECT_REQUESTS,
	ACLB_ASPECT_WORKING_SET,
	ACLB_ASPECT_WRITES,
	ACLB_ASPECT_SEQUENTIAL,
	ACLB_NR_ASPECTS
};

/* What a stream submitted since it was last fed, summed over the CPUs. */
struct aclb_stream_sample {
	u64 bytes;
	u64 requests;
	u64 writes;		/* how many of the requests */
	u64 sequential;		/* likewise */
	struct aclb_sketch blocks;	/* may stay empty if its weight is 0 */
};

struct aclb_verdict {
	u64 surge_bytes;	/* more than this since the last feed is a surge */
	u32 index;		/* of dispersion, in thousandths */
	u32 random_share;	/* of recent requests, in thousandths */
	enum aclb_regime regime;
	enum aclb_regime surge_regime;	/* applies past @surge_bytes */
};

/* The settings that the windows were last made to suit. */
struct aclb_window_shape {
	u32 window;
	u32 lags;
	u32 weights[ACLB_NR_ASPECTS];
};

/* About 5.5 KiB: keep it off the stack. */
struct aclb_dispersion {
	struct aclb_verdict verdict;

	/* Private. */
	struct aclb_stream_sample pending;	/* not yet a whole tick */
	u64 pending_ns;
	s64 drift_ns;		/* real time less the time in the window */
	u64 recent_bytes;	/* a tick, averaged over the last few */
	u32 hold_ms;		/* left of the last surge */
	bool quiet;
	u8 weighted;		/* a bit for each aspect */
	u8 followed;		/* likewise */
	struct aclb_window_shape shape;
	struct aclb_series series[ACLB_NR_ASPECTS];
};

/* Start as a stream that has always been silent.  The verdict is valid. */
void aclb_dispersion_init(struct aclb_dispersion *disp,
			  const struct aclb_params *params);

/*
 * Account for @sample and renew the verdict.  Call it about once a tick.
 *
 * @elapsed_ns is the real time that the sample covers, and may be any length:
 * the sample is spread evenly over as many ticks as passed.  A worker that
 * slept must therefore count from when it was woken.  If the stream was not
 * quiet, first feed it an empty sample for the time slept.
 *
 * An empty sample costs a quiet stream next to nothing, and still brings the
 * verdict up to date with @params.
 */
void aclb_dispersion_feed(struct aclb_dispersion *disp,
			  const struct aclb_params *params,
			  const struct aclb_stream_sample *sample,
			  u64 elapsed_ns);

/* True when more silence would change nothing, so the worker may sleep. */
static inline bool aclb_dispersion_quiet(const struct aclb_dispersion *disp)
{
	return disp->quiet;
}

/* True when it is calm because it is below min_rate, which silence cannot change. */
bool aclb_dispersion_slow(const struct aclb_dispersion *disp, const struct aclb_params *params);

/* Whether background work should give way to a stream that has just been fed @sample. */
static inline bool aclb_dispersion_spiking(const struct aclb_dispersion *disp,
					   const struct aclb_stream_sample *sample)
{
	return sample->bytes && disp->verdict.regime != ACLB_CALM;
}

/*
 * The regime to place with, for a stream that has submitted @bytes since it
 * was last fed.  One CPU's count will do; it only notices a surge later.
 */
static inline enum aclb_regime
aclb_regime_now(const struct aclb_verdict *verdict, u64 bytes)
{
	return bytes > verdict->surge_bytes ? verdict->surge_regime :
					      verdict->regime;
}

#endif /* ACLB_POLICY_DISPERSION_H */
