// SPDX-License-Identifier: GPL-2.0-only
/* Finding a block's slot, and its sectors. */

#include "pool.h"

static u32 *bucket_of(const struct model *model, u64 block)
{
	u64 hash = block * GOLDEN_RATIO >> 32;

	return &model->buckets[hash * model->nr_slots / (BIT_ULL(32) / BUCKETS_PER_SLOT)];
}

struct slot *index_find(const struct model *model, u64 block)
{
	struct slot *slot = slot_at(model, *bucket_of(model, block));

	while (slot && slot->block != block)
		slot = slot_at(model, slot->next);
	return slot;
}

void index_link(struct model *model, struct slot *slot, struct slot *sibling)
{
	u32 *link = bucket_of(model, slot->block);

	if (sibling) {
		while (sibling->next_is_copy)
			sibling = index_next(model, sibling);
		sibling->next_is_copy = true;
		link = &sibling->next;
	}
	slot->next = *link;
	*link = slot_number(model, slot);
	volume_of(model, slot->block)->used_slots++;
}

void index_unlink(struct model *model, struct slot *slot)
{
	u32 *link = bucket_of(model, slot->block);
	struct slot *before = NULL;

	for (; slot_at(model, *link) != slot; link = &before->next)
		before = slot_at(model, *link);
	if (before)
		before->next_is_copy &= slot->next_is_copy;
	*link = slot->next;
	volume_of(model, slot->block)->used_slots--;
}

/* The part of [@first, @end) that lies in @word. */
static u64 word_mask(unsigned int word, unsigned int first, unsigned int end)
{
	u64 mask = word == first / 64 ? U64_MAX << first % 64 : U64_MAX;

	return word == end / 64 ? mask & (BIT_ULL(end % 64) - 1) : mask;
}

void sectors_change(u64 *bits, unsigned int first, unsigned int end, bool set)
{
	unsigned int word;

	for (word = first / 64; word * 64 < end; word++) {
		u64 mask = word_mask(word, first, end);

		bits[word] = set ? bits[word] | mask : bits[word] & ~mask;
	}
}

unsigned int sectors_count(const u64 *bits, unsigned int first, unsigned int end)
{
	unsigned int word, count = 0;

	for (word = first / 64; word * 64 < end; word++)
		count += hweight64(bits[word] & word_mask(word, first, end));
	return count;
}

/* The first from @first that is, or is not, @set; or else @end. */
static unsigned int find_sector(const u64 *bits, unsigned int first, unsigned int end, bool set)
{
	unsigned int word;

	for (word = first / 64; word * 64 < end; word++) {
		u64 found = (set ? bits[word] : ~bits[word]) & word_mask(word, first, end);

		if (found)
			return word * 64 + __ffs64(found);
	}
	return end;
}

bool sectors_next_run(const u64 *bits, unsigned int *first, unsigned int *end, unsigned int limit)
{
	*first = find_sector(bits, *end, limit, true);
	*end = find_sector(bits, *first, limit, false);
	return *first < limit;
}
