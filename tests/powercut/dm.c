// SPDX-License-Identifier: GPL-2.0-only
/*
 * Device-mapper ioctls. Running dmsetup would take longer than a cut does.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/dm-ioctl.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "dm.h"
#include "journal.h"

struct request {
	struct dm_ioctl header;
	union {
		struct {
			struct dm_target_spec spec;
			char text[DM_TEXT_BYTES];
		} target;
		struct {
			__u64 sector;
			char text[DM_TEXT_BYTES];
		} message;
		char answer[DM_TEXT_BYTES];
	};
};

static int control_fd;

static bool call(const char *name, unsigned long command, unsigned int flags,
		 struct request *request)
{
	request->header = (struct dm_ioctl){
		.version = { DM_VERSION_MAJOR },
		.data_size = sizeof(*request),
		.data_start = offsetof(struct request, target),
		.target_count = command == DM_TABLE_LOAD,
		.flags = flags,
	};
	snprintf(request->header.name, DM_NAME_LEN, "%s", name);
	return !ioctl(control_fd, command, request);
}

void dm_init(void)
{
	control_fd = open("/dev/mapper/control", O_RDWR);
	if (control_fd < 0)
		fail("/dev/mapper/control: %m; is dm-mod loaded?");
}

unsigned int dm_create(const char *name)
{
	struct request request = {};

	if (!call(name, DM_DEV_CREATE, 0, &request))
		fail("cannot create the mapped device %s: %m", name);
	return minor(request.header.dev);
}

/* An asynchronous write lets go of the device only after it has reported back. */
void dm_remove(const char *name)
{
	struct request request = {};

	while (!call(name, DM_DEV_REMOVE, 0, &request)) {
		if (errno != EBUSY)
			fail("cannot remove the mapped device %s: %m", name);
		usleep(1000);
	}
}

bool dm_load(const char *name, const char *target, unsigned int sectors, const char *arguments)
{
	struct request request = { .target.spec.length = sectors };

	snprintf(request.target.spec.target_type, DM_MAX_TYPE_NAME, "%s", target);
	snprintf(request.target.text, DM_TEXT_BYTES, "%s", arguments);
	return call(name, DM_TABLE_LOAD, 0, &request);
}

bool dm_suspend(const char *name, bool noflush)
{
	struct request request = {};

	return call(name, DM_DEV_SUSPEND, DM_SUSPEND_FLAG | (noflush ? DM_NOFLUSH_FLAG : 0),
		    &request);
}

bool dm_resume(const char *name)
{
	struct request request = {};

	return call(name, DM_DEV_SUSPEND, 0, &request);
}

bool dm_is_suspended(const char *name)
{
	struct request request = {};

	return call(name, DM_DEV_STATUS, 0, &request) && (request.header.flags & DM_SUSPEND_FLAG);
}

bool dm_message(const char *name, const char *message, char *answer)
{
	struct request request = {};

	snprintf(request.message.text, DM_TEXT_BYTES, "%s", message);
	if (!call(name, DM_TARGET_MSG, 0, &request))
		return false;
	snprintf(answer, DM_TEXT_BYTES, "%s",
		 request.header.flags & DM_DATA_OUT_FLAG ? request.answer : "");
	return true;
}

/* Asks for no commit, so that watching the target cannot make it safer. */
bool dm_status(const char *name, char *text)
{
	struct request request = {};

	if (!call(name, DM_TABLE_STATUS, DM_NOFLUSH_FLAG, &request))
		return false;
	snprintf(text, DM_TEXT_BYTES, "%s", request.target.text);
	return true;
}
