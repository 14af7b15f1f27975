// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the test has done so far, kept so that a failure can be understood.
 */
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "journal.h"

#define KEPT_NOTES	48
#define PATIENCE_S	120

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;	/* guards the journal */
static struct {
	char notes[KEPT_NOTES][400];
	unsigned int count;
	unsigned int seed;
	const char *rerun;
	const char *scenario;
	bool verbose;
} journal = { .scenario = "set-up" };

static atomic_uint now;
static atomic_uint idle_s;

static void *watch(void *unused)
{
	(void)unused;
	while (idle_s++ < PATIENCE_S)
		sleep(1);
	fail("the last step has not finished after %d s", PATIENCE_S);
}

void journal_init(bool verbose)
{
	pthread_t watchdog;

	journal.verbose = verbose;
	if (pthread_create(&watchdog, NULL, watch, NULL))
		fail("cannot start the watchdog");
}

void journal_open(unsigned int seed, const char *rerun)
{
	pthread_mutex_lock(&lock);
	journal.count = 0;
	journal.seed = seed;
	journal.rerun = rerun;
	journal.scenario = "set-up";
	now = 0;
	pthread_mutex_unlock(&lock);
}

void journal_scenario(const char *name)
{
	pthread_mutex_lock(&lock);
	journal.scenario = name;
	pthread_mutex_unlock(&lock);
	journal_note("== %s", name);
}

unsigned int journal_tick(void)
{
	return ++now;
}

unsigned long long journal_ms(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000ULL + time.tv_nsec / 1000000;
}

void journal_note(const char *format, ...)
{
	const size_t size = sizeof(journal.notes[0]);
	va_list args;
	char *note;
	int used;

	pthread_mutex_lock(&lock);
	note = journal.notes[journal.count++ % KEPT_NOTES];
	used = snprintf(note, size, "%8u  ", journal_tick());
	va_start(args, format);
	vsnprintf(note + used, size - used, format, args);
	va_end(args);
	if (journal.verbose)
		puts(note);
	idle_s = 0;
	pthread_mutex_unlock(&lock);
}

/* The lock is never released, which stops the other threads at their next step. */
void journal_report(const char *format, ...)
{
	unsigned int first;
	va_list args;

	pthread_mutex_lock(&lock);
	printf("FAILED: seed %u, scenario %s: ", journal.seed, journal.scenario);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
	if (!journal.rerun)
		return;

	printf("rerun: aclb-powercut --seed %u --seeds 1%s\n", journal.seed, journal.rerun);
	printf("last steps, by logical time:\n");
	first = journal.count > KEPT_NOTES ? journal.count - KEPT_NOTES : 0;
	for (unsigned int i = first; i < journal.count; i++)
		puts(journal.notes[i % KEPT_NOTES]);
}

void journal_exit(void)
{
	fflush(stdout);
	_exit(1);
}
