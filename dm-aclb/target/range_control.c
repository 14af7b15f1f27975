// SPDX-License-Identifier: GPL-2.0-only
/* The messages about ranges of a volume: "<order> <sector> <sectors> [<sector> <sectors>]...". */

#include <linux/slab.h>

#include "io/warm.h"
#include "metadata/directory.h"
#include "metadata/superblock.h"
#include "target/target.h"

/* A message holds up a suspend. */
#define MAX_SECTORS	(SZ_1G >> SECTOR_SHIFT)

enum order {
	CACHED,
	WARM,
	PIN,
	UNPIN,
};

static const char *const orders[] = {
	[CACHED] = "cached", [WARM] = "warm", [PIN] = "pin", [UNPIN] = "unpin",
};

bool aclb_message_has_ranges(unsigned int argc, char **argv)
{
	return argc && match_string(orders, ARRAY_SIZE(orders), argv[0]) >= 0;
}

static int add_run(struct aclb_selection *selection, char **words, struct aclb_refusal *refusal)
{
	const struct aclb_volume *volume = selection->volume;
	struct aclb_block_run *run = &selection->runs[selection->count];
	unsigned int shift = volume->pool->cache.block_shift;
	u64 sector, sectors;

	if (!aclb_parse_number(words[0], strlen(words[0]), &sector) ||
	    !aclb_parse_number(words[1], strlen(words[1]), &sectors) || !sectors ||
	    sector >= volume->sectors || sectors > volume->sectors - sector)
		return aclb_refuse(refusal, -EINVAL,
				   "\"%.24s %.24s\" is not a first sector and a number of sectors within the volume's %llu",
				   words[0], words[1], volume->sectors);
	run->first = (volume->base + sector) >> shift;
	run->end = ((volume->base + sector + sectors - 1) >> shift) + 1;
	if (selection->count++ && run->first < run[-1].end)
		return aclb_refuse(refusal, -EINVAL,
				   "the range at sector %llu does not begin in a later block than the one before it",
				   sector);
	return 0;
}

static int check_size(const struct aclb_selection *selection, struct aclb_refusal *refusal)
{
	const struct aclb_block_run *run;
	u64 blocks = 0;

	aclb_for_each_run(run, selection)
		blocks += run->end - run->first;
	if (blocks << selection->volume->pool->cache.block_shift > MAX_SECTORS)
		return aclb_refuse(refusal, -E2BIG, "one message can name 1 GiB at most");
	return 0;
}

static int check_fetching(struct aclb_volume *volume, enum order order,
			  struct aclb_refusal *refusal)
{
	if (READ_ONCE(volume->mode) == ACLB_PASSTHROUGH)
		return aclb_refuse(refusal, -EINVAL, "nothing is cached in passthrough mode");
	if (order == WARM)
		return 0;
	if (READ_ONCE(volume->entry->transient))
		return aclb_refuse(refusal, -EINVAL,
				   "a volume that is cached in place, or detached, cannot keep pins");
	return aclb_superblocks_need_format(volume->pool, "pinning", refusal);
}

static int obey(const struct aclb_selection *selection, enum order order, char *result,
		unsigned int maxlen, struct aclb_refusal *refusal)
{
	u64 block_bytes = to_bytes(selection->volume->pool->cache.block_sectors);
	struct aclb_coverage coverage;
	int r;

	if (order == UNPIN) {
		aclb_unpin(selection);
		return 0;
	}
	r = check_size(selection, refusal);
	if (!r && order != CACHED)
		r = check_fetching(selection->volume, order, refusal) ?:
		    (order == PIN ? aclb_pin : aclb_warm)(selection, refusal);
	if (r)
		return r;
	coverage = aclb_coverage_of(selection);
	scnprintf(result, maxlen, "bytes=%llu cached_bytes=%llu pinned_bytes=%llu",
		  coverage.selected * block_bytes, coverage.cached * block_bytes,
		  coverage.pinned * block_bytes);
	return 1;
}

static int parse_and_obey(struct aclb_volume *volume, unsigned int argc, char **argv, char *result,
			  unsigned int maxlen, struct aclb_refusal *refusal)
{
	struct aclb_selection *selection;
	unsigned int i;
	int r = 0;

	if (argc < 3 || !(argc % 2))
		return aclb_refuse(refusal, -EINVAL, "expected %s <sector> <sectors>...", argv[0]);
	selection = kvzalloc(struct_size(selection, runs, argc / 2), GFP_KERNEL);
	if (!selection)
		return aclb_refuse(refusal, -ENOMEM, "no memory for the ranges");
	selection->volume = volume;
	for (i = 1; i < argc && !r; i += 2)
		r = add_run(selection, argv + i, refusal);
	r = r ?: obey(selection, match_string(orders, ARRAY_SIZE(orders), argv[0]), result, maxlen,
		      refusal);
	kvfree(selection);
	return r;
}

int aclb_range_control_message(struct aclb_volume *own, unsigned int argc, char **argv,
			       char *result, unsigned int maxlen, struct aclb_refusal *refusal)
{
	struct aclb_volume *volume;
	int r;

	if (!own)
		return aclb_refuse(refusal, -EINVAL, "%s goes to a volume's device", argv[0]);
	volume = aclb_volume_borrow(own->pool, aclb_volume_number(own));
	if (!volume)
		return aclb_refuse(refusal, -EBUSY, "the volume is suspended");
	r = parse_and_obey(volume, argc, argv, result, maxlen, refusal);
	aclb_volume_give_back(volume);
	return r;
}
