/* SPDX-License-Identifier: GPL-2.0-only */
/* Pools of format 1, which the module runs and upgrades but does not make. */
#ifndef POWERCUT_FORMAT1_H
#define POWERCUT_FORMAT1_H

/* For a member of a stopped pool that has only ever had its first volume. */
void format1_relabel(unsigned int disk);

#endif
