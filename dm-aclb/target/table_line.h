/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The table line:
 *
 *	<origin> <#members> <member>... [<#words> <key> <value>...]
 */
#ifndef ACLB_TARGET_TABLE_LINE_H
#define ACLB_TARGET_TABLE_LINE_H

#include "core/pool.h"

/* Open the devices and keep the options.  Blocks. */
int aclb_table_line_parse(struct aclb_table *table, unsigned int argc, char **argv,
			  struct aclb_refusal *refusal);

/* With the settings as they are now.  Blocks. */
void aclb_table_line_print(struct aclb_table *table, char *result, unsigned int maxlen);

#endif /* ACLB_TARGET_TABLE_LINE_H */
