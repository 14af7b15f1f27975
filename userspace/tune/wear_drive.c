// SPDX-License-Identifier: GPL-2.0-only
/*
 * Every drive has the health log.  Its rating and its writes to flash are in the endurance
 * group's log, which a drive with flexible data placement has too, or else in OCP's.
 */

#include <errno.h>
#include <fcntl.h>
#include <libnvme.h>

#include "format/layout.h"
#include "lib/device/layers.h"
#include "wear_drive.h"

#define FIRST_GROUP	1

/* Down through each dm or md device that is made of just one other. */
dev_t namespace_beneath(dev_t device)
{
	struct device_list parts;

	do {
		parts = layer_below(device, false);
		if (parts.count == 1)
			device = parts.numbers[0];
		device_list_free(&parts);
	} while (parts.count == 1);
	device = device_disk(device);
	return device_has(device, "nsid") ? device : 0;
}

static const char *failure_of(int status)
{
	if (!status)
		return NULL;
	return status < 0 ? strerror(errno) : nvme_status_to_string(status, false);
}

/* One group of several would not go with the health log, which is of the whole drive. */
static bool has_one_group(const struct nvme_id_ctrl *controller)
{
	return (le32toh(controller->ctratt) & NVME_CTRL_CTRATT_ENDURANCE_GROUPS) &&
	       le16toh(controller->endgidmax) == FIRST_GROUP;
}

static int ask_group(int fd, struct health *health)
{
	struct nvme_endurance_group_log *log __autofree = device_buffer(sizeof(*log));
	int status = nvme_get_log_endurance_group(fd, FIRST_GROUP, log);

	if (!status)
		health_add_group(health, log);
	return status;
}

static int ask_ocp(int fd, bool *lacks_ocp, struct health *health)
{
	u8 *log __autofree = device_buffer(OCP_LOG_BYTES);
	int status = nvme_get_nsid_log(fd, true, OCP_LOG_ID, NVME_NSID_ALL, OCP_LOG_BYTES, log);

	*lacks_ocp = status > 0 || (!status && !health_add_ocp(health, log));
	return status;
}

const char *drive_ask(dev_t namespace, bool *lacks_ocp, struct health *health)
{
	struct nvme_smart_log *log __autofree = device_buffer(sizeof(*log));
	struct nvme_id_ctrl *controller __autofree = device_buffer(sizeof(*controller));
	char *path __autofree = device_path(namespace);
	int fd __cleanup(close_fd) = open(path, O_RDONLY | O_CLOEXEC), status = -1;

	if (fd >= 0)
		status = nvme_identify_ctrl(fd, controller);
	/* "true" leaves a pending health warning for whoever watches for those. */
	if (!status)
		status = nvme_get_log_smart(fd, NVME_NSID_ALL, true, log);
	if (status)
		return failure_of(status);
	*health = health_of(log, controller->tnvmcap,
			    device_sectors(namespace) * ACLB_SECTOR_BYTES);

	/* A positive status is the drive's refusal, which only means that it has no such log. */
	if (has_one_group(controller))
		status = ask_group(fd, health);
	if (status >= 0 && !*lacks_ocp && !(health->flash_bytes && health->rated_bytes))
		status = ask_ocp(fd, lacks_ocp, health);
	return failure_of(min(status, 0));
}
