/* SPDX-License-Identifier: GPL-2.0-only */
/* The cause of a refusal, on its way up to whoever tells the user. */
#ifndef ACLB_WHY_H
#define ACLB_WHY_H

#include "portable.h"

struct aclb_why {
	char text[256];
};

/* Evaluates to @error. */
#define aclb_refuse(why, error, ...) \
	(scnprintf((why)->text, sizeof(struct aclb_why), __VA_ARGS__), (error))

#endif /* ACLB_WHY_H */
