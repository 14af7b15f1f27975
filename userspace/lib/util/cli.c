// SPDX-License-Identifier: GPL-2.0-only
/* Errors, options and units. */

#include <ctype.h>
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <time.h>
#include <uuid.h>

#include "cli.h"

#define MAX_OPTIONS	16

const char *program_name = "aclb";
const struct command *current_command;

static void say(const char *format, va_list args)
{
	fflush(stdout);
	fprintf(stderr, "%s: ", program_name);
	/* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): the callers start it */
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
}

bool complain(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	return false;
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

void usage_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	if (current_command)
		fprintf(stderr, "usage: aclb %s %s\nSee 'aclb %s --help'.\n", current_command->name,
			current_command->arguments, current_command->name);
	else
		fprintf(stderr, "See '%s --help'.\n", program_name);
	exit(EXIT_USAGE);
}

void print_help(const struct command *command)
{
	printf("usage: aclb %s %s\n\n%s", command->name, command->arguments, command->help);
}

void refuse_bad_option(int value, char **argv)
{
	if (value == ':')
		usage_error("%s needs a value", argv[optind - 1]);
	if (value == '?' && optopt && argv[optind - 1][1] != '-')
		usage_error("unknown option -%c", optopt);
	if (value == '?')
		usage_error("unknown option %s", argv[optind - 1]);
}

int next_option(int argc, char **argv, const struct option *options)
{
	struct option all[MAX_OPTIONS + 2] = { { "help", no_argument, NULL, 'h' } };
	static const char *given[ARRAY_SIZE(all)];
	int value, index = 0;

	for (size_t i = 0; options && options[i].name && i < MAX_OPTIONS; i++)
		all[i + 1] = options[i];
	value = getopt_long(argc, argv, ":h", all, &index);
	if (value == 'h') {
		print_help(current_command);
		exit(EXIT_SUCCESS);
	}
	refuse_bad_option(value, argv);
	if (all[index].has_arg) {
		if (given[index] && strcmp(given[index], optarg) != 0)
			usage_error("--%s is given twice, as '%s' and as '%s'", all[index].name,
				    given[index], optarg);
		given[index] = optarg;
	}
	return value;
}

void expect_arguments(int argc, int least, int most)
{
	if (argc - optind < least)
		usage_error("too few arguments");
	if (argc - optind > most)
		usage_error("too many arguments");
}

u64 parse_number(const char *text, const char *what, u64 low, u64 high)
{
	char *end;
	u64 number;

	errno = 0;
	number = strtoull(text, &end, 10);
	if (!isdigit((unsigned char)*text) || *end || errno || number < low || number > high)
		usage_error("%s must be a whole number from %llu to %llu, not '%s'", what, low,
			    high, text);
	return number;
}

void *allocate(size_t bytes)
{
	void *memory = calloc(1, bytes ? bytes : 1);

	if (!memory)
		die("out of memory");
	return memory;
}

void *grown(void *array, size_t count, size_t size)
{
	array = reallocarray(array, count + 1, size);
	if (!array)
		die("out of memory");
	memset(array + count * size, 0, size);
	return array;
}

char *text_of_list(const char *format, va_list args)
{
	char *text;

	if (vasprintf(&text, format, args) < 0)
		die("out of memory");
	return text;
}

char *text_of(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = text_of_list(format, args);
	va_end(args);
	return text;
}

struct words words_of(const char *format, ...)
{
	struct words words;
	va_list args;

	va_start(args, format);
	/* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it has just been started */
	vsnprintf(words.text, sizeof(words.text), format, args);
	va_end(args);
	return words;
}

struct words in_bytes(u64 bytes)
{
	static const char *const units[] = { "B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB" };
	double amount = (double)bytes;
	size_t unit = 0;

	for (; amount >= 1023.5; unit++)
		amount /= 1024;
	return words_of("%.*f %s", unit && amount < 99.95, amount, units[unit]);
}

struct words in_count(double count)
{
	static const char *const units[] = { "", "k", "M", "G", "T", "P", "E" };
	size_t unit = 0;

	if (count < 0)
		return (struct words){ "-" };
	for (; count >= (unit ? 999.5 : 9999.5) && unit + 1 < ARRAY_SIZE(units); unit++)
		count /= 1000;
	return words_of("%.*f%s", unit && count < 99.95, count, units[unit]);
}

struct words in_seconds(u64 seconds)
{
	if (seconds < 60)
		return words_of("%llu s", seconds);
	if (seconds < 3600)
		return words_of("%llu min %llu s", seconds / 60, seconds % 60);
	return words_of("%llu h %llu min", seconds / 3600, seconds / 60 % 60);
}

struct words uuid_words(const u8 *uuid)
{
	struct words words;

	uuid_unparse_lower(uuid, words.text);
	return words;
}

double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double)time.tv_sec + (double)time.tv_nsec / NSEC_PER_SEC;
}

void sleep_until(double deadline)
{
	double left;

	while ((left = deadline - now()) > 0)
		poll(NULL, 0, (int)(left * MSEC_PER_SEC) + 1);
}

static const int interruptions[] = { SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM };

static void mask_signals(int how)
{
	sigset_t signals;

	sigemptyset(&signals);
	for (size_t i = 0; i < ARRAY_SIZE(interruptions); i++)
		sigaddset(&signals, interruptions[i]);
	sigaddset(&signals, SIGTSTP);
	sigprocmask(how, &signals, NULL);
}

void begin_uninterrupted(void)
{
	mask_signals(SIG_BLOCK);
}

void end_uninterrupted(void)
{
	fflush(stdout);
	mask_signals(SIG_UNBLOCK);
}

/* A signal that is ignored, as under nohup, is pending too while it is held back. */
bool is_interrupted(void)
{
	struct sigaction action;
	sigset_t pending;

	sigpending(&pending);
	for (size_t i = 0; i < ARRAY_SIZE(interruptions); i++)
		if (sigismember(&pending, interruptions[i]) &&
		    !sigaction(interruptions[i], NULL, &action) && action.sa_handler != SIG_IGN)
			return true;
	return false;
}
