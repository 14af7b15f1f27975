/* SPDX-License-Identifier: GPL-2.0-only */
/* Each pool's load on each physical SSD, which "aclb tune" on other hosts asks for. */
#ifndef ACLB_SSD_METRICS_H
#define ACLB_SSD_METRICS_H

#include "snapshot.h"

/* Each has the labels "uuid", which is the pool's, and "ssd". */
#define SSD_REQUESTS_METRIC	"aclb_ssd_requests_total"
#define SSD_BYTES_METRIC	"aclb_ssd_bytes_total"
#define SSD_TIME_METRIC		"aclb_ssd_timestamp_seconds"

void write_ssd_metrics(FILE *out, const struct snapshot *snapshot);

#endif /* ACLB_SSD_METRICS_H */
