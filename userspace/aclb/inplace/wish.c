// SPDX-License-Identifier: GPL-2.0-only
/* Each is a file of one line, named by a hash of the device's identity. */

#include <errno.h>
#include <uuid.h>

#include "aclb/host/known.h"
#include "wish.h"

#define SUFFIX	".in-place"

/* For free(); NULL if it is no dm device. */
static char *path_of(dev_t device)
{
	char *identity __autofree = device_has(device, "dm") ? device_identity(device) : NULL;
	const uuid_t space = {};
	uuid_t hash;

	if (!identity)
		return NULL;
	uuid_generate_sha1(hash, space, identity, strlen(identity));
	return text_of(KNOWN_POOL_FOLDER "/%s" SUFFIX, uuid_words(hash).text);
}

static bool load_file(struct wish *wish, const char *path)
{
	char *line __autofree = read_value("%s", path);

	if (!line)
		return errno != ENOENT &&
		       complain("cannot read %s: %s; ignoring the file", path, strerror(errno));
	if (sscanf(line, "%39s %15s %127[^\r\n]", wish->pool_uuid, wish->mode, wish->name) == 3)
		return true;
	return complain("%s: expected a pool's UUID, a mode and a name; ignoring the file", path);
}

bool wish_load(struct wish *wish, dev_t device)
{
	char *path __autofree = path_of(device);

	return path && load_file(wish, path);
}

bool wish_save(const struct wish *wish, dev_t device)
{
	char *line __autofree = text_of("%s %s %s\n", wish->pool_uuid, wish->mode, wish->name);
	char *path __autofree = path_of(device);

	if (!path)
		return complain("%s has gone", wish->name);
	known_make_folder();
	return replace_file(path, line) || complain("cannot write %s: %s", path, strerror(errno));
}

static bool forget_file(const char *path)
{
	return remove_file(path) || complain("cannot remove %s: %s", path, strerror(errno));
}

bool wish_forget(dev_t device)
{
	char *path __autofree = path_of(device);

	return !path || forget_file(path);
}

static struct text_list all_files(void)
{
	return glob_paths(KNOWN_POOL_FOLDER "/*" SUFFIX);
}

bool wishes_exist(void)
{
	struct text_list files __cleanup(text_list_clear) = all_files();

	return files.count;
}

unsigned int wishes_forget(const char *pool_uuid, const char *name)
{
	struct text_list files __cleanup(text_list_clear) = all_files();
	unsigned int count = 0;
	struct wish wish;

	for (size_t i = 0; i < files.count; i++)
		if (load_file(&wish, files.texts[i]) &&
		    (name ? mapping_is_called(wish.name, name) :
			    !strcmp(wish.pool_uuid, pool_uuid)))
			count += forget_file(files.texts[i]);
	return count;
}

struct device_list wishes_present(void)
{
	struct text_list files __cleanup(text_list_clear) = all_files();
	struct device_list all __cleanup(device_list_free) = {}, found = {};

	if (files.count)
		all = devices_at(text_of("/sys/block/dm-*"));
	for (size_t i = 0; i < all.count; i++) {
		char *path __autofree = path_of(all.numbers[i]);

		if (path && text_list_has(&files, path))
			device_list_add(&found, all.numbers[i]);
	}
	return found;
}
