/* SPDX-License-Identifier: GPL-2.0-only */
/* An ioctl can only return a number, so the cause of a refusal is in the log. */
#ifndef ACLB_LIB_DEVICE_KMSG_H
#define ACLB_LIB_DEVICE_KMSG_H

#include <sys/types.h>

/* Start listening, before the request.  Returns a descriptor, or -1. */
int kmsg_open(void);

/* The first error that was logged since for @device, for free(), or NULL. */
char *kmsg_cause(int kmsg, dev_t device);

#endif /* ACLB_LIB_DEVICE_KMSG_H */
