/* SPDX-License-Identifier: GPL-2.0-only */
/* The cause of a refusal, on its way up to whoever tells the user. */
#ifndef ACLB_BASE_REFUSAL_H
#define ACLB_BASE_REFUSAL_H

#include "base/portable.h"

struct aclb_why {
	char text[256];
};

/* Evaluates to @error. */
#define aclb_refuse(why, error, ...) \
	(scnprintf((why)->text, sizeof(struct aclb_why), __VA_ARGS__), (error))

#endif /* ACLB_BASE_REFUSAL_H */
