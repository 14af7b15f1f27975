/* SPDX-License-Identifier: GPL-2.0-only */
/* The dozen settings that an operator needs. */
#ifndef ACLB_VIEW_MAIN_SETTINGS_H
#define ACLB_VIEW_MAIN_SETTINGS_H

#include "lib/pool/running.h"

/* Those that @device has, each with its value and meaning. */
void print_main_settings(const struct running *device);

#endif /* ACLB_VIEW_MAIN_SETTINGS_H */
