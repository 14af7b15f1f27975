// SPDX-License-Identifier: GPL-2.0-only
/* Ranges go to a volume in batches, one in each message. */

#include "selection.h"

#define BATCH_RANGES	256

/* The first is what the module takes at once.  The second is for smooth progress. */
#define ASKED_SECTORS	(1ULL << 21)
#define FETCHED_SECTORS	(1ULL << 17)

/* A block may be passed over while it is being written. */
#define TRIES		3

/* Set the first two, and leave the rest 0. */
struct batches {
	const struct ranges *ranges;
	u64 most_sectors;	/* in one; a multiple of the block */
	size_t next;
	u64 reached;		/* sector */

	/* Of the last one. */
	u64 sectors;
	char words[BATCH_RANGES * sizeof(" 18446744073709551615 18446744073709551615")];
};

static bool next_batch(struct batches *batches)
{
	char *words = batches->words;

	batches->sectors = 0;
	for (int i = 0; i < BATCH_RANGES && batches->next < batches->ranges->count &&
	     batches->sectors < batches->most_sectors; i++) {
		const struct range *range = &batches->ranges->all[batches->next];
		u64 first = max(range->first, batches->reached);
		u64 sectors = min(range->end - first, batches->most_sectors - batches->sectors);

		words += sprintf(words, " %llu %llu", first, sectors);
		batches->sectors += sectors;
		batches->reached = first + sectors;
		batches->next += batches->reached == range->end;
	}
	return batches->sectors;
}

static void add_coverage(struct coverage *sum, const struct part *part, const char *words)
{
	char *message __autofree = text_of("cached%s", words);
	char *answer __autofree = mapping_answer(part->device, message);

	if (!answer)
		die("%s does not say what it has cached; is it suspended?", part->device);
	sum->bytes += number_in(answer, "bytes");
	sum->cached += number_in(answer, "cached_bytes");
	sum->pinned += number_in(answer, "pinned_bytes");
}

struct coverage part_coverage(const struct part *part, const struct ranges *ranges)
{
	struct batches batches = { .ranges = ranges, .most_sectors = ASKED_SECTORS };
	struct coverage sum = {};

	while (next_batch(&batches))
		add_coverage(&sum, part, batches.words);
	return sum;
}

bool part_unpin(const struct part *part, const struct ranges *ranges)
{
	struct batches batches = { .ranges = ranges, .most_sectors = ACLB_MAX_ORIGIN_SECTORS };

	while (next_batch(&batches))
		if (!mapping_message(part->device, "unpin%s", batches.words))
			return false;
	return true;
}

static bool fetch_batch(const struct part *part, const char *order, const char *words)
{
	for (int i = 0; i < TRIES; i++) {
		struct coverage coverage = {};

		if (!mapping_message(part->device, "%s%s", order, words))
			return false;
		add_coverage(&coverage, part, words);
		if (coverage.cached == coverage.bytes)
			break;
	}
	return true;
}

static bool fetch_all(const struct selection *selection, const char *order,
		      struct progress *progress)
{
	const struct part *part;
	u64 left = 0;

	for_each_part(part, selection)
		left += ranges_bytes(&part->ranges);
	for_each_part(part, selection) {
		struct batches batches = {
			.ranges = &part->ranges, .most_sectors = FETCHED_SECTORS,
		};

		for (; next_batch(&batches); left -= batches.sectors << ACLB_SECTOR_SHIFT) {
			progress_update(progress, left);
			if (!fetch_batch(part, order, batches.words))
				return false;
		}
	}
	return true;
}

bool selection_fetch(const struct selection *selection, const char *order)
{
	bool pinning = !strcmp(order, "pin"), done;
	struct progress progress = { .what = pinning ? "Pinning" : "Warming" };
	const struct part *part;

	done = fetch_all(selection, order, &progress);
	progress_end(&progress);
	if (!done)
		return false;
	for_each_part(part, selection) {
		struct coverage coverage = part_coverage(part, &part->ranges);

		if (coverage.cached == coverage.bytes)
			printf("%s of %s is cached%s.\n", in_bytes(coverage.bytes).text,
			       part->device, pinning ? " and pinned" : "");
		else
			done = complain("%s of %s is left: it was unreadable, busy or evicted",
					in_bytes(coverage.bytes - coverage.cached).text,
					part->device);
	}
	if (!selection->count)
		puts("There is no data to cache.");
	return done;
}
