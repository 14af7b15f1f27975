// SPDX-License-Identifier: GPL-2.0-only
/* aclb detach */

#include <sys/sysmacros.h>

#include "aclb/inplace/in_place.h"
#include "aclb/inplace/swap.h"
#include "aclb/inplace/wish.h"
#include "aclb/lifecycle/absent.h"
#include "aclb/lifecycle/ending.h"
#include "aclb/lifecycle/halt.h"
#include "aclb/members/membership.h"
#include "aclb/members/release.h"
#include "commands.h"

static void warn_of_sectors(const char *origin, u64 pool_bytes)
{
	struct device device __cleanup(device_close) = { .fd = -1 };

	if (device_open(&device, origin, DEVICE_PEEK) && device.sector_bytes != pool_bytes)
		printf("Its sectors now have %u bytes, not %llu. A partition table that was made\n"
		       "on the pool needs 'losetup --sector-size %llu --partscan'.\n",
		       device.sector_bytes, pool_bytes, pool_bytes);
}

static bool map_directly(const char *name, const struct volume *volume)
{
	struct table_line line __cleanup(table_line_free) = {
		.sectors = volume->sectors,
		.type = "linear",
		.arguments = text_of("%u:%u 0", major(volume->origin), minor(volume->origin)),
	};

	return mapping_reload(name, &line);
}

static void report_direct(const char *what, const struct volume *volume)
{
	char *origin __autofree = device_path(volume->origin);
	char *path __autofree = device_path(volume->device);

	printf("Detached %s. %s maps %s directly until it is removed or\n"
	       "the machine restarts; after that, use %s.\n", what, path, origin, origin);
	warn_of_sectors(origin, volume->sector_bytes);
}

static void report_gone(const char *name, const struct volume *volume)
{
	char *origin __autofree = device_path(volume->origin);

	printf("Detached %s. Use %s from now on.\n", name, origin);
	warn_of_sectors(origin, volume->sector_bytes);
}

/*
 * The members are drained as well as cleaned.  If power fails before they are
 * erased, the pool that comes back then has nothing that could be stale.
 */
static bool detach_ssds(struct running *pool, const struct volume *volume, bool erase)
{
	static struct release release;
	bool failed, done;

	if (!mapping_message(pool->name, "set mode writethrough") || !await_clean(pool) ||
	    !await_drain(pool, U64_MAX) || !ending_is_whole(pool))
		return false;
	if (running_number(pool, "volumes") > 1)
		return complain("someone else has attached a volume to %s", pool->name);
	failed = !strcmp(running_field(pool, "state").text, "failed");

	begin_uninterrupted();
	done = map_directly(pool->name, volume);
	if (done) {
		/* First, or a cut would leave the origin hidden at boot, and no pool to start. */
		known_give_up(volume->uuid.text, failed);
		wishes_forget(volume->uuid.text, NULL);
		release_begin(&release, &pool->table, U64_MAX, volume->uuid.text);
		report_direct("the SSDs", volume);
		if (failed)
			complain("the failed SSDs may still claim dirty data, which is now old; %s",
				 "never start or recover the pool from them");
	}
	end_uninterrupted();
	return done && release_end(&release, erase);
}

/* Returns false if it is no longer there. */
static bool look_again(const struct running *pool, struct volume *volume)
{
	struct volume_list list __cleanup(volume_list_free) = volumes_of(pool);
	const struct volume *now = volume_called(&list, volume->name);

	if (!now)
		return complain("someone else has detached %s", volume_title(pool, volume));
	*volume = *now;
	return true;
}

/* Its device is the pool's, and cannot be given over to the origin.  So it is stopped. */
static bool detach_first(struct running *pool, const struct volume *volume)
{
	const struct ending keep_all = {};
	struct volume stopped = *volume;

	if (volume_is_open(pool, volume))
		return complain("%s is in use, and is also the pool of other volumes; %s",
				pool->name, "unmount it first, or detach those");
	if (!await_clean(pool) || !halt_volume(pool, volume) || !look_again(pool, &stopped))
		return false;
	if (!ending_allows(&keep_all, pool->name, volume_owed_bytes(&stopped)) ||
	    !ending_drop_volume(pool, &stopped))
		return false;
	report_gone(pool->name, volume);
	return true;
}

static bool detach_running(struct running *pool, const struct volume *volume)
{
	struct running device __cleanup(running_close) = {};
	bool open, done;

	if (volume_is_first(volume))
		return detach_first(pool, volume);
	if (!running_at(&device, volume->device))
		return complain("someone else has stopped %s", volume->name);
	membership_check(&device);
	if (!mapping_message(device.name, "set mode writethrough"))
		return false;
	if (!await_clean(&device))
		return complain("to give up what cannot be cleaned, stop %s and use --give-up",
				device.name);

	open = volume_is_open(pool, volume);
	begin_uninterrupted();
	done = volume->in_place || mapping_message(device.name, "detach");
	if (done) {
		running_refresh(pool);
		known_remember(pool);
		open = open || !mapping_remove(device.name);
		done = !open || map_directly(device.name, volume);
	}
	end_uninterrupted();
	if (done && open)
		report_direct(device.name, volume);
	else if (done)
		report_gone(device.name, volume);
	return done;
}

/* If its origin is here, it runs again to be cleaned. */
static bool detach_absent(struct running *pool, struct volume *volume, const struct ending *ending)
{
	u64 bytes = volume_owed_bytes(volume);
	char *name __autofree = text_of("%s", volume_title(pool, volume));

	if (bytes && !ending->give_up)
		absent_start_dirty(pool, volume->name);
	if (!look_again(pool, volume))
		return false;
	if (volume->device) {
		if (detach_running(pool, volume))
			return true;
		if (look_again(pool, volume) && volume->device && !volume->in_place)
			halt_volume(pool, volume);
		return false;
	}
	if (!ending_allows(ending, name, bytes) || !ending_drop_volume(pool, volume))
		return false;
	printf("Detached %s. Use its origin directly from now on.\n", name);
	return true;
}

static void refuse_erasing(const struct ending *ending, const char *pool)
{
	if (ending->erase)
		die("%s keeps its SSDs, so they cannot be erased; see 'aclb destroy'", pool);
}

static bool detach_in_place(dev_t device, const struct ending *ending)
{
	refuse_erasing(ending, "the pool");
	return in_place_detach(device);
}

static bool detach_volume(struct running *pool, struct volume *volume, const struct ending *ending)
{
	const char *name = volume_title(pool, volume);
	bool last = volume_is_first(volume) && running_number(pool, "volumes") <= 1;

	if (volume->in_place && swap_is_in(volume->device))
		return detach_in_place(volume->device, ending);
	if (!ending_is_top_tier(name, volume->uuid.text, volume->device))
		return false;
	if (volume->device && ending->give_up)
		return complain("%s is running, so it can be cleaned; if not, stop it first", name);
	if (last && !ending_spares_boot(running_field(pool, "uuid").text, NULL))
		return false;
	if (last)
		return volume->device ? detach_ssds(pool, volume, ending->erase) :
					end_running(pool, ending);
	refuse_erasing(ending, pool->name);
	return volume->device ? detach_running(pool, volume) : detach_absent(pool, volume, ending);
}

static bool detach_stopped(const char *argument, const struct ending *ending)
{
	struct stopped stopped __cleanup(stopped_free) = {};
	struct running pool __cleanup(running_close) = {};
	struct volume volume = {};
	const char *name;
	bool done;

	if (running_find(&pool, without_mapper(argument)))
		die("the pool %s has no origin of its own; name a volume, or use 'aclb destroy'",
		    pool.name);
	if (!stopped_find_volume(&stopped, argument, &name))
		return in_place_forget(argument) ||
		       complain("there is no volume called '%s', running or stopped; %s", argument,
				"see 'aclb list'");
	if (has_only_first(&stopped.pool.newest))
		return end_stopped(&stopped, ending);
	refuse_erasing(ending, stopped.pool.newest.name);
	if (!stopped_borrow(&stopped, &pool))
		return false;
	snprintf(volume.name, sizeof(volume.name), "%s", name);
	done = look_again(&pool, &volume) && detach_volume(&pool, &volume, ending);
	return halt_pool(&pool) && done;
}

static bool detach_any(const char *name, const struct ending *ending)
{
	struct running pool __cleanup(running_close) = {};
	dev_t in_place = in_place_find(name);
	struct volume volume;

	if (in_place)
		return detach_in_place(in_place, ending);
	if (!volume_find(&pool, &volume, name))
		return detach_stopped(name, ending);
	membership_check(&pool);
	if (volume.device && !ending_spares_boot(running_field(&pool, "uuid").text, volume.name))
		return false;
	return detach_volume(&pool, &volume, ending);
}

bool detach_named(const char *name)
{
	return detach_any(name, &(struct ending){});
}

static int detach(int argc, char **argv)
{
	struct ending ending;
	const char *name = ending_parse(&ending, argc, argv);

	return detach_any(name, &ending) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command detach_command = {
	.name = "detach",
	.arguments = "NAME [OPTION...]",
	.summary = "take a volume out of its pool, leaving the origin whole and mounted",
	.help = "Clean the volume and take it out. If it is in use, its device stays and maps\n"
		"the origin directly. It may be absent, or its pool stopped; POOL/NAME says\n"
		"which pool. If interrupted, it is left in writethrough: run the command again.\n"
		"Of two tiers, detach the upper one first. A device that was attached in place\n"
		"gets its own table back.\n\n"
		"A pool that has only the origin that it was created with ends with it, and the\n"
		"SSDs' superblocks are erased. If that is interrupted they may be draining; to\n"
		"call it off, 'aclb add' each one.\n\n"
		"  --erase           if the pool ends, overwrite the SSDs with zeroes;\n"
		"                    otherwise cached data may stay on them, in plaintext even\n"
		"                    if the origin is encrypted\n"
		"  --give-up BYTES   lose the dirty data of a volume that is not running; the\n"
		"                    refusal without this option says how much that is\n\n"
		"Example:\n"
		"  aclb detach photos\n",
	.run = detach,
};
