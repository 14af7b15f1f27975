// SPDX-License-Identifier: GPL-2.0-only
/* Each member has bios in reserve for this, since the pool may have to leave one behind. */

#include <linux/highmem.h>
#include <linux/vmalloc.h>

#include "device/sync_io.h"

/* The commit, the lender, the discarder, the health, a probe, and a change of members. */
#define RESERVED_BIOS	6

struct outcome {
	struct completion done;
	blk_status_t status;
};

struct sync_request {
	struct aclb_member *member;
	struct outcome *outcome;	/* on the stack of the caller */
	struct aclb_awaited awaited;	/* has no bio for a probe */
	struct bio bio;
};

int aclb_sync_bios_create(struct bio_set *bios)
{
	return bioset_init(bios, RESERVED_BIOS, offsetof(struct sync_request, bio),
			   BIOSET_NEED_BVECS);
}

static void abandon(struct aclb_awaited *awaited)
{
	struct outcome *outcome = container_of(awaited, struct sync_request, awaited)->outcome;

	outcome->status = BLK_STS_OFFLINE;
	complete(&outcome->done);
}

static void release(struct aclb_awaited *awaited)
{
	bio_put(awaited->bio);
}

static void request_end(struct bio *bio)
{
	struct sync_request *request = container_of(bio, struct sync_request, bio);
	struct aclb_member *member = request->member;
	struct outcome *outcome = request->outcome;

	atomic_inc(&member->silence.answers);
	atomic_dec(&member->silence.blocking);
	if (request->awaited.bio && !aclb_await_end(member, &request->awaited))
		return;
	outcome->status = bio->bi_status;
	bio_put(bio);
	complete(&outcome->done);
}

static struct sync_request *prepare(struct aclb_member *member, blk_opf_t opf, sector_t sector,
				    void *data, size_t bytes)
{
	struct bio *bio = bio_alloc_bioset(member->dev->bdev,
					   DIV_ROUND_UP(offset_in_page(data) + bytes, PAGE_SIZE),
					   opf | REQ_META, GFP_NOIO, member->sync_bios);
	struct sync_request *request = container_of(bio, struct sync_request, bio);
	size_t done, length;

	bio->bi_iter.bi_sector = sector;
	bio->bi_end_io = request_end;
	for (done = 0; done < bytes; done += length) {
		length = min_t(size_t, bytes - done, PAGE_SIZE - offset_in_page(data + done));
		__bio_add_page(bio, vmalloc_to_page(data + done), length,
			       offset_in_page(data + done));
	}
	if (bytes && op_is_write(opf))
		aclb_member_label_write(bio, ACLB_LIFE_RECORDS);
	request->member = member;
	request->awaited.bio = NULL;
	return request;
}

static void begin(struct sync_request *request, struct outcome *outcome, bool awaited)
{
	struct aclb_member *member = request->member;

	init_completion(&outcome->done);
	request->outcome = outcome;
	atomic_inc(&member->silence.blocking);
	if (awaited) {
		request->awaited = (struct aclb_awaited){ &request->bio, abandon, release };
		aclb_await_begin(member, &request->awaited);
		if (member->set)
			member->set->watch(member->set);
	}
}

static blk_status_t wait_for(struct outcome *outcome)
{
	/* A device may take minutes to give up, and that is no hung task. */
	while (!wait_for_completion_io_timeout(&outcome->done, 10 * HZ))
		;
	return outcome->status;
}

/* The request may be gone when this returns. */
static blk_status_t submit(struct sync_request *request, bool awaited)
{
	struct outcome outcome;

	begin(request, &outcome, awaited);
	submit_bio(&request->bio);
	return wait_for(&outcome);
}

/* The request's own bio goes to no device.  It ends with the last of the discards. */
static void discard_together(struct aclb_member *member, const struct aclb_sector_run *runs,
			     unsigned int count)
{
	struct sync_request *request = prepare(member, REQ_OP_DISCARD, 0, NULL, 0);
	struct outcome outcome;
	struct bio *last = NULL;
	struct blk_plug plug;

	begin(request, &outcome, true);
	blk_start_plug(&plug);
	for (; count--; runs++)
		__blkdev_issue_discard(member->dev->bdev, runs->first, runs->sectors, GFP_NOIO,
				       &last);
	if (last) {
		bio_chain(last, &request->bio);
		submit_bio(last);
	}
	blk_finish_plug(&plug);
	bio_endio(&request->bio);
	wait_for(&outcome);
}

/* A command at a time, or submitting could block on a hung member, and be beyond abandoning. */
void aclb_sync_discard(struct aclb_member *member, const struct aclb_sector_run *runs,
		       unsigned int count)
{
	struct request_queue *queue = bdev_get_queue(member->dev->bdev);
	unsigned int step = max_t(unsigned int, queue_max_discard_segments(queue), 1), done;

	for (done = 0; done < count && aclb_member_works(member); done += step)
		discard_together(member, runs + done, min(step, count - done));
}

static blk_status_t move_once(struct aclb_member *member, blk_opf_t opf, sector_t sector,
			      void *data, size_t bytes)
{
	blk_status_t status;

	if (aclb_member_is_abandoned(member))
		return BLK_STS_OFFLINE;
	flush_kernel_vmap_range(data, bytes);
	status = submit(prepare(member, opf, sector, data, bytes), true);
	invalidate_kernel_vmap_range(data, bytes);
	return status;
}

void aclb_member_probe(struct aclb_member *member)
{
	submit(prepare(member, REQ_OP_READ, 0, member->test_page, ACLB_PAGE_BYTES), false);
}

static blk_status_t move(struct aclb_member *member, blk_opf_t opf, bool retries, sector_t sector,
			 void *data, size_t bytes)
{
	blk_status_t status = move_once(member, opf, sector, data, bytes);
	unsigned long first_error = jiffies, delay;

	while (status && retries && (delay = aclb_retry_delay(member, status, first_error))) {
		schedule_timeout_uninterruptible(delay);
		status = move_once(member, opf, sector, data, bytes);
	}
	return status;
}

static int move_all(struct aclb_member *member, blk_opf_t opf, bool retries, sector_t sector,
		    void *data, size_t bytes)
{
	size_t done;

	for (done = 0; done < bytes; done += ACLB_SCRATCH_BYTES)
		if (move(member, opf, retries, sector + to_sector(done), data + done,
			 min_t(size_t, bytes - done, ACLB_SCRATCH_BYTES)))
			return -EIO;
	return 0;
}

int aclb_sync_read(struct aclb_member *member, bool retries, sector_t sector, void *data,
		   size_t bytes)
{
	return move_all(member, REQ_OP_READ, retries, sector, data, bytes);
}

int aclb_sync_write(struct aclb_member *member, blk_opf_t flags, sector_t sector, void *data,
		    size_t bytes)
{
	return move_all(member, REQ_OP_WRITE | REQ_SYNC | flags, true, sector, data, bytes);
}

bool aclb_member_answers(struct aclb_member *member)
{
	return !aclb_sync_read(member, false, 0, member->test_page, ACLB_PAGE_BYTES) ||
	       !aclb_sync_read(member, false, ACLB_SUPER_SPACING, member->test_page,
			       ACLB_PAGE_BYTES);
}

static blk_status_t flush(struct aclb_member *member, bool retries)
{
	return move(member, REQ_OP_WRITE | REQ_SYNC | REQ_PREFLUSH, retries, 0, NULL, 0);
}

/*
 * A device that is backed by a file reports data that it could not store just once,
 * as an unspecified error.  So that is taken for the path's only if reads fail too.
 */
int aclb_member_flush(struct aclb_member *member)
{
	blk_status_t status = flush(member, false);

	if (status && aclb_status_transient(status) &&
	    (status != BLK_STS_IOERR || !aclb_member_answers(member)))
		status = flush(member, true);
	return status ? -EIO : 0;
}
