/* SPDX-License-Identifier: GPL-2.0-only */
/* Each pool's load on each physical SSD, which "aclb tune" on other hosts asks for. */
#ifndef ACLB_VIEW_SSD_METRICS_H
#define ACLB_VIEW_SSD_METRICS_H

#include "lib/pool/snapshot.h"

void write_ssd_metrics(FILE *out, const struct snapshot *snapshot);

#endif /* ACLB_VIEW_SSD_METRICS_H */
