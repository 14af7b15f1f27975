// SPDX-License-Identifier: GPL-2.0-only
#include "conf.h"

struct conf *conf_read(const char *path, bool required) { (void)required; die("cannot read %s yet", path); }
void conf_free(struct conf *conf) { free(conf); }
const struct pool_conf *conf_of_pool(const struct conf *conf, const char *name) { (void)name; return &conf->defaults; }
