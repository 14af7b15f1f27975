// SPDX-License-Identifier: GPL-2.0-only
/* M and MiB are powers of two, as for dd.  MB is a power of ten, as on a data sheet. */

#include <math.h>

#include "lib/util/user_text.h"
#include "quantity.h"

#define DIGITS	"0123456789"

/* Each of these gives 0 for a unit that it does not know. */
static double byte_unit(const char *unit)
{
	static const char prefixes[] = "KMGTP";
	const char *prefix = strchr(prefixes, toupper((u8)*unit));
	double power;

	if (!*unit || !strcmp(unit, "B"))
		return 1;
	if (!prefix)
		return 0;
	power = (double)(prefix - prefixes + 1);
	if (!unit[1] || !strcasecmp(unit + 1, "iB"))
		return pow(1024, power);
	return strcasecmp(unit + 1, "B") ? 0 : pow(1000, power);
}

static double rate_unit(const char *unit)
{
	const char *slash = strchrnul(unit, '/');
	char *bytes __autofree = text_of("%.*s", (int)(slash - unit), unit);

	/* Gb/s would be bits. */
	return (*slash && strcmp(slash, "/s") != 0) || strchr(bytes, 'b') ? 0 : byte_unit(bytes);
}

static double time_unit(const char *unit)
{
	static const char *const names[] = { "ns", "us", "ms", "s", "min", "h" };
	static const double ns[] = { 1, 1e3, 1e6, 1e9, 60e9, 3600e9 };
	int index = match_string(names, ARRAY_SIZE(names), unit);

	return index < 0 ? 0 : ns[index];
}

static u64 parse(const char *text, const char *what, double (*unit)(const char *), double low,
		 double high, const char *expected)
{
	size_t length = strspn(text, DIGITS);
	double scale, value;

	if (length && text[length] == '.')
		length += 1 + strspn(text + length + 1, DIGITS);
	scale = unit(text + length);
	value = round(strtod(text, NULL) * scale);
	if (!length || scale == 0 || value < low || value > high)
		usage_error("%s must be %s, not '%s'", what, expected, fitted(text, 40).text);
	return (u64)value;
}

u64 parse_size(const char *text, const char *what)
{
	return parse(text, what, byte_unit, 1, BIT_ULL(50),
		     "a size such as 512M or 1.5G, above 0 and up to 1P");
}

u64 parse_endurance(const char *text, const char *what)
{
	return parse(text, what, byte_unit, 1e9, 1e18, "from 1GB to 1000PB, such as 600TB");
}

u64 parse_bandwidth(const char *text, const char *what)
{
	return parse(text, what, rate_unit, 1e5, 1e12, "from 100kB/s to 1TB/s, such as 500MB/s");
}

u64 parse_latency(const char *text, const char *what)
{
	return parse(text, what, time_unit, 1, 10e9, "a time from 1ns to 10s, such as 100us");
}

u64 parse_interval(const char *text, const char *what)
{
	return parse(text, what, time_unit, 1e6, 86400e9, "a time from 1ms to 24h, such as 10s");
}
