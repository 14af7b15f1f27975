// SPDX-License-Identifier: GPL-2.0-only
/* A host has either initramfs-tools or dracut; the hooks for both are in userspace/boot/. */

#include "initramfs.h"
#include "label.h"
#include "lib/device/layers.h"

#define SBIN		"PATH=$PATH:/usr/sbin:/sbin; "

static bool shell(const char *command)
{
	fflush(stdout);
	/* NOLINTNEXTLINE(cert-env33-c): the commands are constants */
	return !system(command);
}

static bool has_initramfs_tools(void)
{
	return shell(SBIN "command -v update-initramfs >/dev/null");
}

static const char *late_kind(dev_t device)
{
	char *uuid __autofree = device_attribute(device, "dm/uuid");

	if (uuid && starts_with(uuid, "CRYPT-"))
		return "is encrypted; the cache has to be below the encryption";
	if (device_has(device_disk(device), "loop"))
		return "is a loop device";
	if (device_has(device, "aclb"))
		return "is cached already";
	/* Such as what a detached volume leaves. */
	return device_has(device, "dm") && !uuid ? "will be gone after a restart" : NULL;
}

/* NOLINTNEXTLINE(misc-no-recursion): it is only as deep as the stack of devices */
bool initramfs_reaches(dev_t device)
{
	struct device_list below __cleanup(device_list_free) = layer_below(device, false);
	char *path __autofree = device_path(device);
	const char *kind = late_kind(device);

	if (kind)
		return complain("the initramfs cannot use %s, which %s", path, kind);
	for (size_t i = 0; i < below.count; i++)
		if (!initramfs_reaches(below.numbers[i]))
			return false;
	return true;
}

static bool is_root_device(dev_t device)
{
	struct device_list below __cleanup(device_list_free) = layer_below_file("/");

	return below.count == 1 && below.numbers[0] == device;
}

/* The last root= counts. */
static bool root_is_named_by_contents(void)
{
	char *line __autofree = read_value("/proc/cmdline"), *rest = line;
	const char *word, *root = "";

	while ((word = strsep(&rest, " ")))
		if (starts_with(word, "root="))
			root = word + strlen("root=");
	return starts_with(root, "UUID=") || starts_with(root, "/dev/disk/by-uuid/") ||
	       starts_with(root, "LABEL=") || starts_with(root, "/dev/disk/by-label/");
}

bool initramfs_may_cache(dev_t origin)
{
	struct device_list partitions __cleanup(device_list_free) =
		devices_linked(origin, "*[0-9]");
	char *path __autofree = device_path(origin);

	if (!initramfs_reaches(origin))
		return false;
	if (partitions.count)
		return complain("%s has partitions; give one of those", path);
	if (!label_lasts(label_of(origin).text))
		return complain("%s has no serial number, so the initramfs could not find it",
				path);
	if (file_rests_on("/boot", origin))
		return complain("/boot is on %s, and the boot loader would read it %s", path,
				"past the cache; give /boot a partition of its own");
	/* systemd has made its units from root= before any hook of dracut's could change that. */
	if (is_root_device(origin) && !root_is_named_by_contents() && !has_initramfs_tools())
		return complain("dracut would wait for %s, and not for its cache; %s", path,
				"boot with root=UUID=... first");
	return true;
}

bool initramfs_rebuild(void)
{
	if (has_initramfs_tools())
		return shell(SBIN "update-initramfs -u -k all") ||
		       complain("'update-initramfs -u -k all' has failed");
	if (!shell(SBIN "command -v dracut >/dev/null"))
		return complain("this host has neither initramfs-tools nor dracut");
	return shell(SBIN "dracut --force --regenerate-all") ||
	       complain("'dracut --force --regenerate-all' has failed");
}
