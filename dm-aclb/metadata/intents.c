// SPDX-License-Identifier: GPL-2.0-only
/*
 * A start takes the union of the members' maps, and believes none if a member has gone missing.
 * So a mark is durable once any active member has it, and the others get it before the superblocks
 * say anything else of that one.  With none left, the witness stops vouching for them instead.
 *
 * background/unmark.c clears the marks.
 */

#include <linux/wait_bit.h>

#include "device/sync_io.h"
#include "metadata/intents.h"
#include "metadata/witness.h"

/* Nothing says when a member falls silent. */
#define POLL_TIME	(HZ / 4)

static bool is_durable(const struct aclb_marks *marks, const struct aclb_intent *intent)
{
	lockdep_assert_held(&marks->lock);
	return find_next_zero_bit(marks->durable, intent->end, intent->first) == intent->end &&
	       !(intent->samples & ~marks->durable[ACLB_REGION_WORDS]);
}

bool aclb_intent_begin(struct aclb_intent *intent, struct aclb_volume *volume, sector_t sector,
		       sector_t sectors)
{
	unsigned int shift = aclb_region_shift(volume->sectors);
	struct aclb_marks *marks = &volume->entry->marks;
	unsigned long flags;
	bool durable;

	intent->volume = volume;
	intent->first = sector >> shift;
	intent->end = ((sector + sectors - 1) >> shift) + 1;
	spin_lock_irqsave(&marks->lock, flags);
	intent->period = marks->period;
	marks->writes[intent->period]++;
	bitmap_set(marks->touched[intent->period], intent->first, intent->end - intent->first);
	bitmap_set(marks->marked, intent->first, intent->end - intent->first);
	intent->samples = aclb_spoilt_samples(volume->entry);
	marks->marked[ACLB_REGION_WORDS] |= intent->samples;
	durable = is_durable(marks, intent);
	spin_unlock_irqrestore(&marks->lock, flags);
	if (!durable)
		intent->ticket = aclb_shared_work_ask(&volume->pool->intents->writer,
						      volume->pool->commit_wq);
	return durable;
}

void aclb_intent_end(struct aclb_intent *intent)
{
	struct aclb_marks *marks;
	unsigned long flags;

	if (!intent->volume)
		return;
	marks = &intent->volume->entry->marks;
	spin_lock_irqsave(&marks->lock, flags);
	marks->writes[intent->period]--;
	spin_unlock_irqrestore(&marks->lock, flags);
	intent->volume = NULL;
}

bool aclb_intent_follow(const struct aclb_intent *intent, struct aclb_follower *follower)
{
	return aclb_shared_work_follow(&intent->volume->pool->intents->writer, intent->ticket,
				       follower);
}

bool aclb_intent_is_durable(const struct aclb_intent *intent)
{
	struct aclb_marks *marks = &intent->volume->entry->marks;
	unsigned long flags;
	bool durable;

	spin_lock_irqsave(&marks->lock, flags);
	durable = is_durable(marks, intent);
	spin_unlock_irqrestore(&marks->lock, flags);
	return durable;
}

int aclb_intent_wait(const struct aclb_intent *intent)
{
	if (aclb_intent_is_durable(intent))
		return 0;
	aclb_intents_write(intent->volume->pool);
	return aclb_intent_is_durable(intent) ? 0 : -EIO;
}

void aclb_intents_write(struct aclb_pool *pool)
{
	struct aclb_shared_work *writer = &pool->intents->writer;

	aclb_shared_work_wait(writer, aclb_shared_work_ask(writer, pool->commit_wq));
}

void aclb_intents_write_all(struct aclb_pool *pool)
{
	lockdep_assert_held(&pool->lock);
	WRITE_ONCE(pool->intents->wanted, true);
	WRITE_ONCE(pool->intents->to_all, true);
	aclb_intents_write(pool);
	WRITE_ONCE(pool->intents->to_all, false);
}

void aclb_intents_drain(struct aclb_pool *pool, const struct aclb_member *member)
{
	aclb_intents_write(pool);
	wait_var_event(&pool->intents->in_flight, !test_bit(member->id, &pool->intents->in_flight));
}

void aclb_intents_mark_all(struct aclb_entry *entry)
{
	struct aclb_marks *marks = &entry->marks;

	spin_lock_irq(&marks->lock);
	bitmap_fill(marks->touched[marks->period], ACLB_INTENT_BITS);
	bitmap_fill(marks->marked, ACLB_INTENT_BITS);
	bitmap_fill(marks->durable, ACLB_INTENT_BITS);
	spin_unlock_irq(&marks->lock);
}

/* The words of no volume are all ones, for whichever comes to have them. */
static void gather_marks(struct aclb_intents *intents)
{
	struct aclb_entry *entry;
	u32 place, i;

	memset(&intents->map, 0xff, sizeof(intents->map));
	bitmap_zero(intents->owned, ACLB_MAP_WORDS);
	mutex_lock(&intents->pool->config_lock);
	aclb_for_each_entry(entry, intents->pool->directory) {
		spin_lock_irq(&entry->marks.lock);
		bitmap_copy(entry->marks.writing, entry->marks.marked, ACLB_INTENT_BITS);
		for (i = 0; i < ACLB_INTENT_WORDS; i++) {
			place = aclb_intent_place(entry->info.number, i);
			if (!__test_and_set_bit(place, intents->owned))
				intents->map.words[place] = 0;
			intents->map.words[place] |= entry->marks.writing[i];
		}
		spin_unlock_irq(&entry->marks.lock);
	}
	mutex_unlock(&intents->pool->config_lock);
}

static void note_durable(struct aclb_pool *pool)
{
	struct aclb_entry *entry;
	unsigned int i;

	mutex_lock(&pool->config_lock);
	aclb_for_each_entry(entry, pool->directory) {
		spin_lock_irq(&entry->marks.lock);
		for (i = 0; i < ACLB_INTENT_WORDS; i++)
			entry->marks.durable[i] |= entry->marks.writing[i] & entry->marks.marked[i];
		spin_unlock_irq(&entry->marks.lock);
	}
	mutex_unlock(&pool->config_lock);
}

static void map_written(struct aclb_transfer *transfer)
{
	struct aclb_map_write *write = container_of(transfer, struct aclb_map_write, transfer);
	struct aclb_member *member = write->member;
	struct aclb_pool *pool = container_of(member->set, struct aclb_pool, cache.members);
	unsigned long *in_flight = &pool->intents->in_flight;

	if (transfer->failed)
		aclb_member_fail(member, "cannot write the map of intents");
	clear_bit_unlock(member->id, in_flight);
	/* Pairs with the waiters. */
	smp_mb__after_atomic();
	wake_up_var(in_flight);
}

/* A member with no annex counts as all ones. */
static void send_map(struct aclb_intents *intents, struct aclb_member *member)
{
	struct aclb_map_write *write = &intents->writes[member->id];
	struct page *page = member->slots->annex.intents;

	if (!aclb_member_has_annex(member))
		return;
	aclb_intents_encode(intents->encoded, &intents->map, member->uuid);
	if (!memcmp(intents->encoded, page_address(page), ACLB_PAGE_BYTES))
		return;
	memcpy(page_address(page), intents->encoded, ACLB_PAGE_BYTES);
	write->member = member;
	set_bit(member->id, &intents->in_flight);
	member->set->watch(member->set);
	aclb_transfer_init(&write->transfer, &intents->pool->transfers, map_written);
	aclb_transfer_records(&write->transfer, REQ_OP_WRITE | REQ_SYNC | REQ_IDLE | REQ_FUA,
			      member, aclb_intents_sector(&member->geometry), page);
	aclb_transfer_close(&write->transfer);
}

/* The members that must have the map, as things are now. */
static unsigned long awaited(struct aclb_intents *intents)
{
	struct aclb_members *members = &intents->pool->cache.members;

	if (READ_ONCE(intents->to_all) || !aclb_takers(members))
		return aclb_working(members);
	return aclb_working(members) & ~READ_ONCE(members->silent);
}

static bool make_durable(struct aclb_intents *intents)
{
	struct aclb_members *members = &intents->pool->cache.members;
	unsigned long sent = 0, busy, wanted;
	struct aclb_member *member;

	for (;;) {
		/* Pairs with map_written(), so that a failure is seen. */
		busy = smp_load_acquire(&intents->in_flight);
		wanted = awaited(intents);
		if (!(wanted & (busy | ~sent)))
			break;
		aclb_for_each_member(member, members, wanted & ~(busy | sent)) {
			send_map(intents, member);
			sent |= BIT(member->id);
		}
		busy = READ_ONCE(intents->in_flight) & wanted;
		if (busy)
			wait_var_event_timeout(&intents->in_flight,
					       busy & ~READ_ONCE(intents->in_flight), POLL_TIME);
	}
	/* A start would not miss a drained member, and may find one that has just failed. */
	return (wanted & aclb_active(members)) ||
	       (wanted && !(READ_ONCE(members->failed) &
			    ~READ_ONCE(intents->pool->cache.log.given_up))) ||
	       !aclb_witness_retract(intents->pool);
}

static void run_writer(struct aclb_shared_work *writer)
{
	struct aclb_intents *intents = container_of(writer, struct aclb_intents, writer);

	gather_marks(intents);
	if (!READ_ONCE(intents->wanted) || make_durable(intents))
		note_durable(intents->pool);
}

void aclb_intents_init(struct aclb_pool *pool)
{
	pool->intents->pool = pool;
	aclb_shared_work_init(&pool->intents->writer, run_writer);
}

void aclb_intents_load(struct aclb_pool *pool)
{
	struct aclb_intent_map *map = &pool->intents->map;
	struct aclb_member *member;
	struct aclb_entry *entry;
	u32 i;

	lockdep_assert_held(&pool->lock);
	aclb_for_each_entry(entry, pool->directory)
		if (entry->listed)
			bitmap_zero(entry->marks.marked, ACLB_INTENT_BITS);
	aclb_for_each_listed(member, pool->table) {
		if (!aclb_member_has_records(member))
			continue;
		if (aclb_sync_read(member, true, aclb_intents_sector(&member->geometry),
				   member->test_page, ACLB_PAGE_BYTES))
			memset(map, 0xff, sizeof(*map));
		else
			aclb_intents_decode(member->test_page, map, member->uuid);
		aclb_for_each_entry(entry, pool->directory)
			for (i = 0; i < ACLB_INTENT_WORDS; i++)
				entry->marks.marked[i] |=
					map->words[aclb_intent_place(entry->info.number, i)];
	}
	aclb_for_each_entry(entry, pool->directory)
		atomic_long_set(&entry->intact, entry->info.origin.witnesses &
				~entry->marks.marked[ACLB_REGION_WORDS]);
}
