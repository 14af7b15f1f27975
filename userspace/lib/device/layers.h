/* SPDX-License-Identifier: GPL-2.0-only */
/* What a block device is built on: dm and md devices, partitions and loop devices. */
#ifndef ACLB_LIB_DEVICE_LAYERS_H
#define ACLB_LIB_DEVICE_LAYERS_H

#include <sys/types.h>

#include "device.h"

/*
 * The devices directly below this one or, for a partition, below its disk.  Below a loop
 * device is whatever holds its file.  If that is a filesystem with no device, such as
 * tmpfs, the filesystem's own number stands for one.
 */
struct device_list layer_below(dev_t number, bool through_loops);

/* Likewise, those that hold the file or folder at @path. */
struct device_list layer_below_file(const char *path);

/* Whether I/O to @upper can reach @lower, or a disk or partition that overlaps it. */
bool rests_on(dev_t upper, dev_t lower);

/* The same for I/O to the file or folder at @path, which may be on @lower itself. */
bool file_rests_on(const char *path, dev_t lower);

#endif /* ACLB_LIB_DEVICE_LAYERS_H */
