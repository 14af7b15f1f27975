// SPDX-License-Identifier: GPL-2.0-only
/*
 * Members are found by their superblocks.  An origin has none, so it is found by
 * the identity that this host recorded; or failing that, by its data, if just one
 * device has that.
 */

#include "discover.h"
#include "format/roster.h"

static bool sight(struct survey *survey, const char *path, enum device_use use)
{
	struct sighting *sighting = &survey->devices[survey->count];
	struct superblocks supers;
	struct device device;
	bool repeated = false;

	if (!device_open(&device, path, use))
		return use == DEVICE_PEEK;
	if (!device.number) {
		device_close(&device);
		return complain("%s is a file, not a block device", path);
	}
	for (size_t i = 0; i < survey->count; i++)
		repeated |= survey->devices[i].number == device.number;

	if (!repeated) {
		sighting->number = device.number;
		sighting->path = text_of("%s", path);
		sighting->member = read_superblocks(&device, &supers, NULL);
		sighting->super = supers.best;
		if (!sighting->member && aclb_copies_ours(&supers.copies) && use != DEVICE_PEEK)
			complain("%s has no superblock that can be used; see 'aclb check'", path);
		survey->count++;
	}
	device_close(&device);
	return true;
}

bool survey_take(struct survey *survey, char **paths, size_t count)
{
	dev_t *numbers = NULL;
	bool done = true;

	if (!count)
		count = devices_available(&numbers);
	*survey = (struct survey){ .devices = allocate(count * sizeof(*survey->devices)) };
	for (size_t i = 0; i < count; i++) {
		char *path = numbers ? device_path(numbers[i]) : text_of("%s", paths[i]);

		done &= sight(survey, path, numbers ? DEVICE_PEEK : DEVICE_READ);
		free(path);
	}
	free(numbers);
	return done;
}

void survey_free(struct survey *survey)
{
	for (size_t i = 0; i < survey->count; i++)
		free(survey->devices[i].path);
	free(survey->devices);
	*survey = (struct survey){};
}

bool is_member_of(const struct sighting *sighting, const char *pool_uuid)
{
	return sighting->member &&
	       !strcmp(uuid_words(sighting->super.pool_uuid).text, pool_uuid);
}

const struct sighting *survey_member_of(const struct survey *survey, const char *pool_uuid)
{
	for (size_t i = 0; i < survey->count; i++)
		if (is_member_of(&survey->devices[i], pool_uuid) && survey->devices[i].super.events)
			return &survey->devices[i];
	return NULL;
}

bool leads_a_pool(const struct survey *survey, size_t place)
{
	const struct sighting *sighting = &survey->devices[place];
	struct words uuid = uuid_words(sighting->super.pool_uuid);

	return sighting->member && survey_member_of(survey, uuid.text) == sighting;
}

/* The seats' sightings, in the order of the pool's own list, with "-" for gaps. */
static void fill_table(struct found_pool *pool, const struct sighting *const *sightings,
		       unsigned int count)
{
	const struct aclb_super *newest = &pool->newest;

	for (unsigned int place = 0; place < newest->nr_members; place++) {
		enum aclb_member_role role = newest->members[place].role;
		dev_t number = 0;

		for (unsigned int i = 0; i < count; i++)
			if (aclb_super_find(newest, sightings[i]->super.member_uuid) == (int)place)
				number = sightings[i]->number;
		if (!number && role == ACLB_DRAINED)
			continue;
		pool->missing += !number && role != ACLB_FAILED;
		pool->table.members[pool->table.nr_members++] = number;
	}
	pool->table.sectors = newest->length_sectors;
}

bool gather_pool(struct found_pool *pool, const struct survey *survey,
		 const struct sighting *first, char **cause)
{
	struct aclb_member_info *infos = allocate(sizeof(*infos) * 2 * ACLB_MAX_MEMBERS);
	const struct sighting *sightings[ACLB_MAX_MEMBERS];
	struct aclb_roster roster;
	unsigned int count = 0;
	const char *refusal;

	*pool = (struct found_pool){
		.newest = first->super,
		.uuid = uuid_words(first->super.pool_uuid),
	};
	for (size_t i = 0; i < survey->count && count < ACLB_MAX_MEMBERS; i++) {
		const struct sighting *sighting = &survey->devices[i];

		if (!is_member_of(sighting, pool->uuid.text))
			continue;
		pool->cache_sectors += (u64)sighting->super.slots * sighting->super.block_sectors;
		infos[count].content = ACLB_FOUND_SUPER;
		infos[count].super = sighting->super;
		sightings[count++] = sighting;
	}

	/* The empty seats after them stand for whoever is missing. */
	refusal = aclb_roster_decide(&roster, infos, count + ACLB_MAX_MEMBERS);
	if (refusal) {
		*cause = text_of("%s %s", roster.culprit < count ? sightings[roster.culprit]->path :
							   "a member", refusal);
	} else {
		pool->newest = *roster.newest;
		fill_table(pool, sightings, count);
	}
	free(infos);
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

static enum evidence weigh_by_data(const struct found_pool *pool, const struct sighting *sighting)
{
	const struct aclb_fingerprint *print = &pool->newest.origin;
	enum aclb_origin_match match = ACLB_ORIGIN_WRONG;
	bool same_number = print->device_number == (u32)sighting->number;
	unsigned int proof = 0, telling = 0;
	struct device device;

	if (device_open(&device, sighting->path, DEVICE_PEEK) &&
	    device.sectors >= pool->table.sectors)
		match = compare_origin(&device, &pool->newest, &proof);
	device_close(&device);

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

static enum evidence weigh(const struct found_pool *pool, const struct sighting *sighting,
			   const struct known_pool *known, bool by_label)
{
	enum evidence weight;

	if (sighting->member)
		return NOT_THE_ORIGIN;
	if (by_label)
		return known_has_origin(known, sighting->number) ? SAME_LABEL : NOT_THE_ORIGIN;
	weight = weigh_by_data(pool, sighting);
	if (weight < ALL_DATA && known && !is_lookalike(known, sighting->number))
		return NOT_THE_ORIGIN;
	return weight;
}

struct choice {
	const struct sighting *best;
	const struct sighting *rival;	/* another that is just as good */
	enum evidence weight;
};

static struct choice choose(const struct found_pool *pool, const struct survey *survey,
			    const struct known_pool *known, bool by_label)
{
	struct choice choice = {};

	for (size_t i = 0; i < survey->count; i++) {
		const struct sighting *sighting = &survey->devices[i];
		enum evidence weight = weigh(pool, sighting, known, by_label);

		if (weight > choice.weight)
			choice = (struct choice){ .best = sighting, .weight = weight };
		else if (weight && weight == choice.weight)
			choice.rival = sighting;
	}
	return choice;
}

static struct choice choose_best(const struct found_pool *pool, const struct survey *survey,
				 const struct known_pool *known)
{
	struct choice choice = {};

	if (known)
		choice = choose(pool, survey, known, true);
	/* While the real one is late, a copy of it must not do instead. */
	if (!choice.best && !(known && origin_label_lasts(known)))
		choice = choose(pool, survey, known, false);
	return choice;
}

bool fits_best(const struct found_pool *pool, const struct survey *survey, dev_t device)
{
	struct known_pool record, *known = known_load(&record, pool->uuid.text) ? &record : NULL;
	enum evidence best = choose_best(pool, survey, known).weight;

	for (size_t i = 0; i < survey->count && best; i++)
		if (survey->devices[i].number == device)
			return weigh(pool, &survey->devices[i], known, best == SAME_LABEL) == best;
	return false;
}

static char *lacks_lower_pool(const struct survey *survey, const char *uuid)
{
	const struct sighting *member = survey_member_of(survey, uuid);

	return text_of("its origin, the pool %s, is not running, or is in use",
		       member ? member->super.name : uuid);
}

bool find_origin(struct found_pool *pool, const struct survey *survey, char **cause)
{
	struct known_pool record, *known = known_load(&record, pool->uuid.text) ? &record : NULL;
	struct choice choice = choose_best(pool, survey, known);
	const struct sighting *origin, *rival;
	struct words lower;

	origin = choice.best;
	rival = choice.rival;
	pool->origin_in_doubt = choice.weight < ALL_DATA &&
				(!known || count_lookalikes(known) < known->lookalikes);

	if (!origin && known && known_lower_pool(known, &lower))
		*cause = lacks_lower_pool(survey, lower.text);
	else if (!origin)
		*cause = text_of("its origin, of %s, was not found; --origin names it",
				 in_bytes(pool->newest.origin.device_sectors *
					  ACLB_SECTOR_BYTES).text);
	else if (rival)
		*cause = text_of("both %s and %s could be its origin; --origin says which",
				 origin->path, rival->path);
	else
		pool->table.origin = origin->number;
	return origin && !rival;
}
