// SPDX-License-Identifier: GPL-2.0-only
/* Documentation/settings.rst explains the same ones.  The module may be too old to have some. */

#include "main_settings.h"
#include "problems.h"

#define ROW		"%-21s %-12s %s\n"
#define EACH_MEMBER	"member.N."

static const struct {
	const char *key;
	const char *meaning[2];
} settings[] = {
	{ "mode", { "writethrough, writeback (fast writes),",
		    "writearound, or passthrough (no caching)" } },
	{ "dirty_copies", { "SSDs that hold each write until the disk has",
			    "it; with 2, one may fail" } },
	{ "dirty_high", { "% of the cache that may be dirty (not yet on",
			  "the disk) before a busy pool writes it out" } },
	{ "dirty_low", { "% at which writing out stops; with 0, an idle",
			 "pool writes out everything" } },
	{ "sleep_minutes", { "minutes for which dirty data may wait, so",
			     "that the disks can sleep; 0 is off" } },
	{ "verify", { "when checksums are checked: in the",
		      "background, or always, which costs CPU" } },
	{ "member_timeout_ms", { "ms without an answer after which an SSD gets",
				 "no new I/O; 0 is never" } },
	{ EACH_MEMBER "endurance_gb", { "GB of writes that SSD N is rated for, to be",
					"spread over five years; 0 is no limit" } },
	{ "write_budget_mib", { "MiB a day that the SSDs may be written,",
				"together; 0 is no limit" } },
	{ "write_price", { "ms of disk time that caching a MiB must save;",
			   "lower caches more, and wears the SSDs more" } },
	{ "page_ram_mib", { "most MiB of RAM for caching small, scattered",
			    "data; 8 MiB serve a GiB of it" } },
	{ "block_kib", { "KiB in a cached block, fixed at creation;",
			 "larger blocks take less RAM" } },
};

/* For free().  NULL if no member has it. */
static char *value_of_members(const struct running *device, const char *name)
{
	char *common = NULL;

	for (unsigned int i = 0; i < device->table.nr_members; i++) {
		char *key __autofree = text_of("member.%u.%s", i, name);
		char *value __autofree = key_read(device, key);

		if (value && common && strcmp(value, common) != 0) {
			free(common);
			return text_of("(differs)");
		}
		if (value && !common)
			common = text_of("%s", value);
	}
	return common;
}

void print_main_settings(const struct running *device)
{
	const char *name = name_for_shell(device->name);

	printf(ROW, "SETTING", "VALUE", "MEANING");
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		const char *key = settings[i].key;
		char *value __autofree = starts_with(key, EACH_MEMBER) ?
			value_of_members(device, key + strlen(EACH_MEMBER)) : key_read(device, key);

		if (!value)
			continue;
		printf(ROW, key, value, settings[i].meaning[0]);
		printf(ROW, "", "", settings[i].meaning[1]);
	}
	printf("\n'aclb set %s KEY VALUE' changes one. ", name);
	if (device->volume.pool)
		puts("The other settings are the pool's.");
	else
		printf("'aclb get %s' lists them all.\n", name);
}
