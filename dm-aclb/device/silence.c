// SPDX-License-Identifier: GPL-2.0-only
/* An orphan has two holders: the device, and whoever is telling its owner. */

#include <linux/wait_bit.h>

#include "device/sync_io.h"

static void probe_fn(struct work_struct *work)
{
	aclb_member_probe(container_of(work, struct aclb_member, silence.probe));
}

void aclb_silence_init(struct aclb_member *member)
{
	spin_lock_init(&member->silence.lock);
	INIT_LIST_HEAD(&member->silence.awaited);
	INIT_WORK(&member->silence.probe, probe_fn);
}

void aclb_silence_drain(struct aclb_member *member)
{
	struct aclb_silence *silence = &member->silence;

	cancel_work_sync(&silence->probe);
	wait_var_event(&silence->orphans, !atomic_read(&silence->orphans));
}

bool aclb_silence_is_drained(struct aclb_member *member)
{
	return !atomic_read(&member->silence.orphans) && !atomic_read(&member->silence.blocking);
}

void aclb_await_begin(struct aclb_member *member, struct aclb_awaited *awaited)
{
	struct aclb_silence *silence = &member->silence;
	unsigned long flags;

	spin_lock_irqsave(&silence->lock, flags);
	list_add_tail(&awaited->link, &silence->awaited);
	spin_unlock_irqrestore(&silence->lock, flags);
}

/* The pool's own bios have a page in each vector. */
static void hold_pages(struct bio *bio, bool hold)
{
	unsigned int i;

	for (i = 0; i < bio->bi_vcnt; i++)
		if (hold)
			get_page(bio->bi_io_vec[i].bv_page);
		else
			put_page(bio->bi_io_vec[i].bv_page);
}

static void put_orphan(struct aclb_silence *silence, struct aclb_awaited *awaited)
{
	if (!atomic_dec_and_test(&awaited->holders))
		return;
	hold_pages(awaited->bio, false);
	awaited->release(awaited);
	if (atomic_dec_and_test(&silence->orphans))
		wake_up_var(&silence->orphans);
}

bool aclb_await_end(struct aclb_member *member, struct aclb_awaited *awaited)
{
	struct aclb_silence *silence = &member->silence;
	unsigned long flags;
	bool orphan;

	spin_lock_irqsave(&silence->lock, flags);
	orphan = atomic_read(&awaited->holders);
	if (likely(!orphan))
		list_del(&awaited->link);
	spin_unlock_irqrestore(&silence->lock, flags);
	if (orphan)
		put_orphan(silence, awaited);
	return !orphan;
}

static struct aclb_awaited *make_orphan(struct aclb_silence *silence)
{
	struct aclb_awaited *awaited;

	spin_lock_irq(&silence->lock);
	awaited = list_first_entry_or_null(&silence->awaited, struct aclb_awaited, link);
	if (awaited) {
		list_del(&awaited->link);
		atomic_set(&awaited->holders, 2);
		atomic_inc(&silence->orphans);
	}
	spin_unlock_irq(&silence->lock);
	return awaited;
}

void aclb_member_abandon(struct aclb_member *member)
{
	struct aclb_awaited *awaited;

	while ((awaited = make_orphan(&member->silence))) {
		hold_pages(awaited->bio, true);
		awaited->abandon(awaited);
		put_orphan(&member->silence, awaited);
	}
}
