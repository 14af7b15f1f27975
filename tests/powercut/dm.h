/* SPDX-License-Identifier: GPL-2.0-only */
/* Mapped devices, by name. What returns bool sets errno when it fails. */
#ifndef POWERCUT_DM_H
#define POWERCUT_DM_H

#include <stdbool.h>

#define DM_TEXT_BYTES 4096

void dm_init(void);

/* Returns the device's minor number. */
unsigned int dm_create(const char *name);
void dm_remove(const char *name);
bool dm_load(const char *name, const char *target, unsigned int sectors, const char *arguments);
bool dm_suspend(const char *name, bool noflush);
bool dm_resume(const char *name);
bool dm_is_suspended(const char *name);

/* @answer and @text have DM_TEXT_BYTES. */
bool dm_message(const char *name, const char *message, char *answer);
bool dm_status(const char *name, char *text);

#endif
