// SPDX-License-Identifier: GPL-2.0-only
/*
 * Commands to the test disks.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "disks.h"

#define DIRECTORY "/sys/kernel/aclb_testdisk/"

static int control_fd, powered_fd;

void disks_init(void)
{
	control_fd = open(DIRECTORY "control", O_WRONLY);
	powered_fd = open(DIRECTORY "powered", O_RDONLY);
	if (control_fd < 0 || powered_fd < 0)
		fail("%s: %m; is aclb-testdisk loaded?", DIRECTORY);
}

void disks_command(const char *format, ...)
{
	char command[400];
	va_list args;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);
	journal_note("disks: %s", command);

	/* The kernel may close a disk a little after its last user has gone. */
	while (pwrite(control_fd, command, strlen(command), 0) < 0) {
		if (errno != EBUSY)
			fail("the test disks refuse '%s': %m", command);
		usleep(1000);
	}
}

int disks_open(unsigned int disk, int flags)
{
	char path[32];
	int fd;

	snprintf(path, sizeof(path), DISK_PATH, disk);
	fd = open(path, flags | O_DIRECT);
	if (fd < 0)
		fail("%s: %m", path);
	return fd;
}

unsigned long long disks_count(unsigned int disk, const char *counter)
{
	char path[64], text[24] = "";
	int fd;

	snprintf(path, sizeof(path), "/sys/block/td-" DISK_NAME "/testdisk/%s", disk, counter);
	fd = open(path, O_RDONLY);
	if (fd < 0 || read(fd, text, sizeof(text) - 1) < 1)
		fail("%s: %m", path);
	close(fd);
	return strtoull(text, NULL, 10);
}

bool disks_powered(void)
{
	char state;

	if (pread(powered_fd, &state, 1, 0) != 1)
		fail("cannot read the state of the power: %m");
	return state == '1';
}
