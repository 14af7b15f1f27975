// SPDX-License-Identifier: GPL-2.0-only
/*
 * A disk reads a neighbouring block for about a tenth of the cost of a seek.  So
 * a miss is widened, in the same request, as far as that has lately paid.
 *
 * The neighbours on each side form bands of 1, 2, 4, 8 and 16 blocks.  A stream
 * counts how many blocks it prefetched in each band, and how many of them were then
 * read.  It counts separately for each context.
 *
 * A window takes in bands for as long as prefetch_threshold percent of their blocks
 * were read.  Now and then it takes one more, to learn whether that has changed.
 * While the origin is busy it asks for more, and tries nothing.
 */
#include "prefetch.h"

#define NR_BANDS	5
#define PROBE_MISSES	32	/* between tries, and before a new stream's first */
#define REMEMBERED	1024	/* blocks of a band */
#define BUSY_THRESHOLD	50U	/* percent */

static_assert(ACLB_NR_GUESSES == 1 + ACLB_NR_CONTEXTS * 2 * NR_BANDS, "one for each band");

static u8 guess_of(u8 context, bool behind, u32 distance)
{
	return (context * 2 + behind) * NR_BANDS + fls64(distance);
}

/* How many blocks to take on one side. */
static u32 reach(const struct aclb_prefetch *prefetch, u8 context, bool behind, u32 limit,
		 u32 threshold, bool probe)
{
	bool pays = true;
	u32 blocks = 0;

	while (pays && blocks < limit) {
		u8 guess = guess_of(context, behind, blocks + 1);

		/* A band starts with one window's worth of credit. */
		pays = (READ_ONCE(prefetch->used[guess]) + blocks + 1) * 100 >=
		       threshold * READ_ONCE(prefetch->made[guess]);
		if (pays || probe)
			blocks = min(2 * blocks + 1, limit);
	}
	return blocks;
}

struct aclb_window aclb_prefetch_window(struct aclb_prefetch *prefetch,
					const struct aclb_params *params,
					const struct aclb_miss *miss)
{
	const struct aclb_request *request = miss->request;
	u64 last = (request->sector + request->sectors - 1) >> miss->block_shift;
	u32 limit = READ_ONCE(params->admit.prefetch_kib) * 2 >> miss->block_shift;
	u32 room = (ACLB_FETCH_SECTORS >> miss->block_shift) - 1;
	u32 threshold = READ_ONCE(params->admit.prefetch_threshold);
	u32 misses = READ_ONCE(prefetch->misses) + 1;
	bool probe = !(misses % PROBE_MISSES);
	struct aclb_window window = {
		.wanted = min_t(u64, last - miss->block, room),
		.context = aclb_admission_context(miss->advice, params),
	};

	WRITE_ONCE(prefetch->misses, misses < 2 * PROBE_MISSES ? misses : PROBE_MISSES);
	if (misses < PROBE_MISSES)
		limit = 0;
	if (miss->origin_in_flight >= READ_ONCE(params->admit.origin_depth)) {
		threshold = max(threshold, BUSY_THRESHOLD);
		probe = false;
	}

	window.ahead = window.wanted + reach(prefetch, window.context, false,
					     min(limit, room - window.wanted), threshold, probe);
	limit = min_t(u64, min(limit, room - window.ahead), miss->block);
	if (miss->block == request->sector >> miss->block_shift && !miss->advice->scans)
		window.behind = reach(prefetch, window.context, true, limit, threshold, probe);
	return window;
}

u32 aclb_window_walk(const struct aclb_window *window, aclb_window_add_fn *add, void *context)
{
	int ahead = 0, behind = 0;

	while (ahead < (int)window->ahead &&
	       add(context, ahead + 1,
		   aclb_window_wants(window, ahead + 1) ? ACLB_FOR_READ : ACLB_FOR_GUESS))
		ahead++;
	while (behind < (int)window->behind && add(context, -behind - 1, ACLB_FOR_GUESS))
		behind++;
	return ahead;
}

u8 aclb_prefetch_made(struct aclb_prefetch *prefetch, const struct aclb_window *window,
		      int offset)
{
	u16 made;
	u8 guess;

	if (aclb_window_wants(window, offset))
		return 0;
	guess = guess_of(window->context, offset < 0,
			 offset < 0 ? (u32)-offset : offset - window->wanted);
	made = READ_ONCE(prefetch->made[guess]) + 1;
	if (made >= REMEMBERED) {
		made /= 2;
		WRITE_ONCE(prefetch->used[guess], READ_ONCE(prefetch->used[guess]) / 2);
	}
	WRITE_ONCE(prefetch->made[guess], made);
	WRITE_ONCE(prefetch->blocks, READ_ONCE(prefetch->blocks) + 1);
	return guess;
}

void aclb_prefetch_used(struct aclb_prefetch *prefetch, u8 guess)
{
	if (guess == ACLB_GUESS_WATCHED)
		return;
	WRITE_ONCE(prefetch->used[guess], min(READ_ONCE(prefetch->used[guess]) + 1, REMEMBERED));
	WRITE_ONCE(prefetch->hits, READ_ONCE(prefetch->hits) + 1);
}
