// SPDX-License-Identifier: GPL-2.0-only
/*
 * One runner takes the errands in turn, and another joins whenever they stall.  A runner
 * keeps none of our descriptors, or one that hangs would hold our devices and pipes open.
 */

#include <errno.h>
#include <fcntl.h>
#include <libdevmapper.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "errands.h"

#define POLL_US		5000
#define STALL_SECONDS	0.25

struct errand {
	bool skipped;
	double began;		/* set before the runner is */
	atomic_int runner;
	atomic_bool ended;
};

/* It is shared with the runners, as are the results. */
struct board {
	atomic_size_t next;
	struct errand errands[];
};

struct outing {
	const struct errands *work;
	struct board *board;
	u8 *results;
	int output[2];		/* files for the runners' standard output and error */
	pid_t *runners;
	size_t nr_runners;
};

struct straggler {
	dev_t device;
	const struct errand *errand;
};

static struct straggler *stragglers;
static size_t nr_stragglers;

static bool is_hung(dev_t device)
{
	for (size_t i = 0; i < nr_stragglers; i++)
		if (stragglers[i].device == device && !stragglers[i].errand->ended)
			return true;
	return false;
}

static void *share(size_t bytes)
{
	void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		die("out of memory");
	return memory;
}

static noreturn void be_runner(const struct outing *outing)
{
	const struct errands *work = outing->work;
	size_t index;

	dm_lib_release();
	dup2(outing->output[0], STDOUT_FILENO);
	dup2(outing->output[1], STDERR_FILENO);
	closefrom(STDERR_FILENO + 1);
	while ((index = outing->board->next++) < work->devices.count) {
		struct errand *errand = &outing->board->errands[index];

		if (errand->skipped)
			continue;
		errand->began = now();
		errand->runner = getpid();
		work->run(work->context, index, outing->results + index * work->result_bytes);
		fflush(stdout);
		errand->ended = true;
	}
	_exit(EXIT_SUCCESS);
}

static void add_runner(struct outing *outing)
{
	pid_t runner;

	fflush(stdout);
	runner = fork();
	if (runner < 0)
		die("cannot start a process: %s", strerror(errno));
	if (!runner)
		be_runner(outing);
	outing->runners = grown(outing->runners, outing->nr_runners, sizeof(runner));
	outing->runners[outing->nr_runners++] = runner;
}

static bool is_pending(const struct outing *outing, const struct errand *errand)
{
	if (errand->skipped || errand->ended)
		return false;
	return !errand->runner || now() - errand->began < outing->work->patience_seconds;
}

/* Collects those that have ended.  Returns false if one did so by dying. */
static bool reap(struct outing *outing, int options)
{
	bool well = true;
	int status;

	for (size_t i = 0; i < outing->nr_runners; i++) {
		if (outing->runners[i] && waitpid(outing->runners[i], &status, options) > 0) {
			outing->runners[i] = 0;
			well &= status == 0;
		}
	}
	return well;
}

static bool await_all(struct outing *outing)
{
	size_t count = outing->work->devices.count, taken = 0;
	double advanced = 0;

	for (size_t first = 0; first < count;) {
		if (!is_pending(outing, &outing->board->errands[first])) {
			first++;
			continue;
		}
		if (taken != outing->board->next) {
			taken = outing->board->next;
			advanced = now();
		} else if (taken < count && now() - advanced > STALL_SECONDS) {
			add_runner(outing);
			advanced = now();
		}
		usleep(POLL_US);
		if (!reap(outing, WNOHANG))
			return false;
	}
	return true;
}

static void relay(int file, FILE *stream)
{
	char text[4096];
	ssize_t length;

	for (off_t offset = 0; (length = pread(file, text, sizeof(text), offset)) > 0;) {
		fwrite(text, 1, length, stream);
		offset += length;
	}
	close(file);
}

static int open_output(void)
{
	int file = memfd_create("output", 0);

	if (file < 0 || fcntl(file, F_SETFL, O_APPEND))
		die("cannot make a file in memory: %s", strerror(errno));
	return file;
}

void *errands_run(const struct errands *errands)
{
	size_t count = errands->devices.count, size = errands->result_bytes;
	size_t board_bytes = sizeof(struct board) + count * sizeof(struct errand);
	size_t stragglers_before = nr_stragglers;
	struct outing outing = { .work = errands };
	u8 *results = allocate(count * size);
	bool well;

	if (!count)
		return results;
	outing.board = share(board_bytes);
	outing.results = share(count * size);
	outing.output[0] = open_output();
	outing.output[1] = open_output();
	for (size_t i = 0; i < count; i++)
		outing.board->errands[i].skipped = is_hung(errands->devices.numbers[i]);
	well = await_all(&outing);

	for (size_t i = 0; i < count; i++) {
		const struct errand *errand = &outing.board->errands[i];

		if (errand->ended) {
			memcpy(results + i * size, outing.results + i * size, size);
		} else if (!errand->skipped) {
			stragglers = grown(stragglers, nr_stragglers, sizeof(*stragglers));
			stragglers[nr_stragglers++] =
				(struct straggler){ errands->devices.numbers[i], errand };
		}
	}
	relay(outing.output[0], stdout);
	relay(outing.output[1], stderr);
	if (!well)
		exit(EXIT_FAILURE);

	munmap(outing.results, count * size);
	if (nr_stragglers == stragglers_before) {
		reap(&outing, 0);
		munmap(outing.board, board_bytes);
	}
	free(outing.runners);
	return results;
}
