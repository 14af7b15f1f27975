/* SPDX-License-Identifier: GPL-2.0-only */
/* What is pinned, for people or as JSON. */
#ifndef ACLB_VIEW_PIN_TABLE_H
#define ACLB_VIEW_PIN_TABLE_H

#include "lib/util/cli.h"

void print_pins(bool json);

#endif /* ACLB_VIEW_PIN_TABLE_H */
