/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The values in the config file.  Two spellings of one value give the same result,
 * which for text is the module's spelling, for free().  The cause of a refusal
 * reads on from the key's name: "must be ...".
 */
#ifndef ACLB_TUNE_CONF_VALUES_H
#define ACLB_TUNE_CONF_VALUES_H

#include "lib/util/ini.h"

bool parse_hit_ratio(const char *text, double *share, struct aclb_refusal *refusal);
bool parse_reserve(const char *text, double *share, struct aclb_refusal *refusal);
bool parse_latency(const char *text, double *seconds, struct aclb_refusal *refusal);
bool parse_interval(const char *text, double *seconds, struct aclb_refusal *refusal);
bool parse_priority(const char *text, int *priority, struct aclb_refusal *refusal);

bool parse_tenant_name(const char *text, char **name, struct aclb_refusal *refusal);
bool parse_pool_name(const char *text, char **name, struct aclb_refusal *refusal);
bool parse_volume_name(const char *text, char **name, struct aclb_refusal *refusal);
bool parse_cgroup(const char *text, char **path, struct aclb_refusal *refusal);
bool parse_range(const char *text, char **range, struct aclb_refusal *refusal);
bool parse_url(const char *text, char **url, struct aclb_refusal *refusal);
bool parse_pin(const char *text, char **key, struct aclb_refusal *refusal);

/* Of two results of parse_range(). */
bool ranges_overlap(const char *first, const char *second);

#endif /* ACLB_TUNE_CONF_VALUES_H */
