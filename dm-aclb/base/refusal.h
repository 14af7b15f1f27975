/* SPDX-License-Identifier: GPL-2.0-only */
/* The cause of a refusal, on its way up to whoever tells the user. */
#ifndef ACLB_BASE_REFUSAL_H
#define ACLB_BASE_REFUSAL_H

#include "base/portable.h"

struct aclb_refusal {
	char text[256];
};

/* Evaluates to @error. */
#define aclb_refuse(refusal, error, ...) \
	(scnprintf((refusal)->text, sizeof(struct aclb_refusal), __VA_ARGS__), (error))

#endif /* ACLB_BASE_REFUSAL_H */
