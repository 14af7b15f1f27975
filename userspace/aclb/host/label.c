// SPDX-License-Identifier: GPL-2.0-only
/* A device with no identity is labelled by its number, and the boot in which it had that. */

#include <ctype.h>
#include <sys/sysmacros.h>

#include "label.h"
#include "lib/device/device.h"
#include "lib/pool/volumes.h"

#define THIS_BOOT	"boot:"
#define A_VOLUME	"pool:"

/* How the labels that are true in this boot alone begin, for free(). */
static char *boot_prefix(void)
{
	char *boot __autofree = read_value("/proc/sys/kernel/random/boot_id");

	return text_of(THIS_BOOT "%s:", boot ? boot : "");
}

struct label label_of(dev_t device)
{
	char *identity __autofree = device_identity(device);
	struct label label = {};

	if (!identity) {
		char *prefix __autofree = boot_prefix();
		char *sequence __autofree = device_attribute(device_disk(device), "diskseq");

		label.diskseq = sequence ? strtoull(sequence, NULL, 10) : 0;
		identity = text_of("%s%u:%u", prefix, major(device), minor(device));
	}

	/* One word that fits a line; the checksum stands for what that changes. */
	snprintf(label.text, sizeof(label.text), "%.140s:%08x", identity,
		 aclb_crc32c(U32_MAX, identity, strlen(identity)));
	for (char *letter = label.text; *letter; letter++)
		if (!isalnum((unsigned char)*letter) && !strchr("/:.-", *letter))
			*letter = '_';
	return label;
}

struct label label_of_origin(dev_t device)
{
	struct running pool __cleanup(running_close) = {};
	struct label label = {};
	struct volume volume;

	if (!volume_at(&pool, &volume, device) || volume.in_place)
		return label_of(device);
	snprintf(label.text, sizeof(label.text), A_VOLUME "%s", volume.uuid.text);
	return label;
}

bool label_lasts(const char *text)
{
	return *text && !starts_with(text, THIS_BOOT);
}

bool label_is_of_this_boot(const char *text)
{
	char *prefix __autofree = boot_prefix();

	return starts_with(text, prefix);
}

bool label_names_volume(const char *text, struct words *uuid)
{
	return sscanf(text, A_VOLUME "%36[0-9a-f-]", uuid->text) == 1;
}
