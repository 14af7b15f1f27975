// SPDX-License-Identifier: GPL-2.0-only
/*
 * It waits on a pidfd.  A pipe's end, or a death signal, can come before the daemon's
 * lock is released.  It inherits the daemon's blocked signals, so it outlives a
 * hang-up or an interrupt that is sent to both.
 */

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/util/cli.h"
#include "undo_process.h"

/* Not the daemon's, so that killing that by name spares it. */
#define PROCESS_NAME	"aclb-undo"

pid_t undo_process_start(void (*undo)(const void *), const void *context, int lock)
{
	struct pollfd daemon = { (int)syscall(SYS_pidfd_open, getpid(), 0), POLLIN, 0 };
	pid_t undo_pid = daemon.fd < 0 ? -1 : fork();

	if (!undo_pid) {
		close(lock);
		prctl(PR_SET_NAME, PROCESS_NAME);
		while (poll(&daemon, 1, -1) < 0 && errno == EINTR)
			continue;
		undo(context);
		exit(EXIT_SUCCESS);
	}
	if (undo_pid < 0)
		complain("cannot start %s: %s; if the daemon is killed, run 'aclb tune --undo'",
			 PROCESS_NAME, strerror(errno));
	if (daemon.fd >= 0)
		close(daemon.fd);
	return undo_pid;
}

void undo_process_stop(pid_t undo_pid)
{
	if (undo_pid > 0 && !waitpid(undo_pid, NULL, WNOHANG)) {
		kill(undo_pid, SIGKILL);
		waitpid(undo_pid, NULL, 0);
	}
}
