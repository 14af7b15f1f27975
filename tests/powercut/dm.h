/* SPDX-License-Identifier: GPL-2.0-only */
/* The one mapped device under test. What returns bool sets errno when it fails. */
#ifndef POWERCUT_DM_H
#define POWERCUT_DM_H

#include <stdbool.h>
#include <stddef.h>

void dm_init(void);
void dm_create(void);
void dm_remove(void);
bool dm_load(const char *target, unsigned int sectors, const char *arguments);
bool dm_suspend(bool noflush);
bool dm_resume(void);
bool dm_is_suspended(void);
bool dm_message(const char *text);
bool dm_status(char *text, size_t size);

/* Opens the device for direct I/O. */
int dm_open(void);

#endif
