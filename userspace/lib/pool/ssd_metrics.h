/* SPDX-License-Identifier: GPL-2.0-only */
/* Each pool's load on each physical SSD, which "aclb tune" on other hosts asks for. */
#ifndef ACLB_LIB_POOL_SSD_METRICS_H
#define ACLB_LIB_POOL_SSD_METRICS_H

#include "snapshot.h"

/* In Prometheus's text format.  Each sample has the further @labels, each after a comma. */
void write_ssd_metrics(FILE *out, const struct snapshot *snapshot, const char *labels);

#endif /* ACLB_LIB_POOL_SSD_METRICS_H */
