// SPDX-License-Identifier: GPL-2.0-only
/*
 * A write can keep its range lock for long, if its cgroup is throttled.  So a batch
 * never waits for one block while it has others locked: it leaves that for another time.
 */

#include <linux/blkdev.h>
#include <linux/random.h>
#include <linux/vmalloc.h>

#include "background/copy_batch.h"
#include "cache/cells.h"
#include "cache/rot.h"
#include "health/health.h"
#include "metadata/fingerprint.h"

/* Discards and syncs wait for the batch meanwhile. */
#define MAX_WAIT	HZ

static void assert_locked(struct aclb_copy_batch *batch)
{
	lockdep_assert_held(batch->volume ? &batch->volume->batch_lock : &batch->pool->batch_lock);
}

static struct aclb_transfers *transfers_of(struct aclb_copy_batch *batch)
{
	return batch->volume ? &batch->volume->transfers : &batch->pool->transfers;
}

static unsigned int add_buffers(struct aclb_copy_batch *batch, unsigned int count, gfp_t gfp)
{
	struct aclb_batch_item *item;

	for (item = batch->items; item < batch->items + count; item++) {
		if (!item->buffer)
			item->buffer = aclb_buffer_alloc(0, batch->pool->cache.block_sectors, gfp);
		if (!item->buffer)
			break;
	}
	return item - batch->items;
}

struct aclb_copy_batch *aclb_batch_create(struct aclb_pool *pool, struct aclb_volume *volume,
					  gfp_t gfp)
{
	struct aclb_copy_batch *batch = __vmalloc(sizeof(*batch), gfp | __GFP_ZERO);
	unsigned int kept = volume ? 1 : ACLB_BATCH_BLOCKS, i;

	if (!batch)
		return NULL;
	batch->pool = pool;
	batch->volume = volume;
	init_completion(&batch->granted);
	for (i = 0; i < ACLB_BATCH_BLOCKS; i++)
		batch->items[i].batch = batch;
	if (add_buffers(batch, kept, gfp) == kept)
		return batch;
	aclb_batch_destroy(batch);
	return NULL;
}

unsigned int aclb_batch_reserve(struct aclb_copy_batch *batch, unsigned int blocks)
{
	assert_locked(batch);
	return add_buffers(batch, blocks, ACLB_GFP_OPTIONAL);
}

void aclb_batch_trim(struct aclb_copy_batch *batch)
{
	unsigned int i;

	assert_locked(batch);
	for (i = 1; i < ACLB_BATCH_BLOCKS; i++) {
		aclb_buffer_free(batch->items[i].buffer);
		batch->items[i].buffer = NULL;
	}
}

void aclb_batch_destroy(struct aclb_copy_batch *batch)
{
	unsigned int i;

	for (i = 0; batch && i < ACLB_BATCH_BLOCKS; i++)
		aclb_buffer_free(batch->items[i].buffer);
	vfree(batch);
}

struct aclb_batch_item *aclb_batch_find(struct aclb_copy_batch *batch, aclb_block_t block)
{
	struct aclb_batch_item *item;

	assert_locked(batch);
	aclb_for_each_item(item, batch)
		if (item->block == block)
			return item;
	return NULL;
}

struct aclb_batch_item *aclb_batch_add(struct aclb_copy_batch *batch, aclb_block_t block,
				       bool to_clean)
{
	struct aclb_batch_item *item = &batch->items[batch->count];

	if (aclb_batch_find(batch, block))
		return NULL;
	item->block = block;
	item->to_clean = to_clean;
	item->nr_targets = 0;
	item->sources = 0;
	item->arriving = 0;
	item->leaving = 0;
	item->arrived = false;
	item->cell_members = 0;
	item->blamed = 0;
	batch->count++;
	return item;
}

static void range_granted(struct aclb_range_lock *range)
{
	complete(&container_of(range, struct aclb_batch_item, range)->batch->granted);
}

static bool try_lock_item(struct aclb_batch_item *item, unsigned long timeout)
{
	struct aclb_copy_batch *batch = item->batch;
	/* A move passes a cleaner that is at its origin. */
	u8 needs = ACLB_NEEDS_COPIES | (batch->volume ? ACLB_NEEDS_ORIGIN : 0);
	struct aclb_block block;

	item->range.kind = ACLB_LOCKER_BATCH;
	item->range.end = batch->pool->cache.block_sectors;
	item->range.wake = range_granted;
	reinit_completion(&batch->granted);

	aclb_block_lock(&block, &batch->pool->cache, item->block);
	if (!aclb_range_lock_take(&block, &item->range, needs) && timeout) {
		aclb_block_unlock(&block);
		wait_for_completion_timeout(&batch->granted, timeout);
		aclb_block_lock(&block, &batch->pool->cache, item->block);
	}
	item->locked = item->range.granted;
	if (!item->locked)
		aclb_range_lock_release(&block, &item->range);
	aclb_block_unlock(&block);
	return item->locked;
}

static void prepare_retrieval(struct aclb_batch_item *item)
{
	aclb_transfer_init(&item->transfer, transfers_of(item->batch), NULL);
	item->transfer.retries = true;
	aclb_retrieval_init(&item->retrieval, &item->transfer, item->buffer, item->block);
	item->retrieval.range = &item->range;
	item->retrieval.blamed = item->blamed;
}

void aclb_batch_lock(struct aclb_copy_batch *batch)
{
	struct aclb_batch_item *items = batch->items;
	unsigned int locked = 0, i;

	assert_locked(batch);
	for (i = 0; i < batch->count; i++) {
		if (i != locked)
			swap(items[locked], items[i]);
		locked += try_lock_item(&items[locked], 0);
	}
	/* A block that is always being written gets its turn once no other is left. */
	if (batch->count && !locked && !batch->impatient) {
		i = reciprocal_scale(get_random_u32(), batch->count);
		swap(items[0], items[i]);
		locked = try_lock_item(&items[0], MAX_WAIT);
	}
	batch->shortened = locked < batch->count;
	batch->count = locked;
	for (i = 0; i < locked; i++)
		prepare_retrieval(&items[i]);
}

static void start_read(struct aclb_batch_item *item, unsigned long members)
{
	struct aclb_pool *pool = item->batch->pool;
	unsigned int sectors = pool->cache.block_sectors;
	unsigned long sources = READ_ONCE(pool->health->rescue.sources);
	unsigned long readable = aclb_working_members(pool) | sources;
	struct aclb_block block;
	struct aclb_view view;
	struct aclb_slot *slot;

	aclb_block_lock(&block, &pool->cache, item->block);
	aclb_block_view(&block, &view);
	bitmap_and(item->dirty, view.dirty, view.valid, sectors);
	bitmap_zero(item->wanted, sectors);
	aclb_for_each_copy(slot, &block) {
		if (aclb_slot_on(slot, sources))
			bitmap_or(item->dirty, item->dirty, aclb_dirty(&pool->cache, slot),
				  sectors);
		if (aclb_slot_on(slot, members))
			bitmap_or(item->wanted, item->wanted, aclb_valid(slot), sectors);
	}
	view = (struct aclb_view){};
	aclb_cells_view(&block, sources, &view);
	bitmap_or(item->dirty, item->dirty, view.dirty, sectors);
	aclb_cells_view(&block, members, &view);
	bitmap_or(item->wanted, item->wanted, view.valid, sectors);
	bitmap_or(item->wanted, item->wanted, item->dirty, sectors);
	/* Mirrors that may differ must be made to agree, however long that takes. */
	if (!aclb_block_members(&block, ACLB_SLOT_UNSYNCED))
		readable &= ~READ_ONCE(pool->cache.members.silent);
	aclb_block_unlock(&block);
	aclb_retrieve(&item->retrieval, item->wanted, readable);
}

/* Part of a volume's sector could not be written to its origin. */
static unsigned int sector_bytes_of(const struct aclb_batch_item *item)
{
	struct aclb_pool *pool = item->batch->pool;
	struct aclb_entry *entry;
	unsigned int bytes;

	mutex_lock(&pool->config_lock);
	entry = pool->directory->entries[aclb_block_volume(&pool->cache, item->block)];
	bytes = max(entry ? entry->info.sector_bytes : 0, pool->cache.sector_bytes);
	mutex_unlock(&pool->config_lock);
	return bytes;
}

/* List the dirty sectors that were damaged in every copy that could be read. */
static void note_rot(struct aclb_batch_item *item)
{
	struct aclb_pool *pool = item->batch->pool;
	ACLB_DECLARE_SECTORS(rotten);

	aclb_rot_of_block(&pool->cache, item->block, rotten);
	bitmap_or(rotten, rotten, item->retrieval.damaged, pool->cache.block_sectors);
	bitmap_andnot(rotten, rotten, item->loaded, pool->cache.block_sectors);
	if (aclb_rot_set(&pool->cache, item->block, rotten))
		aclb_health_rot_changed(pool);
}

static void end_read(struct aclb_batch_item *item)
{
	struct aclb_retrieval *retrieval = &item->retrieval;
	struct aclb_copy_batch *batch = item->batch;
	unsigned int sectors = batch->pool->cache.block_sectors;

	aclb_transfer_wait(&item->transfer);
	aclb_retrieval_check(retrieval);
	if (item->transfer.failed || retrieval->mismatched) {
		aclb_retrieval_salvage(retrieval, item->wanted,
				       ~READ_ONCE(batch->pool->health->rescue.failed_by_operator),
				       to_sector(sector_bytes_of(item)));
		batch->unreadable |= !bitmap_subset(item->dirty, retrieval->loaded, sectors);
	}
	item->blamed = retrieval->blamed;
	bitmap_copy(item->loaded, retrieval->loaded, sectors);
	if (retrieval->mismatched || bitmap_subset(item->dirty, item->loaded, sectors))
		note_rot(item);
	bitmap_and(item->dirty, item->dirty, item->loaded, sectors);
}

void aclb_batch_load(struct aclb_copy_batch *batch, unsigned long members)
{
	struct aclb_batch_item *item;

	batch->unreadable = false;
	batch->unwritable = false;
	aclb_batch_lock(batch);
	aclb_for_each_item(item, batch)
		start_read(item, members | item->sources);
	aclb_for_each_item(item, batch)
		end_read(item);
}

/* Let writes at the copies again, and decide whether there is anything to write. */
static void prepare_clean(struct aclb_batch_item *item)
{
	struct aclb_volume *volume = item->batch->volume;
	struct aclb_pool *pool = volume->pool;
	sector_t start = aclb_block_start(&pool->cache, item->block) - volume->base;
	unsigned int first, end;
	struct aclb_block block;

	aclb_block_lock(&block, &pool->cache, item->block);
	aclb_range_lock_change(&block, &item->range, ACLB_NEEDS_ORIGIN);
	/* The mirror that was not read could outlast this one's claim. */
	if (aclb_block_members(&block, ACLB_SLOT_UNSYNCED) ||
	    bitmap_empty(item->dirty, pool->cache.block_sectors))
		item->to_clean = false;
	aclb_block_unlock(&block);
	if (!item->to_clean)
		return;

	for_each_set_bitrange(first, end, item->dirty, pool->cache.block_sectors)
		if (!aclb_fingerprint_may_write(volume, start + first, end - first))
			aclb_health_release_witnesses(volume);
	aclb_intent_begin(&item->intent, volume, start, pool->cache.block_sectors);
}

/* Clean data needs just one copy. */
static void drop_mirrors(struct aclb_block *block)
{
	struct aclb_slot *keeper = aclb_block_fullest(block, aclb_active(&block->cache->members));
	struct aclb_slot *slot;

	aclb_for_each_copy(slot, block)
		if (slot != keeper)
			aclb_copy_drop_clean(block, slot);
	aclb_cells_drop_mirrors(block);
}

static void mark_clean(struct aclb_batch_item *item, bool needed)
{
	struct aclb_pool *pool = item->batch->pool;
	struct aclb_block block;
	struct aclb_slot *slot;

	aclb_block_lock(&block, &pool->cache, item->block);
	bitmap_andnot(item->dirty, item->dirty, item->range.invalidated, pool->cache.block_sectors);
	/* Without memory it stays dirty. */
	if (!bitmap_full(item->dirty, pool->cache.block_sectors) && !aclb_block_map_dirty(&block))
		bitmap_zero(item->dirty, pool->cache.block_sectors);
	aclb_for_each_copy(slot, &block)
		aclb_copy_mark_clean(&block, slot, item->dirty);
	aclb_cells_mark_clean(&block, item->dirty);
	aclb_for_each_copy(slot, &block)
		if (aclb_slot_on(slot, item->blamed))
			aclb_copy_drop_clean(&block, slot);
	if (item->blamed)
		aclb_cells_forget_clean(&block, item->blamed, aclb_all_sectors);
	if (needed)
		aclb_cells_drop_unread(&block);
	drop_mirrors(&block);
	aclb_block_unlock(&block);
}

void aclb_batch_start_cleaning(struct aclb_copy_batch *batch)
{
	struct aclb_volume *volume = batch->volume;
	/* Writeback throttling must not hold back what the volume's own writes may wait for. */
	blk_opf_t opf = REQ_OP_WRITE | (READ_ONCE(volume->write_back) ? 0 : REQ_SYNC | REQ_IDLE);
	struct aclb_batch_item *item;
	struct blk_plug plug;

	assert_locked(batch);
	batch->ticket = aclb_origin_ticket(&volume->origin);
	aclb_for_each_item(item, batch)
		if (item->to_clean)
			prepare_clean(item);
	aclb_for_each_item(item, batch) {
		if (item->to_clean && aclb_intent_wait(&item->intent)) {
			item->to_clean = false;
			batch->unwritable = true;
		}
	}

	blk_start_plug(&plug);
	aclb_for_each_item(item, batch) {
		aclb_transfer_init(&item->transfer, &volume->transfers, NULL);
		if (item->to_clean)
			aclb_transfer_buffer(&item->transfer, opf,
					     (struct aclb_location){ .block = item->block },
					     item->buffer, item->dirty);
	}
	blk_finish_plug(&plug);
}

unsigned int aclb_batch_end_cleaning(struct aclb_copy_batch *batch, bool needed)
{
	struct aclb_batch_item *item;
	unsigned int written = 0;

	assert_locked(batch);
	aclb_for_each_item(item, batch) {
		aclb_transfer_wait(&item->transfer);
		if (item->transfer.origin_status) {
			item->to_clean = false;
			batch->unwritable = true;
		}
		written += item->to_clean;
	}
	if (written && aclb_origin_flush_now(&batch->volume->origin, batch->ticket)) {
		batch->unwritable = true;
		return 0;
	}

	aclb_for_each_item(item, batch)
		if (item->to_clean)
			mark_clean(item, needed);
	return written;
}

void aclb_batch_release_item(struct aclb_batch_item *item)
{
	struct aclb_block block;

	assert_locked(item->batch);
	if (!item->locked)
		return;
	item->locked = false;
	aclb_block_lock(&block, &item->batch->pool->cache, item->block);
	while (item->nr_targets)
		aclb_slot_unpin(item->targets[--item->nr_targets]);
	aclb_block_touch(&block);
	aclb_range_lock_release(&block, &item->range);
	aclb_block_unlock(&block);
	aclb_intent_end(&item->intent);
}

void aclb_batch_release(struct aclb_copy_batch *batch)
{
	struct aclb_batch_item *item;

	aclb_for_each_item(item, batch)
		aclb_batch_release_item(item);
	batch->count = 0;
}
