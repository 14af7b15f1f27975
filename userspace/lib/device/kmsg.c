// SPDX-License-Identifier: GPL-2.0-only
/* Reading device-mapper's errors from the kernel's log. */

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <syslog.h>
#include <unistd.h>

#include "kmsg.h"
#include "lib/util/cli.h"

int kmsg_open(void)
{
	int kmsg = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (kmsg >= 0)
		lseek(kmsg, 0, SEEK_END);
	return kmsg;
}

/* The log spells bytes outside ASCII as \xNN. */
static void unescape(char *text)
{
	char *out = text;

	for (; *text; text++) {
		if (text[0] == '\\' && text[1] == 'x' && isxdigit(text[2]) && isxdigit(text[3]) &&
		    text[2] > '1') {
			*out++ = (char)strtol((char[]){ text[2], text[3], 0 }, NULL, 16);
			text += 3;
		} else {
			*out++ = *text;
		}
	}
	*out = '\0';
}

/* A record reads "3,...;device-mapper: aclb: 253:0: the cause". */
static char *cause_in(char *record)
{
	char *text = strstr(record, ";device-mapper: ");

	if (!text || strtol(record, NULL, 10) != LOG_ERR)
		return NULL;
	text[strcspn(text, "\n")] = '\0';
	for (int fields = 0; fields < 3 && strstr(text, ": "); fields++)
		text = strstr(text, ": ") + 2;
	unescape(text);
	return text_of("%s", text);
}

char *kmsg_cause(int kmsg)
{
	char record[8192], *cause = NULL;

	while (kmsg >= 0 && !cause) {
		ssize_t length = read(kmsg, record, sizeof(record) - 1);

		if (length < 0 && errno == EPIPE)
			continue;
		if (length <= 0)
			break;
		record[length] = '\0';
		cause = cause_in(record);
	}
	if (kmsg >= 0)
		close(kmsg);
	return cause;
}
