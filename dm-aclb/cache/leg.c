// SPDX-License-Identifier: GPL-2.0-only
/*
 * A leg that meets a transient error on a member is sent again for a while, if it
 * writes the pool's own pages or its transfer is patient.  The origin's errors are
 * passed on as they are, as they would be without a cache.
 */

#include "cache/block.h"
#include "cache/leg.h"

#define RESERVED_BIOS	32
#define PATIENCE	(5 * HZ)
#define LEAST_DELAY	(HZ / 100)

struct leg {
	struct aclb_transfer *transfer;
	struct aclb_member *member;	/* NULL for the origin */
	struct aclb_slot *slot;		/* pinned until the leg ends */
	enum aclb_leg_kind kind;
	struct aclb_timing timing;

	/* As they were before any device saw the bio. */
	blk_opf_t opf;
	struct bvec_iter iter;

	bool retried;
	unsigned long first_error;	/* in jiffies */
	struct delayed_work retry;
	struct bio bio;
};

int aclb_legs_create(struct aclb_pool *pool)
{
	/* The rescuer submits bios that map has queued, if it needs another. */
	return bioset_init(&pool->bios, RESERVED_BIOS, offsetof(struct leg, bio),
			   BIOSET_NEED_BVECS | BIOSET_NEED_RESCUER);
}

static void count_begin(struct leg *leg)
{
	struct aclb_transfer *transfer = leg->transfer;

	if (!leg->member) {
		aclb_origin_begin(&transfer->pool->origin, &leg->timing, leg->opf);
		return;
	}
	aclb_member_begin(leg->member, &leg->timing, op_is_write(leg->opf));
	if (op_is_write(leg->opf))
		aclb_member_wear(leg->member, leg->iter.bi_size, transfer->random_share);
}

static void count_end(struct leg *leg, blk_status_t status)
{
	if (leg->member)
		aclb_member_end(leg->member, &leg->timing, op_is_write(leg->opf),
				leg->iter.bi_size, status);
	else
		aclb_origin_end(&leg->transfer->pool->origin, &leg->timing);
}

static void leg_end(struct bio *bio);

static void send(struct leg *leg)
{
	const struct aclb_submitter *submitter = leg->transfer->submitter;
	struct aclb_pool *pool = leg->transfer->pool;

	leg->bio.bi_end_io = leg_end;
	if (submitter)
		aclb_submitter_sign(submitter, &leg->bio);
	if (leg->kind != ACLB_LEG_UNCOUNTED)
		count_begin(leg);

	/* In the map function, it is the submitter itself that would be put to sleep. */
	if (submitter && submitter->css != blkcg_root_css && !current->bio_list)
		aclb_lane_send(aclb_lane_of(&pool->lanes, submitter), &leg->bio, pool->retry_wq);
	else
		submit_bio_noacct(&leg->bio);
}

static void retry_fn(struct work_struct *work)
{
	struct leg *leg = container_of(to_delayed_work(work), struct leg, retry);
	unsigned short vectors = leg->bio.bi_vcnt;

	bio_reset(&leg->bio, leg->member->dev->bdev, leg->opf);
	leg->bio.bi_iter = leg->iter;
	leg->bio.bi_vcnt = vectors;
	if (leg->kind == ACLB_LEG_BORROWED)
		bio_set_flag(&leg->bio, BIO_CLONED);
	send(leg);
}

static bool writes_own_pages(const struct leg *leg)
{
	return op_is_write(leg->opf) && leg->iter.bi_size && leg->kind != ACLB_LEG_BORROWED;
}

static bool retry(struct leg *leg, blk_status_t status)
{
	unsigned long waited;

	if (!leg->member || !aclb_member_works(leg->member) || !aclb_status_transient(status) ||
	    !(writes_own_pages(leg) || leg->transfer->patient))
		return false;
	if (!leg->retried) {
		leg->retried = true;
		leg->first_error = jiffies;
		INIT_DELAYED_WORK(&leg->retry, retry_fn);
	}
	waited = jiffies - leg->first_error;
	if (waited >= PATIENCE)
		return false;
	queue_delayed_work(leg->transfer->pool->retry_wq, &leg->retry, LEAST_DELAY + waited / 8);
	return true;
}

static void note_error(struct leg *leg, blk_status_t status)
{
	struct aclb_transfer *transfer = leg->transfer;
	const struct aclb_error error = {
		leg->iter.bi_sector, leg->iter.bi_size, op_is_write(leg->opf), status,
	};

	if (!leg->member) {
		WRITE_ONCE(transfer->origin_status, status);
		return;
	}
	WRITE_ONCE(transfer->member_status, status);
	set_bit(leg->member->index, &transfer->failed);
	if (leg->slot && (!error.write || writes_own_pages(leg)))
		aclb_error_report(leg->member, &error);
}

static void leg_end(struct bio *bio)
{
	struct leg *leg = container_of(bio, struct leg, bio);
	struct aclb_transfer *transfer = leg->transfer;
	blk_status_t status = bio->bi_status;

	if (leg->kind != ACLB_LEG_UNCOUNTED)
		count_end(leg, status);
	if (unlikely(status)) {
		if (retry(leg, status))
			return;
		note_error(leg, status);
	}
	if (leg->slot)
		aclb_slot_unpin(leg->slot);
	bio_put(bio);
	aclb_transfer_close(transfer);
}

void aclb_leg_submit(struct aclb_transfer *transfer, struct bio *bio,
		     struct aclb_member *member, struct aclb_slot *slot, enum aclb_leg_kind kind)
{
	struct leg *leg = container_of(bio, struct leg, bio);

	leg->transfer = transfer;
	leg->member = member;
	leg->slot = slot;
	leg->kind = kind;
	leg->opf = bio->bi_opf;
	leg->iter = bio->bi_iter;
	leg->retried = false;
	if (slot)
		aclb_slot_pin(slot);
	atomic_inc(&transfer->pending);
	send(leg);
}
