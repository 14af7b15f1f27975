/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ACLB_TUNE_CONF_PARSE_H
#define ACLB_TUNE_CONF_PARSE_H

#include "conf.h"

/* NULL if it is refused, with file, line and cause.  Unless @required, it may be absent. */
struct conf *conf_read(const char *path, bool required);

/* As conf_read(), given what is in the file. */
struct conf *conf_parse(const char *path, const char *bytes, size_t size);

#endif /* ACLB_TUNE_CONF_PARSE_H */
