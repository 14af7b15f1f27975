// SPDX-License-Identifier: GPL-2.0-only
/*
 * A disk's contents: the medium, and the volatile cache in front of it.
 *
 * Each page has its durable data and a list of the versions written since.
 * A version is never merged with another while it is cached, because a power
 * cut may bring any one of them back. NULL stands for a page of zeroes.
 *
 * Allocations may not fail: a test that injects allocation failures is aiming
 * at the code above this disk.
 */
#include <linux/highmem.h>
#include <linux/refcount.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "testdisk.h"

#define TD_GFP		(GFP_NOIO | __GFP_NOFAIL)
#define TD_WHOLE_PAGE	GENMASK(PAGE_SECTORS - 1, 0)
#define TD_NEVER	U64_MAX

struct td_page {
	unsigned long index;
	unsigned int touched_until;	/* the number of the next cut, when it last was */
	u8 *durable;
	struct list_head versions;	/* newest first */
};

struct td_version {
	struct list_head in_page;
	struct list_head in_write;
	struct td_page *page;
	unsigned long sectors;		/* a bit for each that it still speaks for */
	u8 *data;
};

struct td_write {
	struct list_head link;
	struct list_head versions;
	refcount_t users;		/* the cache, and the I/O until it completes */
	u64 completed_at;		/* by the store's clock */
	bool forced;			/* completion alone makes it durable */
};

void td_store_init(struct td_store *store)
{
	xa_init(&store->pages);
	INIT_LIST_HEAD(&store->writes);
}

static void td_copy_sector(u8 *to, const u8 *page, unsigned int sector)
{
	if (page)
		memcpy(to, page + (sector << SECTOR_SHIFT), SECTOR_SIZE);
	else
		memset(to, 0, SECTOR_SIZE);
}

static const u8 *td_newest(const struct td_page *page, unsigned int sector)
{
	const struct td_version *version;

	if (!page)
		return NULL;
	list_for_each_entry(version, &page->versions, in_page)
		if (version->sectors & BIT(sector))
			return version->data;
	return page->durable;
}

/* The queue's DMA alignment keeps a sector from straddling two segments. */
static void *td_map_next_sector(struct bio *bio, struct bvec_iter *iter)
{
	struct bio_vec vec = bio_iter_iovec(bio, *iter);

	bio_advance_iter_single(bio, iter, SECTOR_SIZE);
	return bvec_kmap_local(&vec);
}

/* A page that is absent cannot remember, and counts every time. */
static void td_touch(struct td_store *store, struct td_page *page)
{
	store->touched_pages += !page || page->touched_until <= store->cuts;
	if (page)
		page->touched_until = store->cuts + 1;
}

/* Unless @altered is NULL, one bit is wrong in each sector that it covers. */
void td_store_read(struct td_store *store, struct bio *bio, const struct td_match *altered)
{
	struct bvec_iter iter = bio->bi_iter;
	unsigned long current_index = ULONG_MAX;
	struct td_page *page = NULL;

	while (iter.bi_size) {
		unsigned long index = iter.bi_sector >> PAGE_SECTORS_SHIFT;
		unsigned int sector = iter.bi_sector & (PAGE_SECTORS - 1);
		bool alters = altered && (!altered->sectors ||
					  iter.bi_sector - altered->first < altered->sectors);
		u8 *to = td_map_next_sector(bio, &iter);

		if (index != current_index) {
			current_index = index;
			page = xa_load(&store->pages, index);
			td_touch(store, page);
		}
		td_copy_sector(to, td_newest(page, sector), sector);
		if (alters)
			to[0] ^= 1;
		kunmap_local(to);
	}
}

static struct td_page *td_get_page(struct td_store *store, unsigned long index)
{
	struct td_page *page = xa_load(&store->pages, index);

	if (page)
		return page;
	page = kzalloc(sizeof(*page), TD_GFP);
	page->index = index;
	INIT_LIST_HEAD(&page->versions);
	xa_store(&store->pages, index, page, TD_GFP);
	return page;
}

static struct td_version *td_add_version(struct td_store *store, struct td_write *write,
					 struct td_page *page, const struct bio *bio)
{
	struct td_version *version = kzalloc(sizeof(*version), TD_GFP);
	sector_t base = (sector_t)page->index << PAGE_SECTORS_SHIFT;
	unsigned int first = max(bio->bi_iter.bi_sector, base) - base;
	unsigned int end = min_t(sector_t, bio_end_sector(bio) - base, PAGE_SECTORS);

	version->page = page;
	version->sectors = GENMASK(end - 1, first);
	list_add(&version->in_page, &page->versions);
	list_add_tail(&version->in_write, &write->versions);
	store->cached_pages++;
	td_touch(store, page);
	return version;
}

static void td_fill_version(struct td_version *version, struct bio *bio, struct bvec_iter *iter)
{
	unsigned int sector;

	version->data = (u8 *)__get_free_page(TD_GFP);
	for (sector = 0; sector < PAGE_SECTORS; sector++) {
		u8 *from;

		if (!(version->sectors & BIT(sector)))
			continue;
		from = td_map_next_sector(bio, iter);
		memcpy(version->data + (sector << SECTOR_SHIFT), from, SECTOR_SIZE);
		kunmap_local(from);
	}
}

/* Caches a write, discard or write-zeroes. Pair it with td_store_complete(). */
struct td_write *td_store_write(struct td_store *store, struct bio *bio, bool forced)
{
	unsigned long first = bio->bi_iter.bi_sector >> PAGE_SECTORS_SHIFT;
	unsigned long last = (bio_end_sector(bio) - 1) >> PAGE_SECTORS_SHIFT;
	struct td_write *write = kzalloc(sizeof(*write), TD_GFP);
	struct bvec_iter iter = bio->bi_iter;
	struct td_page *page;
	unsigned long index;

	INIT_LIST_HEAD(&write->versions);
	refcount_set(&write->users, 2);
	write->completed_at = TD_NEVER;
	write->forced = forced;
	list_add_tail(&write->link, &store->writes);

	if (bio_op(bio) != REQ_OP_WRITE) {
		/* A page that is absent has never been anything but zeroes. */
		xa_for_each_range(&store->pages, index, page, first, last)
			td_add_version(store, write, page, bio);
		return write;
	}
	for (index = first; index <= last; index++) {
		page = td_get_page(store, index);
		td_fill_version(td_add_version(store, write, page, bio), bio, &iter);
	}
	return write;
}

static void td_put_write(struct td_write *write)
{
	if (refcount_dec_and_test(&write->users))
		kfree(write);
}

/* Safe in any context. */
void td_store_complete(struct td_store *store, struct td_write *write, bool acknowledged)
{
	if (acknowledged)
		WRITE_ONCE(write->completed_at, atomic64_inc_return(&store->clock));
	td_put_write(write);
}

static void td_persist(struct td_version *version, unsigned long sectors)
{
	struct td_page *page = version->page;
	struct td_version *older = version;
	unsigned int sector;

	list_for_each_entry_continue(older, &page->versions, in_page)
		older->sectors &= ~sectors;

	if (sectors == TD_WHOLE_PAGE) {
		swap(page->durable, version->data);
		return;
	}
	if (!page->durable)
		page->durable = (u8 *)get_zeroed_page(TD_GFP);
	for_each_set_bit(sector, &sectors, PAGE_SECTORS)
		td_copy_sector(page->durable + (sector << SECTOR_SHIFT), version->data, sector);
}

static void td_free_page(struct td_store *store, struct td_page *page)
{
	xa_erase(&store->pages, page->index);
	free_page((unsigned long)page->durable);
	kfree(page);
}

/* Takes a write out of the cache; what it still speaks for reaches the medium. */
static void td_retire(struct td_store *store, struct td_write *write)
{
	struct td_version *version, *next;

	list_for_each_entry_safe(version, next, &write->versions, in_write) {
		struct td_page *page = version->page;

		if (version->sectors)
			td_persist(version, version->sectors);
		list_del(&version->in_page);
		free_page((unsigned long)version->data);
		kfree(version);
		store->cached_pages--;
		if (!page->durable && list_empty(&page->versions))
			td_free_page(store, page);
	}
	list_del(&write->link);
	td_put_write(write);
	cond_resched();
}

/*
 * Completion may run in an interrupt, where the store cannot be changed, so a
 * forced write stays on the list for a while after it has become durable.
 */
static bool td_is_durable(const struct td_write *write)
{
	return write->forced && READ_ONCE(write->completed_at) != TD_NEVER;
}

/* Bounds the memory that a workload without flushes can pin. */
void td_store_trim(struct td_store *store, u64 cache_bytes)
{
	struct td_write *write, *next;

	list_for_each_entry_safe(write, next, &store->writes, link) {
		if (store->cached_pages <= cache_bytes >> PAGE_SHIFT &&
		    !td_is_durable(write) && !list_empty(&write->versions))
			break;
		td_retire(store, write);
	}
}

void td_store_flush(struct td_store *store, u64 submitted_at)
{
	struct td_write *write, *next;

	list_for_each_entry_safe(write, next, &store->writes, link)
		if (READ_ONCE(write->completed_at) <= submitted_at || td_is_durable(write))
			td_retire(store, write);
}

/*
 * Empties the cache as a power cut does. Keeping all on one disk and nothing on
 * another exposes a missing flush between disks; the odds in between expose one
 * within a disk. Keeping whole writes lets a record of many sectors get ahead.
 */
void td_store_lose(struct td_store *store, u32 seed, u64 keep_percent)
{
	static const u8 odds[] = { 0, 0, 10, 50, 50, 90, 100, 100 };
	struct td_write *write, *next;
	bool whole_writes = false;
	u32 draws = 0;

	if (keep_percent == TD_KEEP_SEEDED) {
		keep_percent = odds[td_draw(seed, &draws, ARRAY_SIZE(odds))];
		whole_writes = !td_draw(seed, &draws, 3);
	}
	td_store_flush(store, 0);
	store->cuts++;
	store->touched_pages = 0;

	list_for_each_entry_safe(write, next, &store->writes, link) {
		bool keep = td_draw(seed, &draws, 100) < keep_percent;
		struct td_version *version;
		unsigned int sector;

		list_for_each_entry(version, &write->versions, in_write) {
			for (sector = 0; sector < PAGE_SECTORS; sector++) {
				if (!whole_writes)
					keep = td_draw(seed, &draws, 100) < keep_percent;
				if (!keep)
					version->sectors &= ~BIT(sector);
			}
		}
		td_retire(store, write);
	}
}

void td_store_erase(struct td_store *store)
{
	struct td_write *write, *next;
	struct td_page *page;
	unsigned long index;

	list_for_each_entry_safe(write, next, &store->writes, link)
		td_retire(store, write);
	xa_for_each(&store->pages, index, page) {
		td_free_page(store, page);
		cond_resched();
	}
}
