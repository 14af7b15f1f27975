// SPDX-License-Identifier: GPL-2.0-only
/* The config file: every spelling gives the same settings, and every mistake its line. */

#include <sys/mman.h>
#include <unistd.h>

#include "harness.h"
#include "tune/conf_parse.h"

#define TENANT	"[tenant t]\n"
#define WHOLE	TENANT "hit_ratio = 90%\n"

static const char plain[] =
	"interval = 2s\n"
	"prometheus = http://127.0.0.1:9090\n"
	"pin = w_wear, member.1.endurance_gb\n"
	"[pool Fast]\n"
	"reserve = 20%\n"
	"pin = \"stream.my db.partition_mib\"\n"
	"[tenant my db]\n"
	"pool = Fast\n"
	"cgroup = /a\\x2db/c#d\n"
	"hit_ratio = 99.9%\n"
	"priority = 5\n"
	"[tenant caf\u00e9]\n"
	"range = 0-2047\n"
	"latency = 2ms\n";

static const char understood[] =
	"tune\n"
	"  interval   2s\n"
	"  prometheus http://127.0.0.1:9090\n"
	"  reserve    10%\n"
	"  pin        w_wear\n"
	"  pin        member.1.endurance_gb\n"
	"pool Fast\n"
	"  reserve    20%\n"
	"  pin        stream.my db.partition_mib\n"
	"  pin        w_wear\n"
	"  pin        member.1.endurance_gb\n"
	"tenant my db\n"
	"  pool       Fast\n"
	"  cgroup     /a\\x2db/c#d\n"
	"  hit_ratio  99.9%\n"
	"  priority   5\n"
	"tenant caf\u00e9\n"
	"  range      0-2047\n"
	"  latency    2ms\n"
	"  priority   0\n";

/* The settings as printed, or else the complaint.  It lasts until the next call. */
static const char *outcome(const char *bytes, size_t size)
{
	static char text[4096];
	int saved = dup(STDERR_FILENO), fd = memfd_create("stderr", 0);
	struct conf *conf;

	dup2(fd, STDERR_FILENO);
	conf = conf_parse("f", bytes, size);
	if (conf)
		conf_print(conf, stderr);
	conf_free(conf);
	dup2(saved, STDERR_FILENO);
	memset(text, 0, sizeof(text));
	EXPECT(pread(fd, text, sizeof(text) - 1, 0) > 0);
	close(saved);
	close(fd);
	return text;
}

static void expect_part(const char *bytes, size_t size, const char *part)
{
	const char *text = outcome(bytes, size);

	if (!strstr(text, part) && test_report(__FILE__, __LINE__, part))
		printf(" is not in: %s\n", text);
}

static void gives(const char *file, const char *part)
{
	expect_part(file, strlen(file), part);
}

static void a_plain_file_is_understood(void)
{
	gives(plain, understood);
	gives("", "tune\n  interval   1s\n  reserve    10%\n");
	gives("pin =\nprometheus =", "tune\n  interval   1s\n  reserve    10%\n");
	gives("[pool a]\n[tune]\nreserve = 0", "pool a\n  reserve    0%\n");
	gives("prometheus = https://me:secret@localhost/p/", " https://...@localhost/p\n");
	gives("pin = 'k_low, k_high'", "k_low\n  pin        k_high\n");
	gives("pin = 'stream.a.range, stream.b.range'", "a.range\n  pin        stream.b.range\n");
	gives("[tenant \"a] #b\"]\nlatency=1s", "tenant a] #b\n");
	gives(WHOLE "Volume = '/dev/mapper/vm;1' # its disk", "  volume     vm;1\n");
	gives(WHOLE "pool=a\nvolume=v\n[tenant u]\npool=b\nvolume=v\nlatency=1s", "tenant u\n");
	gives("pin = stream.t.Volume", "  pin        stream.t.volume\n");
	gives("[tenant bob's]\nlatency=1s", "tenant bob's\n");
	gives(WHOLE "pool=a\nrange=0-9\n[tenant u]\npool=b\nrange=0-9\nlatency=1s", "tenant u\n");
}

static void so_is_an_untidy_one(void)
{
	gives("\ufeff; Latin-1 in a comment: \xe9, and it's fine\r\n"
	      "\r\n"
	      "  [ POOL  '/dev/mapper/Fast' ]# a comment\r\n"
	      "\tReserve:.2\r"
	      "PIN = \u201cSTREAM.my db.Partition_MiB\u201d ,\n"
	      "[Tenant \"my db\"]\r\n"
	      "Pool = \"Fast\"  # \"which\r\n"
	      "CGroup\t=\t/sys/fs/cgroup/a\\x2db//c#d/ \r\n"
	      "Hit-Ratio\u00a0= 99.9\u202f%; so there\r\n"
	      "priority = +5\r\n"
	      "\ufeff[tenant caf\u00e9]\r\n"
	      "range = 00 \u2013 2047\r\n"
	      "LATENCY = '2000 \u00b5s'\r\n"
	      "[TUNE]\r\n"
	      "interval=2000 MS\r\n"
	      "prometheus = HTTP://127.0.0.1:9090/ ; ours\r\n"
	      "pin = W_Wear  Member.01.endurance_gb", understood);
}

static void utf16_is_read(void)
{
	for (size_t high = 0; high < 2; high++) {
		char wide[2 * sizeof(plain)] = {};
		size_t size = 2;

		wide[high] = '\xfe';
		wide[!high] = '\xff';
		for (const char *letter = plain; *letter; letter++, size += 2)
			wide[size + !high] = (char)(*letter == '\xc3' ? *++letter | 0x40 : *letter);
		expect_part(wide, size, understood);
		expect_part(wide, size - 1, "f:14: this cannot be read as UTF-16");
		expect_part(wide + 2, size - 2, "f:1: there is a NUL byte");
	}
}

static void long_lines_are_read_whole(void)
{
	char *file = text_of("#%*s\n[tenant%*st]\nlatency%*s= 3ms", 9000, "x", 9000, "", 9000, "");

	gives(file, "tenant t\n  latency    3ms\n");
	free(file);
	file = text_of("%scgroup = /%0255d", WHOLE, 0);
	gives(file, "f:3: cgroup must have at most 255 bytes");
	free(file);
	file = text_of("[tenant %064d]", 0);
	gives(file, "f:1: the tenant name must have 1 to 63 bytes");
	free(file);
}

static double objective_of(const char *line)
{
	char *file = text_of(TENANT "%s", line);
	struct conf *conf = conf_parse("f", file, strlen(file));
	double value = conf ? conf->tenants[0].objective.value : -1;

	conf_free(conf);
	free(file);
	return value;
}

/* To the last bit, or a new spelling would look like a new objective. */
static void units_agree_exactly(void)
{
	EXPECT(objective_of("hit_ratio = 99.9%") == 0.999);
	EXPECT(objective_of("hit_ratio = 0.999") == 0.999);
	EXPECT(objective_of("hit_ratio = 1") == 1);
	EXPECT(objective_of("latency = 2.1 ms") == 0.0021);
	EXPECT(objective_of("latency = 2100us") == 0.0021);
	EXPECT(objective_of("latency = 2100\u03bcs") == 0.0021);
	EXPECT(objective_of("latency = 0.0021 seconds") == 0.0021);
}

static void mistakes_are_named(void)
{
	static const char *const cases[][2] = {
		{ "\r\n\r\nintervall = 1", "aclb: f:3: unknown key 'intervall': the top of" },
		{ WHOLE "interval = 1", "f:3: unknown key 'interval': a [tenant] section has" },
		{ "[pool p]\nlatency = 1s", "f:2: unknown key 'latency'" },
		{ "pin=k_low\n[tune]\nPIN=k_high", "f:3: pin was given already, in line 1" },
		{ "[tune]\n[tune]", "f:2: there is a [tune] section already" },
		{ "[pool p]\n[pool p]", "f:2: the pool name 'p' has a section already" },
		{ WHOLE WHOLE, "f:3: the tenant name 't' has a section already" },
		{ "[tenants t]", "f:1: unknown section" },
		{ "[tune t]", "f:1: unknown section" },
		{ "[", "f:1: a section's line must end with ]" },
		{ "[tenant]", "f:1: the tenant name must have 1 to" },
		{ "[tenant a/b]", "f:1: the tenant name cannot" },
		{ "[tenant cgroup-1]", "reserved" },
		{ "interval 1s", "f:1: expected 'key = value'" },
		{ "interval = \"1s", "f:1: a quote is not closed" },
		{ "interval = 1\x1b", "f:1: there is a control character, 0x1b" },
		{ "interval = 10ms", "f:1: interval must be from 0.1 to" },
		{ "interval = nan", "f:1: interval must be" },
		{ "reserve = 10", "f:1: reserve must be" },
		{ "reserve = 100%", "f:1: reserve must be" },
		{ "reserve = %", "f:1: reserve must be" },
		{ "pin = k_low k_lowest", "f:1: pin must name settings as 'aclb get' does" },
		{ "pin = member.64.wa_base", "'member.64.wa_base' is none" },
		{ "pin = stream.db.w_wear", "'stream.db.w_wear' is none" },
		{ "prometheus = file:///x", "f:1: prometheus must be a URL that begins with http" },
		{ "prometheus = localhost:9090", "begins with http" },
		{ "prometheus = http://", "not a valid URL" },
		{ "prometheus = http:///x", "a host's name" },
		{ "prometheus = http://localhost:99999", "not a valid URL" },
		{ "prometheus = http://localhost/graph?g0=1", "without a ?" },
		{ "\n" TENANT "pool = p\n[tune]", "f:2: tenant 't' needs a hit_ratio or" },
		{ TENANT, "f:1: tenant 't' needs" },
		{ WHOLE "latency = 1ms", "f:3: latency is one too many" },
		{ WHOLE "range = 0-1\ncgroup = /a", "f:4: cgroup is one too many" },
		{ WHOLE "range = 0-1\nvolume = v", "f:4: volume is one too many" },
		{ WHOLE "volume = v\ncgroup = /a", "f:4: cgroup is one too many" },
		{ WHOLE "volume = -", "f:3: volume cannot be the pool's first" },
		{ WHOLE "volume = my disk", "f:3: volume must be a name" },
		{ WHOLE "volume = fast/v", "f:3: volume must be a name" },
		{ WHOLE "volume=v\n[tenant u]\nvolume=v\nlatency=1s",
		  "f:5: tenant 't' has this volume already" },
		{ TENANT "hit_ratio = 90", "f:2: hit_ratio must be above 0% and at most 100%" },
		{ TENANT "hit_ratio = 0%", "f:2: hit_ratio must be" },
		{ TENANT "hit_ratio = 0,9", "without commas" },
		{ TENANT "hit_ratio = # later", "f:2: hit_ratio has no value" },
		{ TENANT "latency = 2", "f:2: latency must be from 1us to 10s, with its unit" },
		{ TENANT "latency = -2ms", "f:2: latency must be" },
		{ TENANT "latency = 2\xb5s", "f:2: this is not UTF-8" },
		{ WHOLE "priority = 1.5", "f:3: priority must be a whole number" },
		{ WHOLE "range = 9-8", "f:3: range must be FIRST-LAST" },
		{ WHOLE "range = 0-18446744073709551616", "f:3: range must be" },
		{ WHOLE "cgroup = /a/../b", "f:3: cgroup must be a path without" },
		{ WHOLE "range=0-9\n[tenant u]\nrange=9-20\nlatency=1s",
		  "f:5: tenant 't' has some of this range" },
		{ WHOLE "cgroup=a\n[tenant u]\ncgroup=/a/\nlatency=1s",
		  "f:5: tenant 't' has this cgroup" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		gives(cases[i][0], cases[i][1]);
	expect_part("\n#\0", 3, "f:2: there is a NUL byte");
}

/* Appends @count tenants of three lines each.  A NULL @pool is every pool. */
static char *with_tenants(char *file, unsigned int count, const char *pool)
{
	while (count--) {
		char *longer = text_of("%s[tenant t%zu]\nlatency=1s\n%s%s\n", file, strlen(file),
				       pool ? "pool=" : "", pool ?: "");

		free(file);
		file = longer;
	}
	return file;
}

static void a_pool_has_no_more_tenants_than_it_can_name(void)
{
	static const struct {
		unsigned int everywhere, in_a, in_b, everywhere_again;
		const char *outcome;
	} cases[] = {
		{ 256, 0, 0, 0, "tune\n" },
		{ 257, 0, 0, 0, "f:769: every pool would have more than 256 tenants" },
		{ 6, 250, 250, 0, "tune\n" },
		{ 6, 250, 251, 0, "f:1519: pool 'b' would have more than 256 tenants" },
		{ 0, 256, 3, 1, "f:778: pool 'a' would have more than 256 tenants" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char *file = with_tenants(allocate(1), cases[i].everywhere, NULL);

		file = with_tenants(with_tenants(file, cases[i].in_a, "a"), cases[i].in_b, "b");
		file = with_tenants(file, cases[i].everywhere_again, NULL);
		gives(file, cases[i].outcome);
		free(file);
	}
}

static void a_file_is_read_whole_or_refused(void)
{
	int fd = memfd_create("conf", 0);
	char *path = text_of("/proc/self/fd/%d", fd);
	struct conf *conf;

	EXPECT_EQ(dprintf(fd, "%*s", 1 << 20, "interval = 2s"), 1 << 20);
	conf = conf_read(path, true);
	EXPECT(conf && conf->interval == 2);
	conf_free(conf);

	dprintf(fd, "\n");
	EXPECT(!conf_read(path, true));
	free(path);
	close(fd);
}

/* The sanitizers judge this one too. */
static void damage_is_taken_or_refused_with_a_line(void)
{
	static const char letters[] = "\0\n\r\t \"'#;[]=:,.-/%09\xc2\xa0\xff\xfe";

	for (int round = 0; round < 3000; round++) {
		size_t size = test_between(1, sizeof(plain) - 1);
		char *bytes = memcpy(allocate(size), plain, size);
		const char *text;

		for (u32 left = test_between(0, 3); left; left--)
			bytes[test_between(0, size - 1)] =
				letters[test_between(0, sizeof(letters) - 2)];
		text = outcome(bytes, size);
		EXPECT(strstr(text, "tune\n") == text || strstr(text, "aclb: f:") == text);
		free(bytes);
	}
}

RUN_TESTS(TEST(a_plain_file_is_understood), TEST(so_is_an_untidy_one), TEST(utf16_is_read),
	  TEST(long_lines_are_read_whole), TEST(units_agree_exactly), TEST(mistakes_are_named),
	  TEST(a_pool_has_no_more_tenants_than_it_can_name),
	  TEST(a_file_is_read_whole_or_refused), TEST(damage_is_taken_or_refused_with_a_line))
