// SPDX-License-Identifier: GPL-2.0-only
/* The driver names a free device, but does not keep it for the one who asked. */

#include <errno.h>
#include <fcntl.h>
#include <linux/loop.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "loop.h"

#define MAX_TRIES	64

static bool configure(struct device *loop, int index, int file)
{
	struct loop_config config = { .fd = file, .info.lo_flags = LO_FLAGS_AUTOCLEAR };
	struct words path = words_of("/dev/loop%d", index);
	int fd = open(path.text, O_RDWR | O_CLOEXEC);
	struct stat status;

	if (fd < 0 || fstat(fd, &status) || ioctl(fd, LOOP_CONFIGURE, &config)) {
		close_fd(&fd);
		return false;
	}
	*loop = (struct device){
		.path = text_of("%s", path.text),
		.number = status.st_rdev,
		.fd = fd,
	};
	return true;
}

bool loop_open(struct device *loop, int file)
{
	int control __cleanup(close_fd) = open(LOOP_CONTROL, O_RDWR | O_CLOEXEC);

	for (int tries = 0; control >= 0 && tries < MAX_TRIES; tries++) {
		int index = ioctl(control, LOOP_CTL_GET_FREE);

		if (index >= 0 && configure(loop, index, file))
			return true;
		if (errno != EBUSY)
			break;
	}
	return false;
}
