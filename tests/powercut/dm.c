// SPDX-License-Identifier: GPL-2.0-only
/*
 * Device-mapper ioctls. Running dmsetup would take longer than a cut does.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/dm-ioctl.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "dm.h"
#include "journal.h"

#define DEVICE_NAME	"powercut"
#define TEXT_BYTES	4096

struct request {
	struct dm_ioctl header;
	union {
		struct {
			struct dm_target_spec spec;
			char text[TEXT_BYTES];
		} target;
		struct {
			__u64 sector;
			char text[TEXT_BYTES];
		} message;
	};
};

static int control_fd;
static unsigned int device_minor;

static bool call(unsigned long command, unsigned int flags, struct request *request)
{
	request->header = (struct dm_ioctl){
		.version = { DM_VERSION_MAJOR },
		.data_size = sizeof(*request),
		.data_start = offsetof(struct request, target),
		.target_count = command == DM_TABLE_LOAD,
		.flags = flags,
		.name = DEVICE_NAME,
	};
	return !ioctl(control_fd, command, request);
}

void dm_init(void)
{
	control_fd = open("/dev/mapper/control", O_RDWR);
	if (control_fd < 0)
		fail("/dev/mapper/control: %m; is dm-mod loaded?");
}

void dm_create(void)
{
	struct request request = {};

	if (!call(DM_DEV_CREATE, 0, &request))
		fail("cannot create the mapped device " DEVICE_NAME ": %m");
	device_minor = minor(request.header.dev);
}

/* An asynchronous write lets go of the device only after it has reported back. */
void dm_remove(void)
{
	struct request request = {};

	while (!call(DM_DEV_REMOVE, 0, &request)) {
		if (errno != EBUSY)
			fail("cannot remove the mapped device: %m");
		usleep(1000);
	}
}

bool dm_load(const char *target, unsigned int sectors, const char *arguments)
{
	struct request request = { .target.spec.length = sectors };

	snprintf(request.target.spec.target_type, DM_MAX_TYPE_NAME, "%s", target);
	snprintf(request.target.text, TEXT_BYTES, "%s", arguments);
	return call(DM_TABLE_LOAD, 0, &request);
}

bool dm_suspend(bool noflush)
{
	struct request request = {};

	return call(DM_DEV_SUSPEND, DM_SUSPEND_FLAG | (noflush ? DM_NOFLUSH_FLAG : 0), &request);
}

bool dm_resume(void)
{
	struct request request = {};

	return call(DM_DEV_SUSPEND, 0, &request);
}

bool dm_is_suspended(void)
{
	struct request request = {};

	return call(DM_DEV_STATUS, 0, &request) && (request.header.flags & DM_SUSPEND_FLAG);
}

bool dm_message(const char *text)
{
	struct request request = {};

	snprintf(request.message.text, TEXT_BYTES, "%s", text);
	return call(DM_TARGET_MSG, 0, &request);
}

/* Asks for no commit, so that watching the target cannot make it safer. */
bool dm_status(char *text, size_t size)
{
	struct request request = {};

	if (!call(DM_TABLE_STATUS, DM_NOFLUSH_FLAG, &request))
		return false;
	snprintf(text, size, "%s", request.target.text);
	return true;
}

int dm_open(void)
{
	char path[32];
	int fd;

	snprintf(path, sizeof(path), "/dev/dm-%u", device_minor);
	fd = open(path, O_RDWR | O_DIRECT);
	if (fd < 0)
		fail("%s: %m", path);
	return fd;
}
