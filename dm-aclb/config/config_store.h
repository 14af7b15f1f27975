/* SPDX-License-Identifier: GPL-2.0-only */
/* The settings as a superblock keeps them. */
#ifndef ACLB_CONFIG_CONFIG_STORE_H
#define ACLB_CONFIG_CONFIG_STORE_H

#include "config/config.h"

/*
 * Write the settings of the pool, its streams and @member into @text, which has
 * ACLB_SETTINGS_MAX_BYTES.  Returns their length.
 */
u32 aclb_config_store_encode(struct aclb_config *config, unsigned int member, char *text);

/*
 * Take @member's own settings from @text, and if @shared, the others too.  What
 * cannot be used is left out; the result is then an error, with one cause.
 */
int aclb_config_store_apply(struct aclb_config *config, unsigned int member, bool shared,
			    const char *text, u32 bytes, struct aclb_refusal *refusal);

#endif /* ACLB_CONFIG_CONFIG_STORE_H */
