/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which blocks to fetch along with one that a read has missed.  The model is
 * described in prefetch.c.  Nothing here blocks, and a race only loses a count.
 */
#ifndef ACLB_POLICY_PREFETCH_H
#define ACLB_POLICY_PREFETCH_H

#include "admission.h"
#include "eviction.h"
#include "worth.h"

/* The most that is fetched at once, which fits one request to the origin. */
#define ACLB_FETCH_SECTORS	2048U

/* Bounds the memory that fills have at once: 48 MiB. */
#define ACLB_FILL_SECTORS	98304

/* A volume's blocks that get no slot wait in RAM: so many at once, and for so long. */
#define ACLB_READAHEAD_SECTORS	32768U
#define ACLB_READAHEAD_MS	2000

/* A guess is the kind of reason that a block was prefetched for; 0 is none. */
#define ACLB_NR_GUESSES		51

/* And this is for any other block whose next read is to be reported: see worth.h. */
#define ACLB_GUESS_WATCHED	ACLB_NR_GUESSES

/* One stream's record.  All zeroes is a new stream. */
struct aclb_prefetch {
	u64 blocks;		/* prefetched */
	u64 hits;		/* of those, read since */

	/* Private. */
	u32 misses;
	u16 made[ACLB_NR_GUESSES];
	u16 used[ACLB_NR_GUESSES];
};

/* In blocks, around the one that missed.  Stop each way at one that is cached. */
struct aclb_window {
	u32 ahead;		/* includes @wanted */
	u32 wanted;		/* by the rest of the same request */
	u32 behind;
	u8 context;
};

static inline bool aclb_window_wants(const struct aclb_window *window, int offset)
{
	return offset > 0 && (u32)offset <= window->wanted;
}

/* What the block at @offset from the miss is offered as. */
static inline enum aclb_kind aclb_window_kind(const struct aclb_window *window, int offset)
{
	if (aclb_window_wants(window, offset))
		return ACLB_KIND_READ;
	return offset == -1 || offset == (int)window->wanted + 1 ? ACLB_KIND_NEAR : ACLB_KIND_FAR;
}

struct aclb_miss {
	const struct aclb_request *request;
	const struct aclb_advice *advice;
	u64 block;
	unsigned int block_shift;
	u32 origin_in_flight;
};

struct aclb_window aclb_prefetch_window(struct aclb_prefetch *prefetch,
					const struct aclb_params *params,
					const struct aclb_miss *miss);

/* Add the block at @offset from the miss to the fetch.  False if it cannot reach so far. */
typedef bool aclb_window_add_fn(void *context, int offset, enum aclb_purpose purpose);

/* Offer @add the window's blocks, outwards from the miss.  Returns how many it took ahead. */
u32 aclb_window_walk(const struct aclb_window *window, aclb_window_add_fn *add, void *context);

/*
 * Whether a submitter that has @own of the pool's @fills may have another.  A
 * throttled cgroup's fills pile up, so each leaves some room for the others.
 */
static inline bool aclb_fill_fits(int own, int fills, unsigned int block_shift)
{
	return own < 2 * ((ACLB_FILL_SECTORS >> block_shift) - fills);
}

/*
 * Whether one more block may wait in RAM, as @waiting do already, unless another gives way.  The
 * rest of the fills' memory is left to those that cache something.
 */
static inline bool aclb_readahead_fits(u32 waiting, unsigned int block_shift)
{
	return waiting < ACLB_READAHEAD_SECTORS >> block_shift;
}

/* Count a block that is being fetched, @offset from the miss.  Returns its guess. */
u8 aclb_prefetch_made(struct aclb_prefetch *prefetch, const struct aclb_window *window,
		      int offset);

/* A block with this guess, which may be ACLB_GUESS_WATCHED, has been read for the first time. */
void aclb_prefetch_used(struct aclb_prefetch *prefetch, u8 guess);

#endif /* ACLB_POLICY_PREFETCH_H */
