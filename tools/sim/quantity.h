/* SPDX-License-Identifier: GPL-2.0-only */
/* Numbers with units.  A bad one is a usage error that names @what. */
#ifndef SIM_QUANTITY_H
#define SIM_QUANTITY_H

#include "base/portable.h"

u64 parse_size(const char *text, const char *what);		/* bytes */
u64 parse_endurance(const char *text, const char *what);	/* bytes */
u64 parse_bandwidth(const char *text, const char *what);	/* bytes a second */
u64 parse_latency(const char *text, const char *what);		/* ns */
u64 parse_interval(const char *text, const char *what);		/* ns */

#endif /* SIM_QUANTITY_H */
