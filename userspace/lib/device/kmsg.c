// SPDX-License-Identifier: GPL-2.0-only
/* Reading device-mapper's errors from the kernel's log. */

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/sysmacros.h>
#include <syslog.h>
#include <unistd.h>

#include "kmsg.h"
#include "lib/util/user_text.h"

int kmsg_open(void)
{
	int kmsg = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (kmsg >= 0)
		lseek(kmsg, 0, SEEK_END);
	return kmsg;
}

/* A record reads "3,...;device-mapper: aclb: 253:0: the cause".  dm core has "table" for "aclb". */
static char *cause_in(char *record, dev_t device)
{
	unsigned int level, high, low;
	int start = 0;

	if (sscanf(record, "%u,%*[^;];device-mapper: %*[^:]: %u:%u: %n", &level, &high, &low,
		   &start) != 3 || !start || level != LOG_ERR || makedev(high, low) != device)
		return NULL;
	record[strcspn(record, "\n")] = '\0';
	return unescaped(record + start, ' ');
}

char *kmsg_cause(int kmsg, dev_t device)
{
	char record[8192], *cause = NULL;

	while (kmsg >= 0 && !cause) {
		ssize_t length = read(kmsg, record, sizeof(record) - 1);

		if (length < 0 && errno == EPIPE)
			continue;
		if (length <= 0)
			break;
		record[length] = '\0';
		cause = cause_in(record, device);
	}
	return cause;
}
