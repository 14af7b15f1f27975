// SPDX-License-Identifier: GPL-2.0-only
/*
 * An origin has no superblock, so it is found by the identity that this host
 * recorded; or failing that, by its data, if just one device has that.
 */

#include "aclb/host/errands.h"
#include "seek.h"

struct search {
	const struct sought *volume;
	const struct scan *scan;
	struct known_pool record;
	const struct known_pool *known;	/* that record, or NULL */
	size_t *candidates;		/* positions in the scan, for the errands */

	enum evidence *weights;		/* of each device in the scan */
	enum evidence weight;		/* the greatest */
	bool some_unread;		/* a device that could be the origin was not read */
};

struct reading {
	bool done;
	enum evidence weight;
};

static enum evidence weigh_match(const struct sought *volume, const struct device *device,
				 enum aclb_origin_match match, unsigned int proof)
{
	const struct aclb_fingerprint *print = &volume->info.origin;
	bool same_number = print->device_number == (u32)device->number;
	unsigned int telling = 0;

	if (match != ACLB_ORIGIN_SAME && match != ACLB_ORIGIN_WRITTEN)
		return NOT_THE_ORIGIN;
	for (unsigned int i = 0; i < print->nr_samples; i++)
		telling += print->checksum[i] != 0;
	if (proof)
		return proof == telling && match == ACLB_ORIGIN_SAME ? ALL_DATA : SOME_DATA;
	if (match != ACLB_ORIGIN_SAME || device->sectors != print->device_sectors)
		return NOT_THE_ORIGIN;
	/* A number is too little to send dirty data on, when disks look alike. */
	return same_number && !volume->dirty ? SAME_NUMBER : SAME_SIZE;
}

static void read_candidate(const void *context, size_t index, void *result)
{
	const struct search *search = context;
	const struct scanned *scanned = &search->scan->devices[search->candidates[index]];
	struct device device __cleanup(device_close) = { .fd = -1 };
	struct reading *reading = result;
	enum aclb_origin_match match;
	unsigned int proof = 0;

	if (!device_open(&device, scanned->path, DEVICE_PEEK))
		return;
	match = compare_origin(&device, &search->volume->info, &proof);
	reading->done = match != ACLB_ORIGIN_UNREADABLE;
	reading->weight = weigh_match(search->volume, &device, match, proof);
}

static void set_weight(struct search *search, size_t position, enum evidence weight)
{
	search->weights[position] = weight;
	search->weight = max(search->weight, weight);
}

static void weigh_by_data(struct search *search)
{
	const struct scan *scan = search->scan;
	size_t *candidates __autofree = allocate(scan->count * sizeof(*candidates));
	struct reading *readings __autofree = NULL;
	struct errands errands = {
		.patience_seconds = READ_PATIENCE_SECONDS,
		.result_bytes = sizeof(*readings),
		.run = read_candidate,
		.context = search,
	};

	for (size_t i = 0; i < scan->count; i++) {
		if (scan->devices[i].member ||
		    scan->devices[i].sectors < search->volume->info.sectors)
			continue;
		candidates[errands.devices.count] = i;
		device_list_add(&errands.devices, scan->devices[i].number);
	}
	search->candidates = candidates;
	readings = errands_run(&errands);
	search->candidates = NULL;

	for (size_t i = 0; i < errands.devices.count; i++) {
		dev_t number = errands.devices.numbers[i];
		bool alike = !search->known || is_lookalike(search->known, number);

		search->some_unread |= alike && !readings[i].done;
		if (alike || readings[i].weight == ALL_DATA)
			set_weight(search, candidates[i], readings[i].weight);
	}
	device_list_free(&errands.devices);
}

static void search_begin(struct search *search, const struct sought *volume,
			 const struct scan *scan)
{
	*search = (struct search){
		.volume = volume,
		.scan = scan,
		.weights = allocate(scan->count * sizeof(*search->weights)),
	};
	if (known_load(&search->record, volume->uuid.text))
		search->known = &search->record;
	for (size_t i = 0; i < scan->count && search->known; i++) {
		const struct scanned *device = &scan->devices[i];

		if (!device->member &&
		    known_has_labelled(search->known, device->number, &device->label))
			set_weight(search, i, SAME_LABEL);
	}
	/* While the real one is late, a copy of it must not do instead. */
	if (!search->weight && volume->info.sectors &&
	    !(search->known && origin_label_lasts(search->known)))
		weigh_by_data(search);
}

static void search_end(struct search *search)
{
	free(search->weights);
}

/* The next of the likeliest devices after @previous, which may be NULL. */
static const struct scanned *next_best(const struct search *search, const struct scanned *previous)
{
	const struct scan *scan = search->scan;

	for (size_t i = previous ? previous - scan->devices + 1 : 0; i < scan->count; i++)
		if (search->weight && search->weights[i] == search->weight)
			return &scan->devices[i];
	return NULL;
}

enum evidence fits_best(const struct sought *volume, const struct scan *scan, dev_t device)
{
	struct search search __cleanup(search_end) = {};

	search_begin(&search, volume, scan);
	for (const struct scanned *best = NULL; (best = next_best(&search, best));)
		if (best->number == device)
			return search.weight;
	return NOT_THE_ORIGIN;
}

/* The most that speaks for @device as the origin of another volume. */
static enum evidence weigh_for_others(const struct sought *volume, const struct sought_list *absent,
				      const struct scanned *device)
{
	struct scanned copy = *device;
	struct scan alone = { .count = 1, .devices = &copy };
	enum evidence most = NOT_THE_ORIGIN;
	struct known_pool known;

	if (known_by_origin(&known, device->number))
		return SAME_LABEL;
	for (size_t i = 0; i < absent->count; i++)
		if (&absent->volumes[i] != volume)
			most = max(most, fits_best(&absent->volumes[i], &alone, device->number));
	return most;
}

/*
 * Data that fits only in part may be any lookalike's.  That is ruled out if they were all
 * read, or if they are all origins of this pool and the device fits none of the others.
 */
static bool is_in_doubt(const struct search *search, enum evidence for_others)
{
	const struct known_pool *known = search->known;

	if (search->weight >= ALL_DATA)
		return false;
	if (!known)
		return true;
	if (!search->some_unread && count_lookalikes(known) >= known->lookalikes)
		return false;
	return search->weight < SOME_DATA || for_others || known->lookalikes < 2 ||
	       known_count_alike(known) != known->lookalikes;
}

static char *word_absence(const struct search *search, bool alone)
{
	const struct aclb_fingerprint *print = &search->volume->info.origin;
	const struct scanned *member;
	struct words lower, pool;

	if (!search->known || !known_lower_pool(search->known, &lower))
		return text_of("its origin, of %s, was not found%s",
			       in_bytes(print->device_sectors * ACLB_SECTOR_BYTES).text,
			       alone ? "; --origin names it" : "");
	pool = known_pool_of(lower.text);
	member = scan_member_of(search->scan, pool.text);
	return text_of("its origin, %sthe pool %s, is not running, or is in use",
		       strcmp(pool.text, lower.text) != 0 ? "a volume of " : "",
		       member ? member->super.name : pool.text);
}

bool seek_origin(struct sighting *sighting, const struct sought *volume,
		 const struct sought_list *absent, const struct scan *scan, char **cause)
{
	struct search search __cleanup(search_end) = {};
	enum evidence for_others = NOT_THE_ORIGIN;
	const struct scanned *best, *rival;

	search_begin(&search, volume, scan);
	best = next_best(&search, NULL);
	rival = best ? next_best(&search, best) : NULL;
	if (best && absent && search.weight < SAME_LABEL)
		for_others = weigh_for_others(volume, absent, best);

	if (!best) {
		*cause = word_absence(&search, !absent);
	} else if (rival) {
		*cause = text_of("both %s and %s could be its origin%s", best->path, rival->path,
				 absent ? "" : "; --origin says which");
	} else if (best->silent) {
		*cause = text_of("its origin, %s, does not answer", best->path);
	} else if (for_others >= search.weight) {
		*cause = text_of("%s could be its origin, but also another volume's", best->path);
	} else {
		*sighting = (struct sighting){ best->number, is_in_doubt(&search, for_others) };
		return true;
	}
	return false;
}
