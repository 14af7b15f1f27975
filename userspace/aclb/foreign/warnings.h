/* SPDX-License-Identifier: GPL-2.0-only */
/* What those who know one kind of cache share: where they look, and what they found. */
#ifndef ACLB_FOREIGN_WARNINGS_H
#define ACLB_FOREIGN_WARNINGS_H

#include "lib/device/device.h"

/* A device, or one of its partitions. */
struct area {
	const struct device *device;
	const char *name;
	u64 start_bytes;
	u64 bytes;
};

struct area area_of(const struct device *device);

/* At any alignment.  Quietly false if that is outside the area, or cannot be read. */
bool area_read(const struct area *area, u64 offset, void *data, size_t bytes);

enum risk {
	RISK_NONE,		/* at most worth a remark */
	RISK_FORCEABLE,		/* not known to cost data, but hardly what was meant */
	RISK_DIRTY,		/* the other cache may have the only copy of some data */
};

/* It is empty when zeroed. */
struct warnings {
	enum risk worst;
	struct text_list lines;
};

/* Takes over both texts. */
void warnings_add(struct warnings *warnings, enum risk risk, char *what, char *next_step);
void warnings_free(struct warnings *warnings);

#endif /* ACLB_FOREIGN_WARNINGS_H */
