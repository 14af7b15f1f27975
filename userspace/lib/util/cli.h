/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What every subcommand shares.  A function that returns false has said why on
 * standard error, unless its comment says otherwise.
 */
#ifndef ACLB_LIB_UTIL_CLI_H
#define ACLB_LIB_UTIL_CLI_H

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <stdnoreturn.h>

#include "base/portable.h"

#define EXIT_USAGE	2
#define EXIT_UNHEALTHY	3

#define PRINTF_LIKE(index)	__attribute__((format(printf, index, (index) + 1)))

/* After a local variable's name: it is released when it goes out of scope.  Initialise it. */
#define __cleanup(release)	__attribute__((cleanup(release)))
#define __autofree		__cleanup(free_pointee)

static inline void free_pointee(void *pointer)
{
	free(*(void **)pointer);
}

#define RUN_FOLDER	"/run/aclb"

/* -1, 0 or 1, as for qsort(). */
#define ORDER(a, b)	(((a) > (b)) - ((a) < (b)))

struct command {
	const char *name;
	const char *arguments;
	const char *summary;	/* a line in the list of commands */
	const char *help;	/* what it does, its options, and examples */
	/* argv[0] is the command's name.  Returns the exit status. */
	int (*run)(int argc, char **argv);
};

extern const char *program_name;	/* starts each message */
extern const struct command *current_command;
extern const struct command tune_command;	/* the daemon prints its help too */

/* Always returns false. */
PRINTF_LIKE(1) bool complain(const char *format, ...);
PRINTF_LIKE(1) noreturn void die(const char *format, ...);
PRINTF_LIKE(1) noreturn void usage_error(const char *format, ...);

void print_help(const struct command *command);

/* A usage error if getopt_long(), told to keep quiet by a ":", returned @value for one. */
void refuse_bad_option(int value, char **argv);

/*
 * The value of the next of @options, which may be NULL, or -1.  It deals with
 * --help, unknown options and those that are given two values itself.
 */
int next_option(int argc, char **argv, const struct option *options);

/* After the options: a usage error unless so many words are left, from optind. */
void expect_arguments(int argc, int least, int most);

/* A usage error, which names @what, unless @text is a number in the range. */
u64 parse_number(const char *text, const char *what, u64 low, u64 high);

/* These die if there is no memory.  The first gives zeroes. */
void *allocate(size_t bytes);
void *grown(void *array, size_t count, size_t size);	/* by one element, of zeroes */
PRINTF_LIKE(1) char *text_of(const char *format, ...);
__attribute__((format(printf, 1, 0))) char *text_of_list(const char *format, va_list args);

static inline bool starts_with(const char *text, const char *start)
{
	return !strncmp(text, start, strlen(start));
}

/* A short string, returned by value: printf("%s", in_bytes(n).text). */
struct words {
	char text[40];
};

PRINTF_LIKE(1) struct words words_of(const char *format, ...);
struct words in_bytes(u64 bytes);	/* "1.5 GiB" */
struct words in_count(double count);	/* "12.3k": at most 5 wide, and "-" if negative */
struct words in_seconds(u64 seconds);	/* "2 min 5 s" */
struct words uuid_words(const u8 *uuid);

/* Seconds since some fixed moment. */
double now(void);
void sleep_until(double deadline);

/* Hold back the signals that would end the program, until the second call. */
void begin_uninterrupted(void);
void end_uninterrupted(void);

/* Whether one that was held back will end it then.  For a long step that can be cut short. */
bool is_interrupted(void);

#endif /* ACLB_LIB_UTIL_CLI_H */
