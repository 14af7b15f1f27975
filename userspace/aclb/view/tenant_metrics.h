/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_VIEW_TENANT_METRICS_H
#define ACLB_VIEW_TENANT_METRICS_H

#include "metrics_page.h"

void write_tenant_metrics(struct page *page, const struct snapshot *snapshot);

#endif /* ACLB_VIEW_TENANT_METRICS_H */
