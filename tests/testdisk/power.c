// SPDX-License-Identifier: GPL-2.0-only
/*
 * The one power supply of all test disks.
 *
 * A cut only advances the epoch, so it strikes every disk in the same instant.
 * Nothing can see the disks while they are off, so what their caches lose is
 * settled when power returns.
 */
#include <linux/spinlock.h>
#include <linux/workqueue.h>

#include "testdisk.h"

static DEFINE_SPINLOCK(td_power_lock);	/* guards changes to the four below */
static unsigned int td_epoch;		/* odd while power is off */
static unsigned int td_countdown;	/* operations to the cut; 0 if none is due */
static unsigned int td_counted_ops;
static u32 td_cut_seed;

unsigned int td_power_epoch(void)
{
	return READ_ONCE(td_epoch);
}

/* An I/O from before a cut stays dead after power has returned. */
bool td_powered_since(unsigned int epoch)
{
	return !(epoch & 1) && epoch == td_power_epoch();
}

static void td_open_gates(struct work_struct *work)
{
	struct td_disk *disk;

	mutex_lock(&td_disks_lock);
	list_for_each_entry(disk, &td_disks, link)
		td_review_held(disk);
	mutex_unlock(&td_disks_lock);
}

static DECLARE_WORK(td_gates_work, td_open_gates);

static void td_switch_off(void)
{
	WRITE_ONCE(td_epoch, td_epoch | 1);
	queue_work(system_highpri_wq, &td_gates_work);
}

/* Counts one operation towards a cut that is due. */
void td_power_count(unsigned int ops)
{
	spin_lock(&td_power_lock);
	if (td_countdown && (ops & td_counted_ops) && !--td_countdown)
		td_switch_off();
	spin_unlock(&td_power_lock);
}

/* Cuts in the middle of the @after'th operation among @ops, or now if that is 0. */
void td_power_cut(u32 seed, unsigned int after, unsigned int ops)
{
	spin_lock(&td_power_lock);
	if (td_powered_since(td_epoch)) {
		td_cut_seed = seed;
		td_countdown = after;
		td_counted_ops = ops;
		if (!after)
			td_switch_off();
	}
	spin_unlock(&td_power_lock);
}

static void td_lose_cache(struct td_disk *disk)
{
	const char *name = disk->gendisk->disk_name;

	mutex_lock(&disk->lock);
	td_store_lose(&disk->store, jhash(name, strlen(name), td_cut_seed),
		      disk->options.keep_percent);
	atomic64_set(&disk->counters[TD_PAGES_TOUCHED], 0);
	mutex_unlock(&disk->lock);
}

/* Also calls off a cut that is still due. The caller must not hold td_disks_lock. */
void td_power_restore(void)
{
	struct td_disk *disk;

	spin_lock(&td_power_lock);
	td_countdown = 0;
	spin_unlock(&td_power_lock);
	flush_work(&td_gates_work);

	mutex_lock(&td_disks_lock);
	if (!td_powered_since(td_power_epoch())) {
		list_for_each_entry(disk, &td_disks, link)
			td_lose_cache(disk);
		spin_lock(&td_power_lock);
		WRITE_ONCE(td_epoch, td_epoch + 1);
		spin_unlock(&td_power_lock);
	}
	mutex_unlock(&td_disks_lock);
}
