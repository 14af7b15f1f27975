// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sub-I/O that meets a transient error on a member is sent again for a while, if it
 * writes the pool's own pages or its transfer retries.  The origin's errors are
 * passed on as they are, as they would be without a cache.
 */

#include <linux/wait_bit.h>

#include "cache/block.h"
#include "transfer/transfer.h"

#define RESERVED_BIOS	8

struct subio {
	struct aclb_transfer *transfer;
	struct aclb_member *member;	/* NULL for the origin */
	struct aclb_slot *slot;		/* pinned until the sub-I/O ends */
	bool borrowed;			/* its pages are the submitter's */
	struct aclb_timing timing;
	struct aclb_transfers *shared;	/* which an orphan has, but no transfer or slot */
	struct aclb_awaited awaited;

	/* As they were before any device saw the bio. */
	blk_opf_t opf;
	struct bvec_iter iter;

	bool retried;
	unsigned long first_error;	/* in jiffies */
	struct delayed_work retry;
	struct bio bio;
};

int aclb_subios_create(struct bio_set *bios)
{
	/* The rescuer submits bios that map has queued, if it needs another. */
	return bioset_init(bios, RESERVED_BIOS, offsetof(struct subio, bio),
			   BIOSET_NEED_BVECS | BIOSET_NEED_RESCUER);
}

static void count_begin(struct subio *subio)
{
	struct aclb_transfer *transfer = subio->transfer;

	if (!subio->member) {
		aclb_origin_begin(transfer->shared->origin, &subio->timing, subio->opf);
		return;
	}
	aclb_member_begin(subio->member, &subio->timing, op_is_write(subio->opf));
	if (op_is_write(subio->opf))
		aclb_member_wear(subio->member, subio->iter.bi_size, transfer->random_share);
}

static void count_end(struct subio *subio, blk_status_t status)
{
	if (subio->member)
		aclb_member_end(subio->member, &subio->timing, op_is_write(subio->opf),
				subio->iter.bi_size, status);
	else
		aclb_origin_end(subio->transfer->shared->origin, &subio->timing);
}

static bool is_awaited(const struct subio *subio)
{
	return subio->member && !subio->borrowed;
}

static void abandon(struct aclb_awaited *awaited)
{
	struct subio *subio = container_of(awaited, struct subio, awaited);
	struct aclb_transfer *transfer = subio->transfer;

	atomic_inc(&subio->shared->orphans);
	WRITE_ONCE(transfer->member_status, BLK_STS_OFFLINE);
	set_bit(subio->member->id, &transfer->failed);
	if (subio->slot)
		aclb_slot_unpin(subio->slot);
	aclb_transfer_close(transfer);
}

static void release(struct aclb_awaited *awaited)
{
	struct aclb_transfers *shared = container_of(awaited, struct subio, awaited)->shared;

	bio_put(awaited->bio);
	if (atomic_dec_and_test(&shared->orphans))
		wake_up_var(&shared->orphans);
}

void aclb_subios_destroy(struct aclb_transfers *shared)
{
	wait_var_event(&shared->orphans, !atomic_read(&shared->orphans));
	bioset_exit(shared->bios);
}

static void label(struct subio *subio)
{
	/* A clone has the stream of a member that its source has been to. */
	if (!subio->member)
		aclb_bio_set_write_stream(&subio->bio, 0);
	else if (op_is_write(subio->opf))
		aclb_member_label_write(&subio->bio, subio->slot ? subio->transfer->lifetime :
								   ACLB_LIFE_RECORDS);
}

static void subio_end(struct bio *bio);
static void end_with(struct subio *subio, blk_status_t status);

static void send(struct subio *subio)
{
	const struct aclb_submitter *submitter = subio->transfer->submitter;
	struct aclb_cgroup_queue *queue = NULL;

	subio->bio.bi_end_io = subio_end;
	if (submitter)
		aclb_submitter_sign(submitter, &subio->bio);
	label(subio);
	/*
	 * In the map function, it is the submitter itself that would be put to sleep.  A retry
	 * is sent by a worker of the pool's, which must not outlast its volume in a queue.
	 */
	if (submitter && submitter->css != blkcg_root_css && !current->bio_list && !subio->retried)
		queue = aclb_cgroup_queue_of(subio->shared->queues, submitter);
	if (is_awaited(subio) && unlikely(aclb_member_is_abandoned(subio->member))) {
		end_with(subio, BLK_STS_OFFLINE);
		return;
	}
	count_begin(subio);

	/* From here on, the transfer may be gone. */
	if (is_awaited(subio))
		aclb_await_begin(subio->member, &subio->awaited);
	if (queue)
		aclb_cgroup_queue_send(queue, &subio->bio, subio->shared->retry_wq);
	else
		submit_bio_noacct(&subio->bio);
}

static void retry_fn(struct work_struct *work)
{
	struct subio *subio = container_of(to_delayed_work(work), struct subio, retry);
	unsigned short vectors = subio->bio.bi_vcnt;

	bio_reset(&subio->bio, subio->member->dev->bdev, subio->opf);
	subio->bio.bi_iter = subio->iter;
	subio->bio.bi_vcnt = vectors;
	if (subio->borrowed)
		bio_set_flag(&subio->bio, BIO_CLONED);
	send(subio);
}

static bool writes_own_pages(const struct subio *subio)
{
	return op_is_write(subio->opf) && !subio->borrowed;
}

static bool retry(struct subio *subio, blk_status_t status)
{
	unsigned long delay;

	if (!subio->member || !(writes_own_pages(subio) || subio->transfer->retries))
		return false;
	if (!subio->retried) {
		subio->retried = true;
		subio->first_error = jiffies;
		INIT_DELAYED_WORK(&subio->retry, retry_fn);
	}
	delay = aclb_retry_delay(subio->member, status, subio->first_error);
	if (delay)
		queue_delayed_work(subio->transfer->shared->retry_wq, &subio->retry, delay);
	return delay;
}

static void note_error(struct subio *subio, blk_status_t status)
{
	struct aclb_transfer *transfer = subio->transfer;
	const struct aclb_error error = {
		subio->iter.bi_sector, subio->iter.bi_size, op_is_write(subio->opf), status,
	};

	if (!subio->member) {
		WRITE_ONCE(transfer->origin_status, status);
		return;
	}
	WRITE_ONCE(transfer->member_status, status);
	set_bit(subio->member->id, &transfer->failed);
	if (subio->slot && (!error.write || writes_own_pages(subio)))
		aclb_error_report(subio->member, &error);
}

static void end_with(struct subio *subio, blk_status_t status)
{
	struct aclb_transfer *transfer = subio->transfer;

	if (unlikely(status)) {
		if (retry(subio, status))
			return;
		note_error(subio, status);
	}
	if (subio->slot)
		aclb_slot_unpin(subio->slot);
	bio_put(&subio->bio);
	aclb_transfer_close(transfer);
}

static void subio_end(struct bio *bio)
{
	struct subio *subio = container_of(bio, struct subio, bio);
	blk_status_t status = bio->bi_status;

	count_end(subio, status);
	if (!is_awaited(subio) || aclb_await_end(subio->member, &subio->awaited))
		end_with(subio, status);
}

void aclb_subio_submit(struct aclb_transfer *transfer, struct bio *bio, struct aclb_member *member,
		       struct aclb_slot *slot)
{
	struct subio *subio = container_of(bio, struct subio, bio);

	subio->transfer = transfer;
	subio->shared = transfer->shared;
	subio->awaited = (struct aclb_awaited){ bio, abandon, release };
	subio->member = member;
	subio->slot = slot;
	subio->borrowed = bio_flagged(bio, BIO_CLONED);
	subio->opf = bio->bi_opf;
	subio->iter = bio->bi_iter;
	subio->retried = false;
	if (slot)
		aclb_slot_pin(slot);
	atomic_inc(&transfer->pending);
	send(subio);
}
