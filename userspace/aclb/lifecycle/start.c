// SPDX-License-Identifier: GPL-2.0-only
/*
 * This finds the devices.  Whether starting them would lose data is the module's
 * to say, and it refuses the table if so.
 */

#include <sys/sysmacros.h>

#include "aclb/host/root_entry.h"
#include "aclb/host/witness.h"
#include "aclb/offline/tiers.h"
#include "start.h"

static bool name_origin(dev_t *origin, const struct sought *volume,
			const struct start_options *options, char **cause)
{
	struct device device __cleanup(device_close) = { .fd = -1 };

	*origin = device_open(&device, options->origin, DEVICE_PEEK) ? device.number : 0;
	if (!*origin)
		*cause = text_of("%s cannot be opened as a block device", options->origin);
	else
		*cause = tiers_judge_named(volume, *origin, options->accept_loss);
	return !*cause;
}

bool start_locate(dev_t *origin, const struct sought *volume, const struct sought_list *absent,
		  const struct scan *scan, const struct start_options *options, char **cause)
{
	struct scan all __cleanup(scan_free) = {};
	struct sighting sighting = {};
	bool found;

	if (options->origin)
		return name_origin(origin, volume, options, cause);
	found = seek_origin(&sighting, volume, absent, scan, cause);
	if (!found && options->partial_scan) {
		free(*cause);
		*cause = NULL;
		scan_devices(&all, NULL, 0);
		found = seek_origin(&sighting, volume, absent, &all, cause);
	}
	if (found)
		*cause = tiers_judge_found(volume, sighting.origin);
	if (!*cause && sighting.in_doubt)
		*cause = text_of("its origin may be a disk that is missing%s",
				 absent ? "" : "; --origin names it");
	*origin = sighting.origin;
	return !*cause;
}

static bool has_majority(const struct found_pool *pool)
{
	unsigned int in_service = 0;

	for (unsigned int i = 0; i < pool->newest.nr_members; i++)
		in_service += pool->newest.members[i].role < ACLB_DRAINED;
	return 2 * pool->missing < in_service;
}

/*
 * A member that fails is not told, and looks afterwards as if the pool had crashed.
 * So after a crash, the missing members may have gone on without those that are
 * here.  That is only likely if these are no majority.
 */
static bool may_be_left_behind(const struct found_pool *pool)
{
	return (pool->newest.flags & ACLB_SUPER_IN_USE) && !has_majority(pool) &&
	       aclb_super_may_be_dirty(&pool->newest);
}

/* Its copy of the host's record is too old to show that, even after a clean stop. */
static bool initramfs_cannot_tell(const struct found_pool *pool,
				  const struct start_options *options)
{
	return pool->missing && options->unattended && !has_majority(pool) && in_initramfs();
}

static bool needs_witness(const struct found_pool *pool, const struct start_options *options)
{
	return pool->missing && options->unattended && may_be_left_behind(pool);
}

static char *word_doubt(void)
{
	return text_of("after a crash, the missing members may have newer data; %s",
		       "if the others had not failed, run 'aclb assemble --degraded'");
}

static bool has_its_members(const struct found_pool *pool, const struct start_options *options,
			    char **cause)
{
	const char *stale = options->accept_loss ? NULL :
			    known_stale_cause(&pool->newest, pool->missing);

	if (stale)
		*cause = text_of("the members found are stale; %s", stale);
	else if (pool->missing && !options->degraded)
		*cause = text_of("%u of its %u members %s missing; --degraded may still start it",
				 pool->missing, pool->table.nr_members,
				 pool->missing > 1 ? "are" : "is");
	else if (initramfs_cannot_tell(pool, options))
		*cause = text_of("the missing SSDs may have newer data; %s, run '%s'",
				 "if the pool last ran with those that are here",
				 "aclb assemble --degraded");
	else if (needs_witness(pool, options) &&
		 !aclb_witness_vouches(witness_number(&pool->newest), &pool->newest))
		*cause = word_doubt();
	return !*cause;
}

/* The kernel lets any number of dm tables share a device. */
bool start_is_free(const char *name, dev_t device)
{
	char *path __autofree = NULL;

	if (!device || !device_is_used(device))
		return true;
	path = device_path(device);
	complain("cannot start %s: %s is in use; see 'lsblk %s'", name, path, path);
	return false;
}

static bool all_are_free(const struct found_pool *pool)
{
	bool all = start_is_free(pool->newest.name, pool->table.origin);

	for (unsigned int i = 0; i < pool->table.nr_members; i++)
		all = all && start_is_free(pool->newest.name, pool->table.members[i]);
	return all;
}

/* @witness may be 0. */
static bool activate(struct found_pool *pool, const struct start_options *options, dev_t witness)
{
	struct table_line line __cleanup(table_line_free) = {};
	const char *name = pool->newest.name;
	struct words named = words_of(" witness %u:%u", major(witness), minor(witness));
	char *words __autofree = text_of("accept_loss %d%s%s", options->accept_loss,
					 options->accept_origin && pool->table.origin ?
					 " accept_origin 1" : "", witness ? named.text : "");
	struct pool_table table = pool->table;

	if (mapping_device(name))
		return complain("cannot start %s: another device has that name", name);
	table.options = words;
	line = pool_table_line(&table);
	line.hidden = options->in_passing;
	if (!all_are_free(pool))
		return false;
	if (!witness)
		witness_remove(pool->uuid.text);
	return mapping_create(name, &line);
}

static void report(const struct running *pool)
{
	char *path __autofree = device_path(pool->mapping.device);
	struct words dirty = in_bytes(running_number(pool, "dirty_bytes"));
	struct field state = running_field(pool, "state");

	if (pool->table.origin)
		printf("Started %s: %s, %s, with %s of dirty data.\n", path, state.text,
		       running_field(pool, "mode").text, dirty.text);
	else
		printf("Started the pool %s: %s, with %s of dirty data.\n", pool->name, state.text,
		       dirty.text);
}

enum start_outcome start_pool(struct found_pool *pool, const struct scan *scan,
			      const struct start_options *options, char **cause)
{
	struct running running __cleanup(running_close) = {};
	struct device witness __cleanup(device_close) = { .fd = -1 };

	if (!has_its_members(pool, options, cause) ||
	    (has_only_first(&pool->newest) &&
	     !start_locate(&pool->table.origin, &pool->first, NULL, scan, options, cause)))
		return START_LACKING;
	/* Two assemblies at once, as at boot. */
	if (running_exists(pool->uuid.text))
		return START_DONE;
	/* One that the module cannot write would vouch for the missing members too, afterwards. */
	if (pool->newest.format > 1 &&
	    !witness_open(&witness, pool->newest.pool_uuid, &pool->table) &&
	    needs_witness(pool, options)) {
		*cause = word_doubt();
		return START_LACKING;
	}
	if (!activate(pool, options, witness.number))
		return START_FAILED;

	/* Such as a lower tier that is being left out.  The two would race at boot. */
	if (options->origin && pool->table.origin)
		known_claim(pool->table.origin, pool->uuid.text);
	running_open(&running, pool->newest.name);
	known_remember(&running);
	if (!options->in_passing)
		report(&running);
	return START_DONE;
}
