/* SPDX-License-Identifier: GPL-2.0-only */
/* The passes of drop_records() over a member's ledgers. */
#ifndef ACLB_OFFLINE_DROP_CELLS_H
#define ACLB_OFFLINE_DROP_CELLS_H

#include "offline.h"

enum cell_fate {
	CELLS_EMPTIED,	/* they have no data, but those that are claimed stay so */
	CELLS_FREED,
};

/*
 * One durable pass over the ledgers in @log, which leaves the cells of the @others as they
 * are, and mends damaged sectors.  It fails at a sector that was sound and no longer is.
 */
bool sweep_ledgers(const struct offline_ssd *ssd, const struct page_log *log,
		   const struct aclb_volume_set *others, enum cell_fate fate);

#endif /* ACLB_OFFLINE_DROP_CELLS_H */
