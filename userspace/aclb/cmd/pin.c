// SPDX-License-Identifier: GPL-2.0-only
/* aclb pin and unpin.  The list is changed so that it names whatever may be pinned. */

#include <locale.h>

#include "aclb/pins/pin_list.h"
#include "aclb/view/pin_table.h"
#include "commands.h"
#include "lib/device/device.h"

/* A volume's list as it is to be, and what is then to be pinned no longer. */
struct change {
	json_object *list;
	struct ranges released;
};

static void change_free(struct change *change)
{
	json_object_put(change->list);
	ranges_free(&change->released);
}

static struct change begin_change(const struct part *part)
{
	json_object *list = pin_list_read(part);

	return (struct change){ list, pin_list_ranges(part, list, NULL) };
}

static void spare_listed(const struct part *part, struct change *change)
{
	struct ranges listed __cleanup(ranges_free) = pin_list_ranges(part, change->list, NULL);

	ranges_subtract(&change->released, &listed);
}

static bool make_change(const struct part *part, const struct change *change)
{
	return part_unpin(part, &change->released) && pin_list_write(part, change->list);
}

/* Returns false if @name is nothing of this volume's. */
static bool remove_name(const struct part *part, struct change *change, const char *name)
{
	char *own __autofree = device_path(part->volume.device);

	if (!strcmp(name, own)) {
		json_object_put(change->list);
		change->list = made(json_object_new_object());
		ranges_add(&change->released, 0, part->volume.sectors);
		part_tidy(part, &change->released);
		return true;
	}
	if (!json_object_object_get_ex(change->list, name, NULL))
		return false;
	json_object_object_del(change->list, name);
	return true;
}

/* Sets @found if the volume had any pins by that @name. */
static bool release(const struct part *part, const char *name, bool *found)
{
	struct change change __cleanup(change_free) = begin_change(part);

	if (!remove_name(part, &change, name))
		return true;
	*found = true;
	spare_listed(part, &change);
	return make_change(part, &change);
}

static struct change adding(const struct part *part)
{
	struct change change = begin_change(part);

	for (size_t i = 0; i < part->nr_paths; i++)
		pin_list_set(change.list, part->paths[i].name, &part->paths[i].ranges);
	spare_listed(part, &change);
	return change;
}

static bool can_keep_pins(const struct part *part)
{
	if (part->volume.in_place)
		return complain("%s is cached in place, and so starts empty each time; "
				"it can be warmed, but not pinned",
				part->device);
	if (!strcmp(part->volume.mode.text, "passthrough"))
		return complain("%s is in passthrough mode, and caches nothing", part->device);
	return running_format(&part->pool) > 1 ||
	       complain("%s has format 1, which has no pins; 'aclb upgrade' changes that",
			part->pool.name);
}

static u64 pinned_after(const struct part *part, u64 before)
{
	struct change change __cleanup(change_free) = adding(part);
	struct coverage coverage = part_coverage(part, &part->ranges);
	u64 bytes = before + coverage.bytes - coverage.pinned;

	return bytes - min(bytes, part_coverage(part, &change.released).pinned);
}

static bool fits(const struct selection *selection, const struct part *own)
{
	u64 now = running_number(&own->pool, "pinned_bytes"), then = now;
	const struct part *part;

	for_each_part(part, selection)
		if (parts_share_pool(part, own))
			then = pinned_after(part, then);
	return then <= max(now, part_pin_limit(own)) ||
	       complain("that would pin %s of %s, and pins may take half of it, which is %s",
			in_bytes(then).text, own->pool.name, in_bytes(part_pin_limit(own)).text);
}

static bool is_selected(const struct selection *selection, dev_t volume, const char *name)
{
	const struct part *part;

	for_each_part(part, selection)
		for (size_t i = 0; i < part->nr_paths; i++)
			if (part->volume.device == volume && !strcmp(part->paths[i].name, name))
				return true;
	return false;
}

/* Release what @path has on volumes that it is no longer on. */
static bool leave_others(const struct selection *selection, const struct selection *volumes,
			 const char *path)
{
	char *name __autofree = selection_name(path);
	const struct part *part;
	bool found;

	for_each_part(part, volumes)
		if (!is_selected(selection, part->volume.device, name) &&
		    !release(part, name, &found))
			return false;
	return true;
}

static bool pin_all(const struct selection *selection, char **paths)
{
	struct selection volumes __cleanup(selection_free) = selection_of_volumes();
	const struct part *part;

	for_each_part(part, selection)
		if (!can_keep_pins(part) || !fits(selection, part))
			return false;
	for (; *paths; paths++)
		if (!leave_others(selection, &volumes, *paths))
			return false;
	for_each_part(part, selection) {
		struct change change __cleanup(change_free) = adding(part);

		if (!make_change(part, &change))
			return false;
	}
	return selection_fetch(selection, "pin") ||
	       complain("'aclb pin' shows how far it came; pin it again, or unpin it");
}

static int pin(int argc, char **argv)
{
	static const struct option options[] = { { "json", no_argument, NULL, 'j' }, {} };
	struct selection selection __cleanup(selection_free) = {};
	bool json = false;

	while (next_option(argc, argv, options) != -1)
		json = true;
	if (optind == argc) {
		setlocale(LC_CTYPE, "");
		print_pins(json);
		return EXIT_SUCCESS;
	}
	if (json)
		usage_error("--json is for the list, which takes no path");
	pin_lists_lock();
	for (int i = optind; i < argc; i++)
		if (!selection_add(&selection, argv[i]))
			return EXIT_FAILURE;
	return pin_all(&selection, argv + optind) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static bool unpin_path(const struct selection *volumes, const char *path)
{
	char *name __autofree = selection_name(path);
	const struct part *part;
	bool found = false;

	for_each_part(part, volumes)
		if (!release(part, name, &found))
			return false;
	if (!found)
		return complain("%s is not among the paths that 'aclb pin' lists", name);
	printf("Unpinned %s.\n", name);
	return true;
}

static int unpin(int argc, char **argv)
{
	struct selection volumes __cleanup(selection_free) = {};
	int status = EXIT_SUCCESS;

	next_option(argc, argv, NULL);
	expect_arguments(argc, 1, argc);
	pin_lists_lock();
	volumes = selection_of_volumes();
	for (int i = optind; i < argc; i++)
		if (!unpin_path(&volumes, argv[i]))
			status = EXIT_FAILURE;
	return status;
}

const struct command pin_command = {
	.name = "pin",
	.arguments = "[PATH...] [--json]",
	.summary = "keep files, folders or volumes in the cache, or list those",
	.help = "Fetch their data as 'aclb warm' does, and never evict it. Pins outlast restarts,\n"
		"and may take half of a pool. They hold the places that the files have now, so pin\n"
		"a path again when it has grown or been replaced. With no PATH, list the pins.\n\n"
		"  --json   list them as JSON\n\n"
		"Examples:\n"
		"  aclb pin /srv/db\n"
		"  aclb pin\n",
	.run = pin,
};

const struct command unpin_command = {
	.name = "unpin",
	.arguments = "PATH...",
	.summary = "let pinned data be evicted again",
	.help = "PATH is one that 'aclb pin' lists, and need no longer exist. Its data stays\n"
		"cached until it is evicted. A volume stands for all the pins that it has.\n\n"
		"Example:\n"
		"  aclb unpin /srv/db\n",
	.run = unpin,
};
