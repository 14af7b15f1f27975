/* SPDX-License-Identifier: GPL-2.0-only */
/* Lines in the kernel log, each with the number of its dm device. */
#ifndef ACLB_BASE_LOG_H
#define ACLB_BASE_LOG_H

#include <linux/device-mapper.h>

#define DM_MSG_PREFIX "aclb"

/* @level is DMERR or the like.  @owner is any struct with an @md. */
#define aclb_log(level, owner, format, ...) \
	level("%s: " format, dm_device_name((owner)->md), ##__VA_ARGS__)

#endif /* ACLB_BASE_LOG_H */
