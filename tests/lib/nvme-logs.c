// SPDX-License-Identifier: GPL-2.0-only
/*
 * For LD_PRELOAD: an NVMe drive answers with what QEMU's cannot say.  The files "identify" and
 * "log-XX" in the current folder, if they exist, stand for its controller's data and for the
 * log with that hexadecimal number.  Each of those names is added to "asked" when it is asked for.
 */

#include <linux/ioctl.h>
#include <linux/nvme_ioctl.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { GET_LOG = 2, IDENTIFY = 6 };

int ioctl(int fd, unsigned long request, struct nvme_passthru_cmd *command)
{
	char name[16] = "identify";
	FILE *file;

	if ((unsigned int)request != NVME_IOCTL_ADMIN_CMD ||
	    (command->opcode != GET_LOG && command->opcode != IDENTIFY))
		return (int)syscall(SYS_ioctl, fd, request, command);
	if (command->opcode == GET_LOG)
		snprintf(name, sizeof(name), "log-%02x", command->cdw10 & 0xff);
	file = fopen("asked", "a");
	if (file) {
		fprintf(file, "%s\n", name);
		fclose(file);
	}
	file = fopen(name, "r");
	if (!file)
		return (int)syscall(SYS_ioctl, fd, request, command);
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	fread((void *)(unsigned long)command->addr, 1, command->data_len, file);
	fclose(file);
	return 0;
}
