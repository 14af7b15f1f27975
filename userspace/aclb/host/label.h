/* SPDX-License-Identifier: GPL-2.0-only */
/* The name by which the host's records know a device, and which no other device has. */
#ifndef ACLB_HOST_LABEL_H
#define ACLB_HOST_LABEL_H

#include <sys/types.h>

#include "lib/util/cli.h"

#define LABEL_BYTES	160

struct label {
	char text[LABEL_BYTES];
	u64 diskseq;	/* or 0; tells disks apart that have had one number in a boot */
};

struct label label_of(dev_t device);

/* The same, but a volume goes by its UUID, since any device can be given its name. */
struct label label_of_origin(dev_t device);

/* False if the device has no lasting identity, so that its label is true in one boot only. */
bool label_lasts(const char *text);
bool label_is_of_this_boot(const char *text);

/* Whether it is a volume's; if so, @uuid is that one's. */
bool label_names_volume(const char *text, struct words *uuid);

#endif /* ACLB_HOST_LABEL_H */
