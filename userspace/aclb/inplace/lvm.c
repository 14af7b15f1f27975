// SPDX-License-Identifier: GPL-2.0-only
/* LVM has no library.  Its commands exclude each other by flock() on a file for each group. */

#include <errno.h>
#include <fcntl.h>
#include <libdevmapper.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "lib/device/layers.h"
#include "lib/util/ini.h"
#include "lvm.h"

/* A UUID is the prefix, the group's ID, the volume's and, for a layer, a suffix. */
#define UUID_PREFIX	"LVM-"
#define ID_LENGTH	32
#define GROUP_LENGTH	(sizeof(UUID_PREFIX) - 1 + ID_LENGTH)

#define USUAL_FOLDER	"/run/lock/lvm"
#define FOLDER_KEY	"locking_dir="
#define NO_SUCH_PROGRAM	127

bool lvm_owns(dev_t device)
{
	char *uuid __autofree = device_attribute(device, "dm/uuid");

	return uuid && starts_with(uuid, UUID_PREFIX);
}

bool lvm_is_layer(dev_t device)
{
	char *uuid __autofree = device_attribute(device, "dm/uuid");

	return uuid && starts_with(uuid, UUID_PREFIX) && strlen(uuid) > GROUP_LENGTH + ID_LENGTH;
}

bool lvm_has_layers(dev_t device)
{
	struct device_list below __cleanup(device_list_free) = layer_below(device, false);
	char *uuid __autofree = device_attribute(device, "dm/uuid");

	for (size_t i = 0; i < below.count && uuid && starts_with(uuid, UUID_PREFIX); i++) {
		char *other __autofree = device_attribute(below.numbers[i], "dm/uuid");

		if (other && !strncmp(uuid, other, GROUP_LENGTH))
			return true;
	}
	return false;
}

/* Only LVM can make sense of its configuration.  For free(), or NULL after a complaint. */
static char *ask_for_folder(void)
{
	/* NOLINTNEXTLINE(cert-env33-c): the command is a constant */
	FILE *answer = popen("exec lvm lvmconfig --typeconfig full global/locking_dir 2>&1", "re");
	char *line __autofree = NULL, *folder = NULL;
	size_t room;
	int status;

	if (!answer)
		die("cannot run lvm: %s", strerror(errno));
	while (getline(&line, &room, answer) >= 0) {
		line[strcspn(line, "\n")] = '\0';
		if (!folder && starts_with(line, FOLDER_KEY))
			folder = text_of("%s", unquote(line + strlen(FOLDER_KEY)));
	}
	status = pclose(answer);
	if (!folder && WIFEXITED(status) && WEXITSTATUS(status) == NO_SUCH_PROGRAM)
		folder = text_of(USUAL_FOLDER);
	if (!folder)
		complain("cannot find LVM's locks: 'lvm lvmconfig global/locking_dir' fails");
	return folder;
}

static int lock_file(const char *path)
{
	int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	if (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB))
		complain("waiting for LVM");
	if (fd >= 0 && !flock(fd, LOCK_EX))
		return fd;
	close_fd(&fd);
	complain("cannot lock %s: %s", path, strerror(errno));
	return -1;
}

static bool is_file_at(int fd, const char *path)
{
	struct stat held, named;

	return !fstat(fd, &held) && !stat(path, &named) && held.st_dev == named.st_dev &&
	       held.st_ino == named.st_ino;
}

/* For free(); NULL unless the device is LVM's. */
static char *group_of(dev_t device)
{
	char *name = lvm_owns(device) ? device_attribute(device, "dm/name") : NULL;
	char *volume, *layer;

	if (name)
		dm_split_lvm_name(NULL, NULL, &name, &volume, &layer);
	return name;
}

bool lvm_lock(dev_t device, int *lock)
{
	static char *folder;

	for (;;) {
		char *group __autofree = group_of(device);
		char *path __autofree = NULL, *after __autofree = NULL;

		*lock = -1;
		if (!group)
			return true;
		folder = folder ?: ask_for_folder();
		if (!folder)
			return false;
		path = text_of("%s/V_%s", folder, group);
		mkdir(folder, 0700);
		*lock = lock_file(path);
		if (*lock < 0)
			return false;

		/* LVM deletes the file as it lets go, and may have renamed the group. */
		after = group_of(device);
		if (is_file_at(*lock, path) && after && !strcmp(group, after))
			return true;
		close_fd(lock);
	}
}
