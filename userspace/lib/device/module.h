/* SPDX-License-Identifier: GPL-2.0-only */
/* The kernel loads the module when a table needs it, but does not say why it could not. */
#ifndef ACLB_LIB_DEVICE_MODULE_H
#define ACLB_LIB_DEVICE_MODULE_H

/* Load it if need be.  Returns NULL, or for free(), why that fails. */
char *module_obstacle(void);

#endif /* ACLB_LIB_DEVICE_MODULE_H */
