/* SPDX-License-Identifier: GPL-2.0-only */
/* Figures for people.  NAN is "-". */
#ifndef SIM_WORDS_H
#define SIM_WORDS_H

#include "lib/util/cli.h"

struct words in_share(double share);		/* "45.4%" */
struct words in_time(double ns);		/* "4.03 ms", and so on up to years */
struct words in_variance(double variance);	/* "1.2e-05" */

#endif /* SIM_WORDS_H */
