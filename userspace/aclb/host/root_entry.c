// SPDX-License-Identifier: GPL-2.0-only
/* Each is a file of one line, named after the volume. */

#include <ctype.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/device/device.h"
#include "root_entry.h"

#define SUFFIX		".volume"
#define INITRAMFS_MARK	"/etc/aclb/initramfs"

static char *path_of(const char *folder, const char *name)
{
	return text_of("%s/%s" SUFFIX, folder, name);
}

bool root_name_valid(const char *name)
{
	for (const char *letter = name; *letter; letter++)
		if (!isalnum((unsigned char)*letter) && (letter == name || !strchr("-_.", *letter)))
			return false;
	return aclb_volume_name_valid(name);
}

bool root_load(struct root_entry *entry, const char *folder, const char *name)
{
	char *path __autofree = path_of(folder, name);
	char *line __autofree = read_value("%s", path);

	*entry = (struct root_entry){};
	if (!line && !path_exists("%s", path))
		return false;
	snprintf(entry->name, sizeof(entry->name), "%s", name);
	if (line && root_name_valid(name) &&
	    sscanf(line, "%39s %159s %15s", entry->pool_uuid, entry->origin, entry->mode) >= 2)
		return true;
	return complain("%s: expected a pool's UUID and an origin", path);
}

struct root_list root_entries(const char *folder)
{
	struct text_list files __cleanup(text_list_clear) = glob_paths("%s/*" SUFFIX, folder);
	struct root_list list = { .entries = allocate(files.count * sizeof(*list.entries)) };

	for (size_t i = 0; i < files.count; i++) {
		char *name = strrchr(files.texts[i], '/') + 1;

		name[strlen(name) - strlen(SUFFIX)] = '\0';
		list.count += root_load(&list.entries[list.count], folder, name);
	}
	list.damaged = list.count < files.count;
	return list;
}

bool root_save(const struct root_entry *entry, const char *folder)
{
	char *line __autofree = text_of("%s %s %s\n", entry->pool_uuid, entry->origin, entry->mode);
	char *parent __autofree = text_of("%.*s", (int)(strrchr(folder, '/') - folder), folder);
	char *path __autofree = path_of(folder, entry->name);

	mkdir(parent, 0755);
	mkdir(folder, 0755);
	return replace_file(path, line) || complain("cannot write %s: %s", path, strerror(errno));
}

bool root_forget(const char *folder, const char *name)
{
	char *path __autofree = path_of(folder, name);

	if (!remove_file(path))
		return complain("cannot remove %s: %s", path, strerror(errno));
	rmdir(folder);
	return true;
}

bool root_wants(const char *pool_uuid, const char *name)
{
	struct root_list list __cleanup(root_list_free) = root_entries(ROOT_WANTED);

	for (size_t i = 0; i < list.count; i++)
		if (!strcmp(list.entries[i].pool_uuid, pool_uuid) &&
		    (!name || !strcmp(list.entries[i].name, name)))
			return true;
	return false;
}

static bool has_origin(const struct root_entry *entry, dev_t device)
{
	return !strcmp(entry->origin, label_of(device).text);
}

bool root_by_origin(struct root_entry *entry, const char *folder, dev_t origin)
{
	struct root_list list __cleanup(root_list_free) = root_entries(folder);

	for (size_t i = 0; i < list.count; i++) {
		*entry = list.entries[i];
		if (has_origin(entry, origin))
			return true;
	}
	return false;
}

dev_t root_find_origin(const struct root_entry *entry)
{
	struct device_list all __cleanup(device_list_free) = devices_present();

	for (size_t i = 0; i < all.count; i++)
		if (has_origin(entry, all.numbers[i]))
			return all.numbers[i];
	return 0;
}

bool in_initramfs(void)
{
	return path_exists(INITRAMFS_MARK);
}
