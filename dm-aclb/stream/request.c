// SPDX-License-Identifier: GPL-2.0-only
/*
 * An unfinished request waits in a small table, under its task.  If another task
 * takes its entry, the rest of it counts as a request of its own.
 */

#include <linux/hash.h>
#include <linux/slab.h>

#include "stream/request.h"

#define UNFINISHED_BITS	8

struct aclb_unfinished {
	spinlock_t lock;	/* guards the rest; process context only */
	sector_t next;		/* 0 if there is no request here */
	struct aclb_request_state state;
} ____cacheline_aligned_in_smp;

int aclb_requests_create(struct aclb_requests *requests, u32 nr_slots, unsigned int block_sectors)
{
	struct aclb_extent *entries;
	unsigned int i;

	entries = kvcalloc(aclb_extents_size(nr_slots), sizeof(*entries), GFP_KERNEL);
	aclb_extents_init(&requests->extents, entries, nr_slots, block_sectors);
	requests->counters = alloc_percpu(struct aclb_request_counters);
	requests->unfinished = kvcalloc(BIT(UNFINISHED_BITS), sizeof(*requests->unfinished),
					GFP_KERNEL);
	if (!entries || !requests->counters || !requests->unfinished)
		return -ENOMEM;

	for (i = 0; i < BIT(UNFINISHED_BITS); i++)
		spin_lock_init(&requests->unfinished[i].lock);
	return 0;
}

void aclb_requests_destroy(struct aclb_requests *requests)
{
	kvfree(requests->unfinished);
	free_percpu(requests->counters);
	kvfree(requests->extents.entries);
}

u32 aclb_requests_extents(const struct aclb_requests *requests, const struct aclb_params *params,
			  enum aclb_class class)
{
	const struct aclb_extents *extents = &requests->extents;
	u32 count = 0, i;

	for (i = 0; i < extents->size; i++) {
		count += extents->entries[i].tag &&
			 aclb_admission_class(&extents->entries[i], params) == class;
		if (!(i % SZ_64K))
			cond_resched();
	}
	return count;
}

static struct aclb_unfinished *own_entry(const struct aclb_requests *requests)
{
	return &requests->unfinished[hash_ptr(current, UNFINISHED_BITS)];
}

static bool resume(struct aclb_requests *requests, const struct bio *bio, sector_t address,
		   struct aclb_request_state *state)
{
	struct aclb_unfinished *entry = own_entry(requests);
	const struct aclb_request *request = &entry->state.request;
	bool found;

	if (likely(READ_ONCE(entry->next) != address) || !address)
		return false;

	spin_lock(&entry->lock);
	found = entry->next == address && request->write == op_is_write(bio_op(bio)) &&
		request->sector + request->sectors == address + bio_sectors(bio);
	if (found) {
		*state = entry->state;
		WRITE_ONCE(entry->next, 0);
	}
	spin_unlock(&entry->lock);
	return found;
}

bool aclb_requests_begin(struct aclb_requests *requests, const struct aclb_params *params,
			 const struct bio *bio, sector_t address, struct aclb_request_state *state)
{
	bool fresh = !resume(requests, bio, address, state);

	if (fresh)
		*state = (struct aclb_request_state){
			.request = {
				address, bio_sectors(bio), 0, op_is_write(bio_op(bio)),
				bio->bi_opf & (REQ_META | REQ_PRIO),
			},
		};
	if (fresh || !(address % ACLB_EXTENT_SECTORS))
		state->advice = aclb_admission_advise(&requests->extents, params, &state->request,
						      address, aclb_requests_seconds());
	if (fresh) {
		aclb_requests_count(requests, &state->advice, requests);
		this_cpu_add(requests->counters->classes[state->advice.class].bytes,
			     bio->bi_iter.bi_size);
	}
	return fresh;
}

void aclb_requests_put_by(struct aclb_requests *requests, const struct aclb_request_state *state,
			  sector_t next)
{
	struct aclb_unfinished *entry = own_entry(requests);

	spin_lock(&entry->lock);
	WRITE_ONCE(entry->next, next);
	entry->state = *state;
	spin_unlock(&entry->lock);
}
