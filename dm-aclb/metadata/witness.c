// SPDX-License-Identifier: GPL-2.0-only
/* It is written seldom, so its I/O is as plain as can be. */

#include <linux/bio.h>

#include "format/witness.h"
#include "metadata/superblock.h"
#include "metadata/witness.h"

/* Those that it is given are odd, or 0. */
#define UNKNOWN	2

static int move_page(struct aclb_blockdev *dev, blk_opf_t opf, struct page *page)
{
	struct bio_vec vector;
	struct bio bio;
	int r;

	bio_init(&bio, dev->bdev, &vector, 1, opf);
	__bio_add_page(&bio, page, ACLB_PAGE_BYTES, 0);
	r = submit_bio_wait(&bio);
	bio_uninit(&bio);
	return r;
}

static int read_number(struct aclb_blockdev *dev, const u8 *pool_uuid, u64 *number,
		       struct aclb_refusal *refusal)
{
	struct page *page;
	int r = 0;

	if (!dev->exclusive)
		return aclb_bdev_refuse(dev->path, -EBUSY, refusal);
	if (bdev_nr_sectors(dev->bdev) < ACLB_PAGE_SECTORS)
		return aclb_refuse(refusal, -EINVAL, "the witness %s is too small: it needs 4 KiB",
				   dev->path);
	page = alloc_page(GFP_NOIO);
	if (!page)
		return aclb_refuse(refusal, -ENOMEM, "no memory to read the witness");
	if (move_page(dev, REQ_OP_READ, page))
		r = aclb_refuse(refusal, -EIO, "the witness %s cannot be read", dev->path);
	else if (!aclb_witness_decode(page_address(page), pool_uuid, number))
		r = aclb_refuse(refusal, -EINVAL,
				"the witness %s holds other data: its first 4 KiB are not zero",
				dev->path);
	__free_page(page);
	return r;
}

struct aclb_blockdev *aclb_witness_open(const char *path, const u8 *pool_uuid, u64 *number,
					struct aclb_refusal *refusal)
{
	struct aclb_blockdev *dev = aclb_blockdev_open(path, refusal);
	int r = PTR_ERR_OR_ZERO(dev) ?: read_number(dev, pool_uuid, number, refusal);

	if (!r)
		return dev;
	if (!IS_ERR(dev))
		aclb_blockdev_close(dev);
	return ERR_PTR(r);
}

static int write_number(struct aclb_pool *pool, u64 number)
{
	struct aclb_witness *witness = pool->witness;
	struct page *page;
	int r;

	lockdep_assert_held(&witness->lock);
	if (!witness->dev || witness->number == number)
		return 0;
	page = alloc_page(GFP_NOIO | __GFP_NOFAIL);
	aclb_witness_encode(page_address(page), pool->table->uuid, number);
	r = move_page(witness->dev, REQ_OP_WRITE | REQ_SYNC | REQ_FUA, page);
	__free_page(page);
	if (r)
		aclb_log(DMERR_LIMIT, pool, "cannot write the witness (%s)", witness->dev->name);
	WRITE_ONCE(witness->number, r ? UNKNOWN : number);
	return r;
}

static void replace(struct aclb_pool *pool, struct aclb_blockdev *dev, u64 number)
{
	struct aclb_witness *witness = pool->witness;

	aclb_blockdev_close(witness->dev);
	WRITE_ONCE(witness->dev, dev);
	WRITE_ONCE(witness->number, number);
	witness->members = 0;
	pool->supers->outdated = true;
}

int aclb_witness_set(struct aclb_pool *pool, const char *path, struct aclb_refusal *refusal)
{
	struct aclb_witness *witness = pool->witness;
	struct aclb_blockdev *dev = NULL;
	u64 number = 0;
	int r = 0;

	lockdep_assert_held(&pool->lock);
	mutex_lock(&witness->lock);
	if (path) {
		dev = aclb_witness_open(path, pool->table->uuid, &number, refusal);
		r = PTR_ERR_OR_ZERO(dev);
	}
	/* With a member left, the superblocks are about to disown it anyway. */
	if (!r && (!dev || !witness->dev || dev->bdev != witness->dev->bdev) &&
	    write_number(pool, 0) && !aclb_working_members(pool)) {
		aclb_blockdev_close(dev);
		r = aclb_refuse(refusal, -EIO, "neither the witness nor any member can be written");
	}
	if (!r)
		replace(pool, dev, number);
	mutex_unlock(&witness->lock);
	return r;
}

int aclb_witness_write(struct aclb_pool *pool)
{
	int r;

	lockdep_assert_held(&pool->lock);
	mutex_lock(&pool->witness->lock);
	/* It may have been retracted a moment ago. */
	r = write_number(pool, aclb_working_members(pool) ? pool->supers->witnessed : 0);
	if (r)
		replace(pool, NULL, 0);
	mutex_unlock(&pool->witness->lock);
	return r;
}

int aclb_witness_retract(struct aclb_pool *pool)
{
	int r;

	mutex_lock(&pool->witness->lock);
	r = write_number(pool, 0);
	mutex_unlock(&pool->witness->lock);
	return r;
}
