// SPDX-License-Identifier: GPL-2.0-only
/* Without its superblocks an SSD is free, but even a discard may leave the data on it. */

#include <errno.h>

#include "aclb/host/probe.h"
#include "aclb/view/hazards.h"
#include "blank.h"
#include "lib/util/progress.h"
#include "release.h"

/* Between reports of progress, and chances to be interrupted. */
#define STEP_SECTORS	((256ULL << 20) / ACLB_SECTOR_BYTES)

/* A dead SSD's number may have gone to another device. */
static bool take_back(struct device *ssd, dev_t number, const char *uuid)
{
	char *path __autofree = device_path(number);
	struct superblocks supers;
	bool ours = device_open(ssd, path, DEVICE_OWN) && read_superblocks(ssd, &supers, NULL) &&
		    !strcmp(uuid_words(supers.best.pool_uuid).text, uuid);

	if (!ours) {
		complain("could not erase %s; it still carries the pool's superblock and data",
			 path);
		device_close(ssd);
	}
	return ours;
}

void release_begin(struct release *release, const struct pool_table *table, u64 leaving,
		   const char *uuid)
{
	*release = (struct release){};
	for (unsigned int i = 0; i < table->nr_members; i++) {
		if (!(leaving & BIT_ULL(i)))
			continue;
		if (!table->members[i]) {
			release->missing |= BIT_ULL(i);
		} else if (take_back(&release->ssds[release->count], table->members[i], uuid)) {
			if (make_blank(&release->ssds[release->count]))
				release->blanked |= BIT_ULL(release->count);
			release->count++;
		} else {
			release->some_out_of_reach = true;
		}
	}
	release_note_origin(release, table->origin);
}

void release_note_origin(struct release *release, dev_t origin)
{
	for (unsigned int i = 0; i < release->count && origin; i++)
		if (exposes_plaintext(origin, release->ssds[i].number))
			release->plaintext |= BIT_ULL(i);
}

static bool overwrite(const struct device *ssd)
{
	struct progress progress = { .what = "Erasing" };
	bool done = true;
	int error;

	for (u64 sector = 0; done && sector < ssd->sectors; sector += STEP_SECTORS) {
		progress_update(&progress, (ssd->sectors - sector) * ACLB_SECTOR_BYTES);
		done = device_zero(ssd, sector, min(ssd->sectors - sector, STEP_SECTORS));
	}
	done = done && device_flush(ssd);
	error = errno;
	progress_end(&progress);
	if (!done)
		return complain("cannot erase %s: %s", ssd->path, strerror(error));
	printf("Erased %s.\n", ssd->path);
	fflush(stdout);
	return true;
}

static bool overwrite_all(const struct release *release)
{
	bool done = !release->some_out_of_reach;
	struct member_names missing;

	if (name_members(&missing, release->missing))
		done = complain("%s %s missing, and %s not been erased", missing.subject,
				missing.is, missing.has);
	if (release->count)
		puts("If erasing is interrupted, 'blkdiscard --zeroout SSD' does the same.");
	fflush(stdout);
	for (unsigned int i = 0; i < release->count; i++)
		done &= overwrite(&release->ssds[i]);
	return done;
}

bool release_end(struct release *release, bool erase)
{
	bool done = !erase || overwrite_all(release);

	for (unsigned int i = 0; i < release->count; i++) {
		struct device *ssd = &release->ssds[i];

		if (!erase && (release->blanked & BIT_ULL(i)))
			discard_ssd(ssd);
		if (!erase && (release->plaintext & BIT_ULL(i)))
			complain("%s may still hold plaintext; 'blkdiscard --zeroout %s' erases it",
				 ssd->path, ssd->path);
		device_announce(ssd->number);
		device_close(ssd);
	}
	return done;
}
