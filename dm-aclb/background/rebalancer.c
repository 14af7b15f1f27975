// SPDX-License-Identifier: GPL-2.0-only
/*
 * I/O leaves samples in a ring of its own CPU.  The monitor empties the rings, and
 * keeps the rate of sampling such that this takes the same time under any load.
 */

#include <linux/bitfield.h>
#include <linux/slab.h>

#include "background/copy_batch.h"
#include "background/monitor.h"
#include "background/rebalancer.h"
#include "cache/cells.h"
#include "health/health.h"
#include "metadata/commit.h"

#define RING_SAMPLES	512U
#define WANTED_SAMPLES	256U	/* from all CPUs, each time that they are taken in */
#define MAX_SHIFT	16U

/* A sample's block and member are one word, so that they cannot be seen half written. */
#define SAMPLE_BLOCK	GENMASK_ULL(63, 6)
#define SAMPLE_MEMBER	GENMASK_ULL(5, 0)
#define SAMPLE_WRITE	BIT(9)
#define SAMPLE_LENGTH	GENMASK(8, 0)	/* sectors, less one */

static_assert(U64_MAX / ACLB_MIN_BLOCK_SECTORS < BIT_ULL(58));

struct aclb_samples {
	u32 random;
	u32 added;
	u32 taken;		/* the monitor's */
	u64 ring[RING_SAMPLES];
	u16 sizes[RING_SAMPLES];
};

static __always_inline bool is_sampled(struct aclb_rebalancer *rebalancer, struct aclb_samples *own)
{
	lockdep_assert_irqs_disabled();
	/* Taking every so-manyth would miss some blocks of a loop for ever. */
	own->random = own->random * 1664525 + 1013904223;
	return own->random <= U32_MAX >> READ_ONCE(rebalancer->sample_shift);
}

static __always_inline void add_sample(struct aclb_samples *own, aclb_block_t block,
				       unsigned int member, unsigned int sectors, bool write)
{
	WRITE_ONCE(own->ring[own->added % RING_SAMPLES],
		   FIELD_PREP(SAMPLE_BLOCK, from_block(block)) | FIELD_PREP(SAMPLE_MEMBER, member));
	WRITE_ONCE(own->sizes[own->added % RING_SAMPLES],
		   FIELD_PREP(SAMPLE_LENGTH, sectors - 1) | (write ? SAMPLE_WRITE : 0));
	/* Pairs with take_ring(). */
	smp_store_release(&own->added, own->added + 1);
}

void aclb_rebalancer_note(struct aclb_rebalancer *rebalancer, const struct aclb_slot *slot,
			  unsigned int sectors, bool write)
{
	struct aclb_samples *own = this_cpu_ptr(rebalancer->samples);

	if (is_sampled(rebalancer, own))
		add_sample(own, slot->block, slot->member, sectors, write);
}

void aclb_rebalancer_note_cell(struct aclb_rebalancer *rebalancer, aclb_block_t block,
			       const struct aclb_cell *cell, unsigned int sectors)
{
	struct aclb_samples *own = this_cpu_ptr(rebalancer->samples);

	/* Dirty pages are not moved. */
	if (!cell->dirty && is_sampled(rebalancer, own))
		add_sample(own, block, aclb_cell_member(cell), sectors, false);
}

/* Returns how many samples had been added. */
static u32 take_ring(struct aclb_rebalancer *rebalancer, struct aclb_samples *own)
{
	/* Pairs with add_sample(). */
	u32 added = smp_load_acquire(&own->added), count = added - own->taken;
	u32 kept = min(count, RING_SAMPLES), i;

	for (i = added - kept; i != added; i++) {
		u64 word = READ_ONCE(own->ring[i % RING_SAMPLES]);
		u16 size = READ_ONCE(own->sizes[i % RING_SAMPLES]);
		const struct aclb_heat_sample sample = {
			.block = FIELD_GET(SAMPLE_BLOCK, word),
			.requests = count / kept << rebalancer->sample_shift,
			.sectors = FIELD_GET(SAMPLE_LENGTH, size) + 1,
			.member = FIELD_GET(SAMPLE_MEMBER, word),
			.write = size & SAMPLE_WRITE,
		};

		aclb_heat_note(&rebalancer->heat, &sample);
	}
	if (count)
		own->taken = added;
	return count;
}

static void take_samples(struct aclb_rebalancer *rebalancer)
{
	unsigned int shift = rebalancer->sample_shift;
	u32 count = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		count += take_ring(rebalancer, per_cpu_ptr(rebalancer->samples, cpu));
	if (count > WANTED_SAMPLES)
		WRITE_ONCE(rebalancer->sample_shift,
			   min(shift + fls(count / WANTED_SAMPLES), MAX_SHIFT));
	else if (shift && count < WANTED_SAMPLES / 3)
		WRITE_ONCE(rebalancer->sample_shift, shift - 1);
}

/* Clean pages count as one copy, where the newest is that has been read, or else the newest. */
static unsigned long locate_pages(const struct aclb_block *block)
{
	unsigned long members = 0;
	struct aclb_cell *cell;

	aclb_for_each_cell(cell, block) {
		if (!cell->valid || cell->dirty)
			continue;
		if (READ_ONCE(cell->was_read))
			return BIT(aclb_cell_member(cell));
		members = members ?: BIT(aclb_cell_member(cell));
	}
	return members;
}

static void locate(void *context, struct aclb_segment *segment)
{
	struct aclb_pool *pool = context;
	struct aclb_block block;
	struct aclb_slot *slot;

	segment->members = 0;
	segment->dirty = false;
	aclb_block_lock(&block, &pool->cache, to_block(segment->block));
	aclb_for_each_copy(slot, &block) {
		if (bitmap_empty(aclb_valid(slot), pool->cache.block_sectors))
			continue;
		segment->members |= BIT(slot->member);
		segment->dirty |= aclb_slot_is_dirty(&pool->cache, slot);
	}
	if (!segment->members)
		segment->members = locate_pages(&block);
	aclb_block_unlock(&block);
}

/* The plan does not know how full each copy is, so the one named may be spared. */
static void drop_copy(void *context, const struct aclb_move *move)
{
	struct aclb_pool *pool = context;
	unsigned long active = aclb_active_members(pool);
	unsigned int sectors = pool->cache.block_sectors;
	struct aclb_slot *named, *other;
	struct aclb_block block;

	aclb_block_lock(&block, &pool->cache, to_block(move->block));
	named = aclb_block_fullest(&block, BIT(move->from));
	other = aclb_block_fullest(&block, active & ~BIT(move->from));
	if (named && other && !bitmap_empty(aclb_valid(other), sectors))
		aclb_copy_drop_clean(&block, bitmap_subset(aclb_valid(named), aclb_valid(other),
							   sectors) ? named : other);
	aclb_block_unlock(&block);
}

static bool add_move(void *context, const struct aclb_move *move)
{
	struct aclb_pool *pool = context;
	struct aclb_batch_item *item = aclb_batch_add(pool->batch, to_block(move->block), false);

	if (!item)
		return false;
	item->arriving = BIT(move->to);
	item->leaving = move->from == ACLB_NO_MEMBER ? 0 : BIT(move->from);
	item->sources = ~0UL;
	return true;
}

static const struct aclb_move_ops move_ops = { locate, drop_copy, add_move };

static void plan(struct aclb_pool *pool)
{
	const struct aclb_params *params = aclb_params(pool->config);
	struct aclb_rebalancer *rebalancer = pool->rebalancer;
	struct aclb_rebalance_plan *rb = &rebalancer->plan;
	struct aclb_heat *heat = &rebalancer->heat;
	struct aclb_member *member;

	lockdep_assert_held(&rebalancer->lock);
	rebalancer->next_move = 0;
	rb->members = aclb_active_members(pool);
	rb->takers = ~READ_ONCE(pool->cache.placer.clogged) &
		     aclb_price_takes_moves(&pool->cache.market.price);
	aclb_for_each_member(member, &pool->cache.members, ~0UL)
		rb->service_ns[member->id] = READ_ONCE(member->pace.service_ns);
	if (!aclb_rebalance_wanted(rb, heat, params))
		return;

	aclb_moves_plan(rb, heat, params, &move_ops, pool);
	if (rb->nr_moves)
		queue_delayed_work(pool->background_wq, &rebalancer->work, 0);
}

u64 aclb_rebalancer_run(struct aclb_pool *pool, u64 now_ns)
{
	u64 length_ns = (u64)READ_ONCE(aclb_params(pool->config)->move.rebalance_interval) *
			NSEC_PER_MSEC;
	struct aclb_rebalancer *rebalancer = pool->rebalancer;

	if (aclb_moves_end_intervals(&rebalancer->heat, &rebalancer->interval_ns, now_ns,
				     length_ns)) {
		mutex_lock(&rebalancer->lock);
		plan(pool);
		mutex_unlock(&rebalancer->lock);
	}
	take_samples(rebalancer);
	return rebalancer->plan.nr_replicated ? rebalancer->interval_ns + length_ns - now_ns :
						U64_MAX;
}

/* Returns true if moves are left over. */
static bool fill_batch(struct aclb_pool *pool)
{
	struct aclb_rebalancer *rebalancer = pool->rebalancer;
	struct aclb_rebalance_plan *rb = &rebalancer->plan;
	bool more;

	mutex_lock(&rebalancer->lock);
	rebalancer->next_move = aclb_moves_batch(rb, rebalancer->next_move, &move_ops, pool);
	more = rebalancer->next_move < rb->nr_moves;
	mutex_unlock(&rebalancer->lock);
	return more;
}

static void rebalancer_work_fn(struct work_struct *work)
{
	struct aclb_rebalancer *rebalancer = container_of(work, struct aclb_rebalancer, work.work);
	struct aclb_pool *pool = rebalancer->pool;
	struct aclb_batch_item *item;
	unsigned long unclaimed = 0;
	u64 start_ns, rest_ns;
	bool more;

	if (!READ_ONCE(pool->running))
		return;

	mutex_lock(&pool->batch_lock);
	start_ns = ktime_get_ns();
	more = fill_batch(pool);
	aclb_relocate(pool->batch, 0);
	aclb_for_each_item(item, pool->batch) {
		WRITE_ONCE(rebalancer->moved, rebalancer->moved +
			   ((item->arrived || item->cell_members) && item->leaving));
		WRITE_ONCE(rebalancer->copied,
			   rebalancer->copied + (item->arrived && !item->leaving));
		if (item->arrived && !bitmap_empty(item->dirty, pool->cache.block_sectors))
			unclaimed |= item->leaving;
	}
	aclb_batch_release(pool->batch);
	mutex_unlock(&pool->batch_lock);

	/* Frees the slots that dirty blocks have left. */
	aclb_commit(pool, unclaimed);
	/* A move may have saved data from a member that failed under it. */
	if (aclb_has_stranded(pool))
		aclb_kick_health(pool);
	aclb_kick_monitor(pool);

	rest_ns = aclb_moves_rest_ns(aclb_params(pool->config), ktime_get_ns() - start_ns,
				     READ_ONCE(pool->monitor->spiking));
	/* This replaces the kick of a new plan, so that the rest is had. */
	if (more || delayed_work_pending(&rebalancer->work))
		mod_delayed_work(pool->background_wq, &rebalancer->work, nsecs_to_jiffies(rest_ns));
}

/* With room for a pool of any size, since members may join. */
int aclb_rebalancer_create(struct aclb_pool *pool)
{
	struct aclb_rebalancer *rebalancer = pool->rebalancer;
	struct aclb_rebalance_plan *rb = &rebalancer->plan;
	u32 size = aclb_heat_size(ACLB_MAX_SLOTS);

	rebalancer->pool = pool;
	mutex_init(&rebalancer->lock);
	INIT_DELAYED_WORK(&rebalancer->work, rebalancer_work_fn);
	rebalancer->heat.entries = kvcalloc(size, sizeof(struct aclb_segment), GFP_KERNEL);
	rebalancer->samples = alloc_percpu(struct aclb_samples);
	rb->order = kvcalloc(size, sizeof(*rb->order), GFP_KERNEL);
	rb->moves = kvcalloc(size, sizeof(*rb->moves), GFP_KERNEL);
	return rebalancer->heat.entries && rebalancer->samples && rb->order && rb->moves ?
	       0 : -ENOMEM;
}

void aclb_rebalancer_reset(struct aclb_pool *pool)
{
	struct aclb_rebalancer *rebalancer = pool->rebalancer;
	struct aclb_segment *entries = rebalancer->heat.entries;
	struct aclb_rebalance_plan *rb = &rebalancer->plan;
	u32 nr_slots = pool->cache.index.nr_slots;
	int cpu;

	for_each_possible_cpu(cpu)
		memset(per_cpu_ptr(rebalancer->samples, cpu), 0, sizeof(struct aclb_samples));
	memset(entries, 0, aclb_heat_size(nr_slots) * sizeof(*entries));
	memset(&rebalancer->heat, 0, sizeof(rebalancer->heat));
	aclb_heat_init(&rebalancer->heat, entries, nr_slots);
	*rb = (struct aclb_rebalance_plan){
		.block_sectors = pool->cache.block_sectors, .order = rb->order, .moves = rb->moves,
	};
	rebalancer->next_move = 0;
	rebalancer->moved = 0;
	rebalancer->copied = 0;
}

void aclb_rebalancer_destroy(struct aclb_rebalancer *rebalancer)
{
	kvfree(rebalancer->plan.moves);
	kvfree(rebalancer->plan.order);
	free_percpu(rebalancer->samples);
	kvfree(rebalancer->heat.entries);
}
