// SPDX-License-Identifier: GPL-2.0-only
/*
 * An unfinished request waits in a small table, under its task.  If another task
 * takes its place there, the rest of it counts as a request of its own.
 */

#include <linux/slab.h>

#include "core/pool.h"

#define UNFINISHED_BITS	8

struct aclb_unfinished {
	spinlock_t lock;	/* guards the rest; process context only */
	sector_t next;		/* 0 if there is no request here */
	struct aclb_arrival arrival;
} ____cacheline_aligned_in_smp;

int aclb_intake_create(struct aclb_pool *pool, u32 nr_slots)
{
	struct aclb_intake *intake = &pool->intake;
	struct aclb_extent *table;
	unsigned int i;

	table = kvcalloc(aclb_extents_size(nr_slots), sizeof(*table), GFP_KERNEL);
	aclb_extents_init(&intake->extents, table, nr_slots, pool->block_sectors);
	intake->counters = alloc_percpu(struct aclb_intake_counters);
	intake->unfinished = kvcalloc(BIT(UNFINISHED_BITS), sizeof(*intake->unfinished),
				      GFP_KERNEL);
	if (!table || !intake->counters || !intake->unfinished)
		return -ENOMEM;

	for (i = 0; i < BIT(UNFINISHED_BITS); i++)
		spin_lock_init(&intake->unfinished[i].lock);
	return 0;
}

void aclb_intake_destroy(struct aclb_intake *intake)
{
	kvfree(intake->unfinished);
	free_percpu(intake->counters);
	kvfree(intake->extents.table);
}

u32 aclb_intake_extents(struct aclb_pool *pool, enum aclb_class class)
{
	const struct aclb_extents *extents = &pool->intake.extents;
	u32 count = 0, i;

	for (i = 0; i < extents->size; i++) {
		count += extents->table[i].tag &&
			 aclb_tiering_class(&extents->table[i], aclb_params(pool->config)) == class;
		if (!(i % SZ_64K))
			cond_resched();
	}
	return count;
}

static struct aclb_unfinished *own_place(const struct aclb_intake *intake)
{
	return &intake->unfinished[hash_ptr(current, UNFINISHED_BITS)];
}

static bool resume(struct aclb_intake *intake, const struct bio *bio,
		   struct aclb_arrival *arrival)
{
	struct aclb_unfinished *place = own_place(intake);
	const struct aclb_request *request = &place->arrival.request;
	sector_t sector = bio->bi_iter.bi_sector;
	bool found;

	if (likely(READ_ONCE(place->next) != sector) || !sector)
		return false;

	spin_lock(&place->lock);
	found = place->next == sector && request->write == op_is_write(bio_op(bio)) &&
		request->sector + request->sectors == bio_end_sector(bio);
	if (found) {
		*arrival = place->arrival;
		WRITE_ONCE(place->next, 0);
	}
	spin_unlock(&place->lock);
	return found;
}

bool aclb_intake_begin(struct aclb_pool *pool, const struct bio *bio,
		       struct aclb_arrival *arrival)
{
	struct aclb_intake *intake = &pool->intake;
	sector_t sector = bio->bi_iter.bi_sector;
	bool fresh = !resume(intake, bio, arrival);

	if (fresh)
		*arrival = (struct aclb_arrival){
			.request = { sector, bio_sectors(bio), 0, op_is_write(bio_op(bio)) },
		};
	if (fresh || !(sector % ACLB_EXTENT_SECTORS))
		arrival->advice = aclb_tiering_advise(&intake->extents, aclb_params(pool->config),
						      &arrival->request, sector,
						      aclb_intake_seconds());
	if (fresh) {
		aclb_intake_count(intake, &arrival->advice, requests);
		this_cpu_add(intake->counters->classes[arrival->advice.class].bytes,
			     bio->bi_iter.bi_size);
	}
	return fresh;
}

void aclb_intake_end(struct aclb_intake *intake, const struct aclb_arrival *arrival,
		     sector_t next)
{
	const struct aclb_request *request = &arrival->request;
	struct aclb_unfinished *place;

	if (next < request->sector + request->sectors) {
		place = own_place(intake);
		spin_lock(&place->lock);
		WRITE_ONCE(place->next, next);
		place->arrival = *arrival;
		spin_unlock(&place->lock);
	} else if (!request->write) {
		this_cpu_inc(intake->counters->reads);
		if (arrival->missed)
			this_cpu_inc(intake->counters->reads_missed);
	}
}

void aclb_intake_sum(const struct aclb_intake *intake, struct aclb_intake_counters *sum)
{
	unsigned int i;
	int cpu;

	*sum = (struct aclb_intake_counters){};
	for_each_possible_cpu(cpu) {
		const struct aclb_intake_counters *own = per_cpu_ptr(intake->counters, cpu);

		sum->reads_missed += READ_ONCE(own->reads_missed);
		sum->reads += READ_ONCE(own->reads);
		for (i = 0; i < ACLB_NR_CLASSES; i++) {
			const struct aclb_class_counts *part = &own->classes[i];

			sum->classes[i].requests += READ_ONCE(part->requests);
			sum->classes[i].bytes += READ_ONCE(part->bytes);
			sum->classes[i].promoted_blocks += READ_ONCE(part->promoted_blocks);
			sum->classes[i].bypassed_blocks += READ_ONCE(part->bypassed_blocks);
			sum->classes[i].demoted_blocks += READ_ONCE(part->demoted_blocks);
		}
	}
}
