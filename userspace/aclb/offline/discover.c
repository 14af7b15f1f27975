// SPDX-License-Identifier: GPL-2.0-only
/*
 * Members are found by their superblocks.  An origin has none, so it is found by
 * the identity that this host recorded; or failing that, by its data, if just one
 * device has that.
 */

#include "discover.h"
#include "format/roster.h"

static bool scan_device(struct scan *scan, const char *path, enum device_use use)
{
	struct scanned *scanned = &scan->devices[scan->count];
	struct superblocks supers;
	struct device device __cleanup(device_close) = { .fd = -1 };
	bool repeated = false;

	if (!device_open(&device, path, use))
		return use == DEVICE_PEEK;
	if (!device.number)
		return complain("%s is a file, not a block device", path);
	for (size_t i = 0; i < scan->count; i++)
		repeated |= scan->devices[i].number == device.number;

	if (!repeated) {
		scanned->number = device.number;
		scanned->path = text_of("%s", path);
		scanned->member = read_superblocks(&device, &supers, NULL);
		scanned->super = supers.best;
		if (!scanned->member && aclb_copies_ours(&supers.copies) && use != DEVICE_PEEK)
			complain("%s has no superblock that can be used; see 'aclb check'", path);
		scan->count++;
	}
	return true;
}

bool scan_devices(struct scan *scan, char **paths, size_t count)
{
	struct device_list all __cleanup(device_list_free) =
		count ? (struct device_list){} : devices_available();
	bool done = true;

	*scan = (struct scan){ .devices = allocate((count + all.count) * sizeof(*scan->devices)) };
	for (size_t i = 0; i < count; i++)
		done &= scan_device(scan, paths[i], DEVICE_READ);
	for (size_t i = 0; i < all.count; i++) {
		char *path __autofree = device_path(all.numbers[i]);

		done &= scan_device(scan, path, DEVICE_PEEK);
	}
	return done;
}

void scan_free(struct scan *scan)
{
	for (size_t i = 0; i < scan->count; i++)
		free(scan->devices[i].path);
	free(scan->devices);
	*scan = (struct scan){};
}

bool is_member_of(const struct scanned *scanned, const char *pool_uuid)
{
	return scanned->member &&
	       !strcmp(uuid_words(scanned->super.pool_uuid).text, pool_uuid);
}

const struct scanned *scan_member_of(const struct scan *scan, const char *pool_uuid)
{
	for (size_t i = 0; i < scan->count; i++)
		if (is_member_of(&scan->devices[i], pool_uuid) && scan->devices[i].super.events)
			return &scan->devices[i];
	return NULL;
}

bool leads_a_pool(const struct scan *scan, size_t index)
{
	const struct scanned *scanned = &scan->devices[index];
	struct words uuid = uuid_words(scanned->super.pool_uuid);

	return scanned->member && scan_member_of(scan, uuid.text) == scanned;
}

/* The members found, in the order of the pool's own list, with "-" for gaps. */
static void fill_table(struct found_pool *pool, const struct scanned *const *members,
		       unsigned int count)
{
	const struct aclb_super *newest = &pool->newest;

	for (unsigned int position = 0; position < newest->nr_members; position++) {
		enum aclb_member_role role = newest->members[position].role;
		dev_t number = 0;

		for (unsigned int i = 0; i < count; i++)
			if (aclb_super_find(newest, members[i]->super.member_uuid) == (int)position)
				number = members[i]->number;
		if (!number && role == ACLB_DRAINED)
			continue;
		pool->missing += !number && role != ACLB_FAILED;
		pool->table.members[pool->table.nr_members++] = number;
	}
	pool->table.sectors = newest->first.sectors;
}

bool gather_pool(struct found_pool *pool, const struct scan *scan,
		 const struct scanned *first, char **cause)
{
	struct aclb_member_info *infos __autofree = allocate(sizeof(*infos) * 2 * ACLB_MAX_MEMBERS);
	const struct scanned *members[ACLB_MAX_MEMBERS];
	struct aclb_roster roster;
	unsigned int count = 0;
	const char *refusal;

	*pool = (struct found_pool){
		.newest = first->super,
		.uuid = uuid_words(first->super.pool_uuid),
	};
	for (size_t i = 0; i < scan->count && count < ACLB_MAX_MEMBERS; i++) {
		const struct scanned *scanned = &scan->devices[i];

		if (!is_member_of(scanned, pool->uuid.text))
			continue;
		pool->cache_sectors += (u64)scanned->super.slots * scanned->super.block_sectors;
		infos[count].content = ACLB_FOUND_SUPER;
		infos[count].super = scanned->super;
		members[count++] = scanned;
	}

	/* The empty infos after them stand for whoever is missing. */
	refusal = aclb_roster_decide(&roster, infos, count + ACLB_MAX_MEMBERS);
	if (refusal) {
		*cause = text_of("%s %s", roster.culprit < count ? members[roster.culprit]->path :
							   "a member", refusal);
	} else {
		pool->newest = *roster.newest;
		fill_table(pool, members, count);
	}
	return !refusal;
}

enum evidence {
	NOT_THE_ORIGIN,
	SAME_SIZE,
	SAME_NUMBER,
	SOME_DATA,	/* which any disk with the same kind of filesystem may have */
	ALL_DATA,
	SAME_LABEL,
};

static enum evidence weigh_by_data(const struct found_pool *pool, const struct scanned *scanned)
{
	const struct aclb_fingerprint *print = &pool->newest.first.origin;
	enum aclb_origin_match match = ACLB_ORIGIN_WRONG;
	bool same_number = print->device_number == (u32)scanned->number;
	unsigned int proof = 0, telling = 0;
	struct device device __cleanup(device_close) = { .fd = -1 };

	if (device_open(&device, scanned->path, DEVICE_PEEK) &&
	    device.sectors >= pool->table.sectors)
		match = compare_origin(&device, &pool->newest.first, &proof);

	if (match != ACLB_ORIGIN_SAME && match != ACLB_ORIGIN_WRITTEN)
		return NOT_THE_ORIGIN;
	for (unsigned int i = 0; i < print->nr_samples; i++)
		telling += print->checksum[i] != 0;
	if (proof)
		return proof == telling && match == ACLB_ORIGIN_SAME ? ALL_DATA : SOME_DATA;
	if (match != ACLB_ORIGIN_SAME || device.sectors != print->device_sectors)
		return NOT_THE_ORIGIN;
	/* A number is too little to send dirty data on, when disks look alike. */
	return same_number && !aclb_super_may_be_dirty(&pool->newest) ? SAME_NUMBER : SAME_SIZE;
}

static enum evidence weigh(const struct found_pool *pool, const struct scanned *scanned,
			   const struct known_pool *known, bool by_label)
{
	enum evidence weight;

	if (scanned->member)
		return NOT_THE_ORIGIN;
	if (by_label)
		return known_has_origin(known, scanned->number) ? SAME_LABEL : NOT_THE_ORIGIN;
	weight = weigh_by_data(pool, scanned);
	if (weight < ALL_DATA && known && !is_lookalike(known, scanned->number))
		return NOT_THE_ORIGIN;
	return weight;
}

struct choice {
	const struct scanned *best;
	const struct scanned *rival;	/* another that is just as good */
	enum evidence weight;
};

static struct choice choose(const struct found_pool *pool, const struct scan *scan,
			    const struct known_pool *known, bool by_label)
{
	struct choice choice = {};

	for (size_t i = 0; i < scan->count; i++) {
		const struct scanned *scanned = &scan->devices[i];
		enum evidence weight = weigh(pool, scanned, known, by_label);

		if (weight > choice.weight)
			choice = (struct choice){ .best = scanned, .weight = weight };
		else if (weight && weight == choice.weight)
			choice.rival = scanned;
	}
	return choice;
}

static struct choice choose_best(const struct found_pool *pool, const struct scan *scan,
				 const struct known_pool *known)
{
	struct choice choice = {};

	if (known)
		choice = choose(pool, scan, known, true);
	/* While the real one is late, a copy of it must not do instead. */
	if (!choice.best && !(known && origin_label_lasts(known)))
		choice = choose(pool, scan, known, false);
	return choice;
}

bool fits_best(const struct found_pool *pool, const struct scan *scan, dev_t device)
{
	struct known_pool record, *known = known_load(&record, pool->uuid.text) ? &record : NULL;
	enum evidence best = choose_best(pool, scan, known).weight;

	for (size_t i = 0; i < scan->count && best; i++)
		if (scan->devices[i].number == device)
			return weigh(pool, &scan->devices[i], known, best == SAME_LABEL) == best;
	return false;
}

static char *lacks_lower_pool(const struct scan *scan, const char *uuid)
{
	const struct scanned *member = scan_member_of(scan, uuid);

	return text_of("its origin, the pool %s, is not running, or is in use",
		       member ? member->super.name : uuid);
}

bool find_origin(struct found_pool *pool, const struct scan *scan, char **cause)
{
	struct known_pool record, *known = known_load(&record, pool->uuid.text) ? &record : NULL;
	struct choice choice = choose_best(pool, scan, known);
	const struct scanned *origin, *rival;
	struct words lower;

	origin = choice.best;
	rival = choice.rival;
	pool->origin_in_doubt = choice.weight < ALL_DATA &&
				(!known || count_lookalikes(known) < known->lookalikes);

	if (!origin && known && known_lower_pool(known, &lower))
		*cause = lacks_lower_pool(scan, lower.text);
	else if (!origin)
		*cause = text_of("its origin, of %s, was not found; --origin names it",
				 in_bytes(pool->newest.first.origin.device_sectors *
					  ACLB_SECTOR_BYTES).text);
	else if (rival)
		*cause = text_of("both %s and %s could be its origin; --origin says which",
				 origin->path, rival->path);
	else
		pool->table.origin = origin->number;
	return origin && !rival;
}
