/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Sparse RAM disks that take every liberty a real disk may take, for tests.
 * tests/lib/testdisk.sh describes the controls.
 *
 * An I/O has three moments: it is submitted, it is served (data moves, a flush
 * takes effect), and it completes. Delays and gates lie between them.
 *
 * Lock order: td_disks_lock, then td_disk.lock.
 */
#ifndef ACLB_TESTDISK_H
#define ACLB_TESTDISK_H

#include <linux/blkdev.h>
#include <linux/jhash.h>
#include <linux/mutex.h>
#include <linux/xarray.h>

#define TD_PREFIX	"td-"
#define TD_KEEP_SEEDED	U64_MAX

enum td_op {
	TD_READ = BIT(0),
	TD_WRITE = BIT(1),
	TD_FLUSH = BIT(2),
	TD_FUA = BIT(3),
	TD_DISCARD = BIT(4),
	TD_ALL_OPS = BIT(5) - 1,
};

enum td_context { TD_TASK, TD_SOFTIRQ, TD_HARDIRQ, TD_MIXED };

enum td_counter {
	TD_READS,
	TD_WRITES,
	TD_FLUSHES,
	TD_FUAS,
	TD_DISCARDS,
	TD_ZEROINGS,
	TD_SECTORS_READ,
	TD_SECTORS_WRITTEN,
	TD_ERRORS,
	TD_LIES,
	TD_PAGES_TOUCHED,
	TD_HELD,
	TD_IN_FLIGHT,
	TD_PRIORITY,
	TD_HINTS,
	TD_STREAMS,
	TD_NR_COUNTERS
};

/* Selects I/O by kind and, unless @sectors is 0, by position. */
struct td_match {
	unsigned int ops;
	u64 first;
	u64 sectors;
};

struct td_options {
	/* Fixed when the disk is created. */
	u64 logical_bytes;
	u64 physical_bytes;
	u64 write_cache;
	u64 fua;
	u64 discard;
	u64 write_zeroes;
	u64 streams;

	u64 size_bytes;
	u64 cache_bytes;
	u64 seed;
	u64 latency_us;
	u64 keep_percent;
	u64 ignore_flush;
	u64 ignore_fua;
	enum td_context completion;
	struct td_match fail;
	u64 fail_count;
	u64 buffer_align;
	blk_status_t status;
	struct td_match lie;
	struct td_match hold;
	struct td_match hold_done;
};

struct td_store {
	struct xarray pages;
	struct list_head writes;	/* in the cache, oldest first */
	unsigned long cached_pages;
	unsigned long touched_pages;	/* read or changed since the last cut */
	unsigned int cuts;
	atomic64_t clock;		/* counts completed writes; needs no lock */
};

struct td_disk {
	struct list_head link;		/* under td_disks_lock */
	struct gendisk *gendisk;
	atomic64_t counters[TD_NR_COUNTERS];

	struct mutex lock;		/* guards all that follows */
	struct td_options options;
	struct td_store store;
	struct list_head held;
	u32 draws;
};

struct td_write;

extern struct mutex td_disks_lock;
extern struct list_head td_disks;
extern struct workqueue_struct *td_workqueue;

/* The next number below @bound in the sequence that @seed names. */
static inline u32 td_draw(u32 seed, u32 *draws, u32 bound)
{
	return jhash_1word((*draws)++, seed) % bound;
}

/* options.c */
extern const struct td_options td_default_options;
char *td_next_word(char **line);
int td_parse_ops(char *text, unsigned int *ops);
int td_parse_options(char *line, struct td_options *options, bool creating);

/* disk.c: the caller holds td_disks_lock. */
struct td_disk *td_disk_find(const char *name);
int td_disk_create(const char *name, char *line);
int td_disk_set(struct td_disk *disk, char *line);
int td_disk_destroy(struct td_disk *disk);

/* io.c: both may sleep. */
void td_submit_bio(struct bio *bio);
void td_review_held(struct td_disk *disk);

/* power.c */
unsigned int td_power_epoch(void);
bool td_powered_since(unsigned int epoch);
void td_power_count(unsigned int ops);
void td_power_cut(u32 seed, unsigned int after, unsigned int ops);
void td_power_restore(void);

/* store.c: the caller holds the disk's lock, except for td_store_complete(). */
void td_store_init(struct td_store *store);
void td_store_erase(struct td_store *store);
void td_store_read(struct td_store *store, struct bio *bio, const struct td_match *altered);
struct td_write *td_store_write(struct td_store *store, struct bio *bio, bool forced);
void td_store_complete(struct td_store *store, struct td_write *write, bool acknowledged);
void td_store_trim(struct td_store *store, u64 cache_bytes);
void td_store_flush(struct td_store *store, u64 submitted_at);
void td_store_lose(struct td_store *store, u32 seed, u64 keep_percent);

#endif
