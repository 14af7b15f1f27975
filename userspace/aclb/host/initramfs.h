/* SPDX-License-Identifier: GPL-2.0-only */
/* What this host's initramfs can do, and having it made again. */
#ifndef ACLB_HOST_INITRAMFS_H
#define ACLB_HOST_INITRAMFS_H

#include <sys/types.h>

#include "lib/util/cli.h"

/* False if @device is there only once the system is up, or once a key has been given. */
bool initramfs_reaches(dev_t device);

/* False if the machine would not boot, or not safely, with @origin cached. */
bool initramfs_may_cache(dev_t origin);

/* Those of all kernels. */
bool initramfs_rebuild(void);

#endif /* ACLB_HOST_INITRAMFS_H */
