/* SPDX-License-Identifier: GPL-2.0-only */
/* The controls of aclb-testdisk.ko, which tests/lib/testdisk.sh describes. */
#ifndef POWERCUT_DISKS_H
#define POWERCUT_DISKS_H

#include "journal.h"

/* Disks are numbered; these make a number into a name and a path. */
#define DISK_NAME	"pc%u"
#define DISK_PATH	"/dev/td-" DISK_NAME

void disks_init(void);
PRINTF_LIKE void disks_command(const char *format, ...);

/* Opens a disk for direct I/O. */
int disks_open(unsigned int disk, int flags);

unsigned long long disks_count(unsigned int disk, const char *counter);

/* True after an operation has returned: it was acknowledged before any cut. */
bool disks_powered(void);

#endif
