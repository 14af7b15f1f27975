// SPDX-License-Identifier: GPL-2.0-only
/*
 * Eviction follows S3-FIFO.  A new block is on probation.  If it has not been
 * used again when its turn comes, it goes; otherwise it joins the main queue,
 * where each use buys another round.  An evicted block is remembered as a ghost,
 * and skips probation if it is missed.  Victims come from probation while that
 * holds more than its share of the slots, so data that is read once churns that
 * share and leaves the rest alone.  Blocks that admission has demoted go first.
 *
 * The share starts at a tenth.  Each ghost that is missed moves it in favour of
 * the queue that the ghost left, because workloads differ in how long a new block
 * needs to prove itself.
 *
 * A queue is a bitmap with a hand, not a list.  A new block takes the slot
 * just behind the hand and so waits a whole turn, as it would in a FIFO.  That
 * costs eight bits a slot, lets a slot leave any queue at once, and writes an
 * SSD in ascending order.  A second bitmap says which words of the first have a slot,
 * so that the hand crosses an empty stretch quickly: interrupts are off meanwhile.
 *
 * Each member evicts for itself, so that placement is free to choose.  Left at
 * that, a favoured member would churn while cold blocks sat on the others.  So
 * a member's turnover, the share of its slots that it has evicted, may run to
 * only twice the lowest turnover in the pool, plus some slack.  A member with
 * free slots evicts nothing, which makes the others wait until it is full.
 */

#include "eviction.h"

#define PROBATION_SHARE	10	/* one in so many, at least */
#define LEAN_STEP	4U	/* slots */
#define LEAN_MAX_THIRDS	2
#define STREAM_RUN	16	/* free slots left for a stream to continue in */

#define DEMOTED_WORDS	64
#define GHOST_OF_MAIN	1	/* in its mark */

/* Below one evictable slot in so many, the search would be too long. */
#define SPARSEST	1024

#define TURNOVER_WHOLE	BIT_ULL(40)
#define TURNOVER_SLACK	(TURNOVER_WHOLE / 64)
#define TURNOVER_RATIO	2

static size_t queue_words(u32 slots)
{
	return ((size_t)slots + 63) / 64;
}

static size_t summary_words(u32 slots)
{
	return queue_words(queue_words(slots));
}

size_t aclb_clock_bytes(u32 slots)
{
	return ACLB_NR_QUEUES * (queue_words(slots) + summary_words(slots)) * sizeof(u64);
}

static void set_first_bits(u64 *bits, u32 count)
{
	memset(bits, 0xff, count / 64 * sizeof(u64));
	if (count % 64)
		bits[count / 64] = BIT_ULL(count % 64) - 1;
}

void aclb_clock_init(struct aclb_clock *clock, void *memory, u32 slots)
{
	unsigned int queue;

	memset(clock, 0, sizeof(*clock));
	memset(memory, 0, aclb_clock_bytes(slots));
	for (queue = 0; queue < ACLB_NR_QUEUES; queue++) {
		clock->bits[queue] = (u64 *)memory +
				     queue * (queue_words(slots) + summary_words(slots));
		clock->summary[queue] = clock->bits[queue] + queue_words(slots);
	}
	set_first_bits(clock->bits[ACLB_FREE], slots);
	set_first_bits(clock->summary[ACLB_FREE], queue_words(slots));
	clock->count[ACLB_FREE] = slots;
	clock->slots = slots;
}

static void remove_in_word(struct aclb_clock *clock, u32 word, u64 mask, u32 count,
			   enum aclb_queue queue)
{
	clock->bits[queue][word] &= ~mask;
	if (!clock->bits[queue][word])
		clock->summary[queue][word / 64] &= ~BIT_ULL(word % 64);
	WRITE_ONCE(clock->count[queue], clock->count[queue] - count);
}

static void add_in_word(struct aclb_clock *clock, u32 word, u64 mask, u32 count,
			enum aclb_queue queue)
{
	clock->bits[queue][word] |= mask;
	clock->summary[queue][word / 64] |= BIT_ULL(word % 64);
	WRITE_ONCE(clock->count[queue], clock->count[queue] + count);
}

static void remove_free(struct aclb_clock *clock, u32 word, u64 mask, u32 count)
{
	u64 spent = clock->bits[ACLB_SPENT][word] & mask;

	remove_in_word(clock, word, mask, count, ACLB_FREE);
	if (spent)
		remove_in_word(clock, word, spent, hweight64(spent), ACLB_SPENT);
}

void aclb_clock_move(struct aclb_clock *clock, u32 slot, enum aclb_queue to)
{
	enum aclb_queue from = ACLB_FREE;

	while (!aclb_clock_has(clock, from, slot))
		from++;
	if (from == ACLB_FREE)
		remove_free(clock, slot / 64, BIT_ULL(slot % 64), 1);
	else
		remove_in_word(clock, slot / 64, BIT_ULL(slot % 64), 1, from);
	add_in_word(clock, slot / 64, BIT_ULL(slot % 64), 1, to);
	if (to == ACLB_FREE)
		add_in_word(clock, slot / 64, BIT_ULL(slot % 64), 1, ACLB_SPENT);
}

void aclb_clock_refresh(struct aclb_clock *clock, u32 slot)
{
	remove_in_word(clock, slot / 64, BIT_ULL(slot % 64), 1, ACLB_LENT);
	add_in_word(clock, slot / 64, BIT_ULL(slot % 64), 1, ACLB_FREE);
}

void aclb_clock_fill(struct aclb_clock *clock, u32 first, u64 mask, enum aclb_queue to)
{
	if (!mask)
		return;
	remove_free(clock, first / 64, mask, hweight64(mask));
	add_in_word(clock, first / 64, mask, hweight64(mask), to);
}

bool aclb_clock_shrink(struct aclb_clock *clock, u32 slots)
{
	u32 slot;

	for (slot = slots; slot < clock->slots; slot++)
		if (!aclb_clock_has(clock, ACLB_FREE, slot))
			return false;
	for (slot = slots; slot < clock->slots; slot++)
		remove_free(clock, slot / 64, BIT_ULL(slot % 64), 1);
	WRITE_ONCE(clock->slots, slots);
	return true;
}

/* Move the hand over at most @words more words.  Returns false if it met no slot. */
static bool advance(struct aclb_clock *clock, enum aclb_queue queue, u32 words)
{
	u32 hand = clock->hand[queue] < clock->slots ? clock->hand[queue] : 0;
	u32 word = hand / 64;
	u64 bits = clock->bits[queue][word] & (U64_MAX << (hand % 64));

	while (!bits && words) {
		u32 skipped;
		u64 ahead;

		if (++word == queue_words(clock->slots))
			word = 0;
		ahead = clock->summary[queue][word / 64] >> (word % 64);
		skipped = ahead ? __ffs64(ahead) :
			  min_t(u32, 63 - word % 64, queue_words(clock->slots) - 1 - word);
		skipped = min(skipped, words - 1);
		word += skipped;
		words -= skipped + 1;
		bits = clock->bits[queue][word];
	}
	clock->hand[queue] = word * 64 + (bits ? __ffs64(bits) + 1 : 64);
	return bits;
}

u32 aclb_clock_next(struct aclb_clock *clock, enum aclb_queue queue)
{
	advance(clock, queue, U32_MAX);
	return clock->hand[queue] - 1;
}

bool aclb_clock_can_evict(const struct aclb_clock *clock)
{
	return aclb_clock_unevictable(clock) + clock->slots / SPARSEST < aclb_clock_used(clock);
}

u32 aclb_clock_next_free(struct aclb_clock *clock, u32 wanted)
{
	u32 slot;

	if (wanted < clock->slots && aclb_clock_has(clock, ACLB_FREE, wanted))
		return wanted;
	slot = aclb_clock_next(clock, ACLB_FREE);
	if (clock->count[ACLB_FREE] > clock->slots / 2)
		clock->hand[ACLB_FREE] = slot + STREAM_RUN;
	return slot;
}

u32 aclb_clock_candidate(struct aclb_clock *clock, const struct aclb_ghosts *ghosts,
			 bool first)
{
	u64 probation = clock->count[ACLB_PROBATION];
	u64 evictable = probation + clock->count[ACLB_MAIN];
	u64 share = ghosts->size / PROBATION_SHARE + READ_ONCE(ghosts->lean);

	if (clock->count[ACLB_DEMOTED] > evictable)
		return aclb_clock_next(clock, ACLB_DEMOTED);
	/* A few demoted slots may be far apart, or in use, so they get one short look. */
	if (first && clock->count[ACLB_DEMOTED] && advance(clock, ACLB_DEMOTED, DEMOTED_WORDS))
		return clock->hand[ACLB_DEMOTED] - 1;
	return aclb_clock_next(clock, probation * ghosts->size > evictable * share ?
				      ACLB_PROBATION : ACLB_MAIN);
}

void aclb_clock_shelter(struct aclb_clock *clock, u32 slot, struct aclb_usage *usage)
{
	usage->queue = ACLB_MAIN;
	aclb_clock_move(clock, slot, ACLB_MAIN);
}

bool aclb_clock_spares(struct aclb_clock *clock, u32 slot,
		       struct aclb_usage *usage)
{
	if (!usage->uses || usage->queue == ACLB_DEMOTED)
		return false;
	if (usage->queue == ACLB_PROBATION)
		aclb_clock_shelter(clock, slot, usage);
	else
		usage->uses--;
	return true;
}

static u16 *ghost_entry(struct aclb_ghosts *ghosts, u64 block, u16 *mark)
{
	u64 hash = (block + 1) * 0x9e3779b97f4a7c15ULL;

	*mark = (u16)((hash >> 16) | 2) & ~GHOST_OF_MAIN;
	return &ghosts->marks[((hash >> 32) * ghosts->size) >> 32];
}

void aclb_ghosts_note_eviction(struct aclb_ghosts *ghosts, u64 block,
			       const struct aclb_usage *usage)
{
	u16 mark, *entry = ghost_entry(ghosts, block, &mark);

	if (usage->queue != ACLB_DEMOTED)
		WRITE_ONCE(*entry, usage->queue == ACLB_MAIN ? mark | GHOST_OF_MAIN : mark);
}

struct aclb_usage aclb_ghosts_admit(struct aclb_ghosts *ghosts, u64 block,
				    enum aclb_purpose purpose)
{
	u16 mark, *entry = ghost_entry(ghosts, block, &mark);
	u32 lean = READ_ONCE(ghosts->lean);
	u16 found = READ_ONCE(*entry);

	if (purpose != ACLB_FOR_READ || (found & ~GHOST_OF_MAIN) != mark)
		return (struct aclb_usage){ .queue = ACLB_PROBATION };

	WRITE_ONCE(*entry, 0);
	if (found & GHOST_OF_MAIN)
		lean -= min(lean, LEAN_STEP);
	else
		lean = min(lean + LEAN_STEP, ghosts->size / 3 * LEAN_MAX_THIRDS);
	WRITE_ONCE(ghosts->lean, lean);
	return (struct aclb_usage){ .queue = ACLB_MAIN };
}

u64 aclb_turnover_fair(const struct aclb_turnover *turnover, u64 with_room)
{
	u64 lowest = TURNOVER_WHOLE, fair = 0;
	unsigned int i;

	aclb_for_each_id(i, with_room)
		lowest = min(lowest, turnover->level[i]);
	aclb_for_each_id(i, with_room)
		if (turnover->level[i] <= TURNOVER_RATIO * lowest + TURNOVER_SLACK)
			fair |= BIT_ULL(i);
	return fair;
}

void aclb_turnover_charge(struct aclb_turnover *turnover, unsigned int member,
			  u32 slots)
{
	unsigned int i;

	turnover->level[member] += div_u64(TURNOVER_WHOLE, slots);
	if (turnover->level[member] < TURNOVER_WHOLE)
		return;

	/* Forget, so that an old lead or lag does not count for ever. */
	for (i = 0; i < ACLB_MAX_MEMBERS; i++)
		turnover->level[i] /= 2;
}
