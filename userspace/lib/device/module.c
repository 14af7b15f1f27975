// SPDX-License-Identifier: GPL-2.0-only
/* modprobe knows the host's configuration, but gives the kernel's answer only in words. */

#include <errno.h>

#include "lib/util/file.h"
#include "module.h"

/* An initramfs may have put --quiet among the options. */
#define MODPROBE	"unset MODPROBE_OPTIONS; PATH=$PATH:/usr/sbin:/sbin " \
			"LC_ALL=C modprobe dm-aclb 2>&1"

static bool is_loaded(void)
{
	return path_exists("/sys/module/dm_aclb");
}

/* Lockdown refuses an unsigned module with EPERM, unless signatures are enforced anyway. */
static bool blames_signature(const char *said)
{
	char *lockdown __autofree = read_value("/sys/kernel/security/lockdown");

	return strstr(said, strerror(EKEYREJECTED)) || strstr(said, strerror(ENOKEY)) ||
	       (strstr(said, strerror(EPERM)) && lockdown && !strstr(lockdown, "[none]"));
}

char *module_obstacle(void)
{
	char line[512], said[sizeof(line)] = "";
	FILE *answer;

	if (is_loaded())
		return NULL;
	/* NOLINTNEXTLINE(cert-env33-c): the command is a constant */
	answer = popen(MODPROBE, "re");
	if (!answer)
		return text_of("cannot run modprobe: %s", strerror(errno));
	while (fgets(line, sizeof(line), answer))
		snprintf(said, sizeof(said), "%.*s", (int)strcspn(line, "\n"), line);
	pclose(answer);

	if (is_loaded())
		return NULL;
	if (blames_signature(said))
		return text_of("the kernel rejects the signature of the dm-aclb module; %s",
			       "with Secure Boot, enrol DKMS's key with 'mokutil --import'");
	if (!*said || strstr(said, "not found in directory"))
		return text_of("the dm-aclb module is not installed for this kernel");
	return text_of("the dm-aclb module does not load: %s", said);
}
