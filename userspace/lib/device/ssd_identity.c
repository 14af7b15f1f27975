// SPDX-License-Identifier: GPL-2.0-only
/*
 * The search goes down from the member, through partitions and stacked devices, and
 * stops at the first name.  So the operator's name can be put on any layer.
 */

#include <dirent.h>
#include <libudev.h>
#include <sys/sysmacros.h>

#include "lib/util/file.h"
#include "ssd_identity.h"

#define OVERRIDE	"ACLB_SSD"
#define BLANKS		" \t\n"
#define PLAIN		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789.:_-"

/* Drives pad their names, and not every transport keeps the padding.  NULL if blank. */
static char *plain_name(const char *text)
{
	char *name, *out;

	if (!text || !text[strspn(text, BLANKS)])
		return NULL;
	text += strspn(text, BLANKS);
	name = allocate(3 * strlen(text) + 1);
	for (out = name; *text; text++) {
		if (strchr(PLAIN, *text))
			*out++ = *text;
		else if (!strchr(BLANKS, *text))
			out += sprintf(out, "%%%02X", (unsigned char)*text);
		else if (text[1] && !strchr(BLANKS, text[1]))
			*out++ = '_';
	}
	return name;
}

static char *attribute(const char *folder, const char *file)
{
	char *value __autofree = read_value("%s/%s", folder, file);

	return plain_name(value);
}

static char *property(const char *folder, const char *key)
{
	struct udev *udev = udev_new();
	struct udev_device *device = udev_device_new_from_syspath(udev, folder);
	char *name = device ? plain_name(udev_device_get_property_value(device, key)) : NULL;

	udev_device_unref(device);
	udev_unref(udev);
	return name;
}

/*
 * A namespace's WWID is its own, so ask its controller or subsystem.  The NQN comes
 * second, since some firmware gives every drive the same.
 */
static char *nvme_name(const char *folder)
{
	char *name = attribute(folder, "device/subsysnqn");
	char *model __autofree = attribute(folder, "device/model");
	char *serial __autofree = attribute(folder, "device/serial");

	if (name && model && serial) {
		free(name);
		name = text_of("%s:%s", model, serial);
	}
	return name;
}

/* For a drive with no serial number, udev makes an ID_SERIAL of its model alone. */
static char *serial_name(const char *folder)
{
	char *serial __autofree = property(folder, "ID_SERIAL_SHORT");

	return serial ? property(folder, "ID_SERIAL") : NULL;
}

/* NOLINTBEGIN(misc-no-recursion): as deep as the devices are stacked */

static char *name_of_disk(const char *folder)
{
	char *partition __autofree = attribute(folder, "partition");
	char *disk __autofree = text_of("%s/..", folder);

	return partition ? ssd_identity_at(disk) : NULL;
}

/* As for a logical volume, or the paths of a multipath device: all must agree. */
static char *name_of_parts(const char *folder)
{
	struct text_list parts __cleanup(text_list_clear) =
		list_folder(alphasort, "%s/slaves", folder);
	char *name = NULL;
	bool agree = true;

	for (size_t i = 0; i < parts.count && agree; i++) {
		char *part __autofree = text_of("%s/slaves/%s", folder, parts.texts[i]);
		char *its = ssd_identity_at(part);

		agree = its && (!name || !strcmp(name, its));
		free(name);
		name = its;
	}
	if (agree)
		return name;
	free(name);
	return NULL;
}

char *ssd_identity_at(const char *folder)
{
	char *real __autofree = realpath(folder, NULL);

	if (!real)
		return NULL;
	return property(real, OVERRIDE) ?: name_of_disk(real) ?: name_of_parts(real) ?:
	       nvme_name(real) ?: attribute(real, "device/wwid") ?: serial_name(real);
}

/* NOLINTEND(misc-no-recursion) */

char *ssd_identity(dev_t number)
{
	return ssd_identity_at(words_of("/sys/dev/block/%u:%u", major(number), minor(number)).text);
}
