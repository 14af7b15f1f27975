/* SPDX-License-Identifier: GPL-2.0-only */
/* The logical clock, the record of steps taken, and failure. Any thread may call these. */
#ifndef POWERCUT_JOURNAL_H
#define POWERCUT_JOURNAL_H

#include <stdbool.h>
#include <stdnoreturn.h>

#define ATTRIBUTE(what)	__attribute__((what))
#define PRINTF_LIKE	ATTRIBUTE(format(printf, 1, 2))

/* With @verbose, steps are printed as they are taken. Starts the watchdog. */
void journal_init(bool verbose);

/* Starts afresh for @seed, which the options in @rerun would repeat. */
void journal_open(unsigned int seed, const char *rerun);
void journal_scenario(const char *name);

/* A time later than any returned before for this seed. */
unsigned int journal_tick(void);
PRINTF_LIKE void journal_note(const char *format, ...);

/* Real time, for waits that have a limit. */
unsigned long long journal_ms(void);

/* Prints the reason and the last steps. Only the first thread to call it returns. */
PRINTF_LIKE void journal_report(const char *format, ...);
noreturn void journal_exit(void);

#define fail(...) (journal_report(__VA_ARGS__), journal_exit())

#endif
