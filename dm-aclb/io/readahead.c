// SPDX-License-Identifier: GPL-2.0-only
/*
 * Such a fill stores nothing.  It keeps its buffer and its range lock until its time is up, a
 * newer one needs the room, or a scan has read its last sector.  The lock needs nothing, so
 * nothing waits for it, and writes go on invalidating their sectors just as if the
 * origin were slow.
 *
 * Once it is fetched, its work is queued only under the block's lock, by someone who
 * has found its range lock, or under the list's, by someone who takes it off that.  So the
 * work may free it once it has left both.
 */

#include "io/fill.h"

/* Put it on the list if it is new, or take it off if it is @over.  Returns whether it is. */
static bool update_list(struct aclb_fill *fill, bool over)
{
	struct aclb_volume *volume = fill->volume;

	spin_lock(&volume->readahead_lock);
	if (!fill->ahead.fetched)
		list_add_tail(&fill->ahead.link, &volume->readaheads);
	over |= list_empty(&fill->ahead.link);
	if (over)
		list_del_init(&fill->ahead.link);
	spin_unlock(&volume->readahead_lock);
	return over;
}

static void serve_fn(struct work_struct *work)
{
	struct aclb_fill *fill = container_of(to_delayed_work(work), struct aclb_fill, ahead.work);
	struct aclb_readahead *ahead = &fill->ahead;
	struct aclb_block block;
	LIST_HEAD(readers);
	long left;
	bool over;

	aclb_block_lock(&block, &fill->volume->pool->cache, fill->range.block);
	if (!ahead->fetched)
		ahead->expires = jiffies + msecs_to_jiffies(ACLB_READAHEAD_MS);
	list_splice_init(&fill->readers, &readers);
	left = ahead->expires - jiffies;
	over = update_list(fill, ahead->spent || left <= 0);
	ahead->fetched = true;
	if (over) {
		aclb_range_lock_release(&block, &fill->range);
		cancel_delayed_work(&ahead->work);
	} else {
		queue_delayed_work(fill->volume->io_wq, &ahead->work, left);
	}
	aclb_block_unlock(&block);

	aclb_fill_serve(fill, &readers);
	if (over)
		aclb_fill_free(fill);
}

static bool end_oldest(struct aclb_volume *volume)
{
	struct aclb_readahead *oldest;

	spin_lock(&volume->readahead_lock);
	oldest = list_first_entry_or_null(&volume->readaheads, struct aclb_readahead, link);
	if (oldest) {
		list_del_init(&oldest->link);
		mod_delayed_work(volume->io_wq, &oldest->work, 0);
	}
	spin_unlock(&volume->readahead_lock);
	return oldest;
}

bool aclb_readahead_make_room(struct aclb_block *block, const struct aclb_io *io)
{
	return io && !aclb_first_copy(block) && io->reads_ahead &&
	       (aclb_readahead_fits(atomic_read(&io->volume->nr_readaheads),
				    block->cache->block_shift) || end_oldest(io->volume));
}

void aclb_readahead_init(struct aclb_block *block, struct aclb_fill *fill, const struct aclb_io *io)
{
	struct aclb_requests *requests = block->cache->requests;

	lockdep_assert_held(&block->shard->lock);
	atomic_inc(&io->volume->nr_readaheads);
	fill->range.passive = true;
	INIT_DELAYED_WORK(&fill->ahead.work, serve_fn);
	fill->ahead.owner = aclb_stream_tag(io->stream);
	aclb_requests_count(requests, &io->advice, bypassed_blocks);
	if (fill->range.block != io->block && io->advice.scans)
		aclb_extents_pass_block(&requests->extents);
}

static void kick(struct aclb_fill *fill, bool spent)
{
	fill->ahead.spent |= spent;
	if (fill->ahead.fetched)
		mod_delayed_work(fill->volume->io_wq, &fill->ahead.work, 0);
}

void aclb_readahead_joined(struct aclb_block *block, struct aclb_fill *fill,
			   const struct aclb_io *io, bool waits)
{
	struct aclb_stream *owner = aclb_stream_of_tag(&block->cache->streams, fill->ahead.owner);

	lockdep_assert_held(&block->shard->lock);
	if (owner && fill->ahead.guess)
		aclb_prefetch_used(&owner->prefetch, fill->ahead.guess);
	fill->ahead.guess = 0;
	kick(fill, waits || (io->advice.scans && io->end == fill->range.end));
}

void aclb_readahead_fetched(struct aclb_fill *fill)
{
	queue_delayed_work(fill->volume->io_wq, &fill->ahead.work, 0);
}

static void end_in_shard(struct aclb_volume *volume, struct aclb_shard *shard)
{
	struct aclb_range_lock *range;

	spin_lock_irq(&shard->lock);
	list_for_each_entry(range, &shard->range_locks, link)
		if (range->kind == ACLB_LOCKER_FILL && !aclb_fill_of_range(range)->slot &&
		    aclb_fill_of_range(range)->volume == volume)
			kick(aclb_fill_of_range(range), true);
	spin_unlock_irq(&shard->lock);
}

void aclb_readahead_end_all(struct aclb_volume *volume)
{
	unsigned int i;

	for (i = 0; i < ACLB_NR_SHARDS && atomic_read(&volume->nr_readaheads); i++)
		end_in_shard(volume, &volume->pool->cache.index.shards[i]);
}
