// SPDX-License-Identifier: GPL-2.0-only
/* The daemon has a lock on a file.  A turn has one on its folder, which a daemon must pass. */

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/util/cli.h"
#include "locks.h"

#define LOCK_FILE	RUN_FOLDER "/tune.lock"

/* Returns the descriptor, or -1 if @how has LOCK_NB and someone has the lock. */
static int acquire(const char *path, int flags, int how)
{
	int fd = open(path, flags | O_CLOEXEC, 0600);

	if (fd < 0)
		die("cannot open %s: %s", path, strerror(errno));
	if (!flock(fd, how))
		return fd;
	if (errno != EWOULDBLOCK)
		die("cannot lock %s: %s", path, strerror(errno));
	close(fd);
	return -1;
}

static int lock_folder(void)
{
	mkdir(RUN_FOLDER, 0755);
	return acquire(RUN_FOLDER, O_RDONLY, LOCK_EX);
}

static int try_file(void)
{
	return acquire(LOCK_FILE, O_RDWR | O_CREAT, LOCK_EX | LOCK_NB);
}

int lock_for_daemon(void)
{
	int folder = lock_folder(), file = try_file();

	if (file < 0)
		die("another 'aclb tune' is running");
	close(folder);
	return file;
}

bool lock_for_turn(void)
{
	int file;

	lock_folder();
	file = try_file();
	return file >= 0 && !close(file);
}
