// SPDX-License-Identifier: GPL-2.0-only
/* What the module would refuse is refused here already, where there is a line to name. */

#include <ctype.h>
#include <curl/curl.h>
#include <linux/dm-ioctl.h>

#include "conf_values.h"
#include "config/config.h"
#include "lib/pool/running.h"

#define DIGITS		"0123456789"
#define CGROUP_MOUNT	"/sys/fs/cgroup"
#define EN_DASH		"\u2013"
#define MAX_PRIORITY	1000000

/* A table of these ends with an empty one. */
struct unit {
	const char *names[8];
	int exponent;
	int factor;
};

static const struct unit share_units[] = {
	{ { "" }, 0, 1 },
	{ { "%", "percent" }, -2, 1 },
	{},
};

/* The first is for where a bare number means seconds. */
static const struct unit time_units[] = {
	{ { "" }, 0, 1 },
	{ { "ns", "nsec", "nanosecond", "nanoseconds" }, -9, 1 },
	{ { "us", "\u00b5s", "\u03bcs", "usec", "microsecond", "microseconds" }, -6, 1 },
	{ { "ms", "msec", "millisecond", "milliseconds" }, -3, 1 },
	{ { "s", "sec", "secs", "second", "seconds" }, 0, 1 },
	{ { "m", "min", "minute", "minutes" }, 0, 60 },
	{ { "h", "hour", "hours" }, 0, 3600 },
	{},
};

static const struct unit *find_unit(const struct unit *unit, const char *text)
{
	for (; unit->factor; unit++)
		for (const char *const *name = unit->names; *name; name++)
			if (!strcasecmp(text, *name))
				return unit;
	return NULL;
}

/* Negative unless @text is a decimal number with one of @units. */
static double amount_of(const char *text, const struct unit *units)
{
	size_t whole = strspn(text, DIGITS);
	size_t places = text[whole] == '.' ? strspn(text + whole + 1, DIGITS) : 0;
	size_t length = whole + (text[whole] == '.') + places;
	const struct unit *unit = find_unit(units, text + length + spaces_at(text + length));
	char *scaled __autofree = NULL;

	if (!unit || whole + places == 0)
		return -1;
	/* A division would round 99.9% and 0.999 differently. */
	scaled = text_of("%.*se%d", (int)length, text, unit->exponent);
	return strtod(scaled, NULL) * unit->factor;
}

/* A comma is not guessed at: 1,500 is 1.5 to some and 1500 to others. */
static bool expected(const char *what, const char *text, struct aclb_refusal *refusal)
{
	return refuse(refusal, "must be %s, not '%.60s'%s", what, text,
		      strchr(text, ',') ? ": write numbers without commas" : "");
}

bool parse_hit_ratio(const char *text, double *share, struct aclb_refusal *refusal)
{
	*share = amount_of(text, share_units);
	return (*share > 0 && *share <= 1) ||
	       expected("above 0% and at most 100%, such as 90% or 0.9", text, refusal);
}

bool parse_reserve(const char *text, double *share, struct aclb_refusal *refusal)
{
	*share = amount_of(text, share_units);
	return (*share >= 0 && *share < 1) ||
	       expected("from 0% to below 100%, such as 10% or 0.1", text, refusal);
}

bool parse_latency(const char *text, double *seconds, struct aclb_refusal *refusal)
{
	*seconds = amount_of(text, time_units + 1);
	return (*seconds >= 0.000001 && *seconds <= 10) ||
	       expected("from 1us to 10s, with its unit, such as 2ms or 2000us", text, refusal);
}

bool parse_interval(const char *text, double *seconds, struct aclb_refusal *refusal)
{
	*seconds = amount_of(text, time_units);
	return (*seconds >= 0.1 && *seconds <= 3600) ||
	       expected("from 0.1 to 3600 seconds, such as 2, 0.5s or 500ms", text, refusal);
}

bool parse_priority(const char *text, int *priority, struct aclb_refusal *refusal)
{
	const char *digits = text + (*text == '-' || *text == '+');
	u64 size;

	if (!aclb_parse_number(digits, strlen(digits), &size) || size > MAX_PRIORITY)
		return refuse(refusal, "must be a whole number from -%d to %d, not '%.60s'",
			      MAX_PRIORITY, MAX_PRIORITY, text);
	*priority = *text == '-' ? -(int)size : (int)size;
	return true;
}

/* Either kind of name becomes a file's. */
static bool parse_name(const char *text, size_t bytes, char **name, struct aclb_refusal *refusal)
{
	if (!*text || strlen(text) >= bytes)
		return refuse(refusal, "must have 1 to %zu bytes", bytes - 1);
	if (strpbrk(text, "/\t\f") || !strcmp(text, ".") || !strcmp(text, ".."))
		return refuse(refusal, "cannot be . or .., or have a / or a tab in it");
	*name = text_of("%s", text);
	return true;
}

bool parse_tenant_name(const char *text, char **name, struct aclb_refusal *refusal)
{
	if (!is_operators_name(text))
		return refuse(refusal, "cannot be '%.64s', which is reserved", text);
	return parse_name(text, ACLB_NAME_BYTES, name, refusal);
}

bool parse_pool_name(const char *text, char **name, struct aclb_refusal *refusal)
{
	return parse_name(without_mapper(text), DM_NAME_LEN, name, refusal);
}

bool parse_volume_name(const char *text, char **name, struct aclb_refusal *refusal)
{
	text = without_mapper(text);
	if (!strcmp(text, ACLB_FIRST_NAME))
		return refuse(refusal, "cannot be the pool's first: give that one's range instead");
	if (!aclb_volume_name_valid(text))
		return refuse(refusal, "must be a name of 1 to %d bytes, %s, not '%.60s'",
			      ACLB_VOLUME_NAME_BYTES - 1, "with no space, /, # or \\", text);
	*name = text_of("%s", text);
	return true;
}

bool parse_cgroup(const char *text, char **path, struct aclb_refusal *refusal)
{
	char clean[ACLB_PATH_BYTES] = "/";
	size_t used = 0, length = strlen(CGROUP_MOUNT);

	if (!strncmp(text, CGROUP_MOUNT, length) && (!text[length] || text[length] == '/'))
		text += length;
	else if (!strncmp(text, "0::/", 4))	/* as in /proc/PID/cgroup */
		text += 3;
	if (strpbrk(text, "\t\f"))
		return refuse(refusal, "cannot have a tab in it");
	for (text += strspn(text, "/"); *text; text += length + strspn(text + length, "/")) {
		length = strcspn(text, "/");
		if (length <= 2 && strspn(text, ".") == length)
			return refuse(refusal, "must be a path without . or ..");
		used += snprintf(clean + used, sizeof(clean) - used, "/%.*s", (int)length, text);
		if (used >= sizeof(clean))
			return refuse(refusal, "must have at most %zu bytes", sizeof(clean) - 1);
	}
	*path = text_of("%s", clean);
	return true;
}

static bool read_range(const char *text, u64 *first, u64 *last)
{
	size_t length = strspn(text, DIGITS);

	if (!aclb_parse_number(text, length, first))
		return false;
	text += length + spaces_at(text + length);
	if (*text != '-' && strstr(text, EN_DASH) != text)
		return false;
	text += *text == '-' ? 1 : strlen(EN_DASH);
	text += spaces_at(text);
	return aclb_parse_number(text, strlen(text), last) && *first <= *last;
}

bool parse_range(const char *text, char **range, struct aclb_refusal *refusal)
{
	u64 first, last;

	if (!read_range(text, &first, &last))
		return expected("FIRST-LAST in sectors, such as 0-2097151", text, refusal);
	*range = text_of("%llu-%llu", first, last);
	return true;
}

bool ranges_overlap(const char *first, const char *second)
{
	u64 a[2], b[2];

	return read_range(first, &a[0], &a[1]) && read_range(second, &b[0], &b[1]) &&
	       a[0] <= b[1] && b[0] <= a[1];
}

/* The text is not repeated, since it may hold a password. */
bool parse_url(const char *text, char **url, struct aclb_refusal *refusal)
{
	size_t length = strlen(text);
	unsigned int error;
	CURLU *parts;

	if (strncasecmp(text, "http://", 7) != 0 && strncasecmp(text, "https://", 8) != 0)
		return refuse(refusal, "must be a URL that begins with http:// or https://");
	if (strchr(text, ':')[strlen("://")] == '/')
		return refuse(refusal, "must have a host's name after the //");
	if (strpbrk(text, "?#"))
		return refuse(refusal, "must be the server's URL, without a ? or a #");
	parts = curl_url();
	error = parts ? curl_url_set(parts, CURLUPART_URL, text, 0) : CURLUE_OUT_OF_MEMORY;
	curl_url_cleanup(parts);
	if (error)
		return refuse(refusal, "is not a valid URL: %s", curl_url_strerror(error));
	while (text[length - 1] == '/')
		length--;
	*url = text_of("%.*s", (int)length, text);
	for (char *letter = *url; *letter != ':'; letter++)
		*letter = (char)tolower(*letter);
	return true;
}

static const char *find_setting(const struct aclb_setting *settings, size_t count, const char *text)
{
	for (size_t i = 0; i < count; i++)
		if (!strcasecmp(text, settings[i].name))
			return settings[i].name;
	return NULL;
}

static char *member_pin(const char *index, const char *text)
{
	const char *name = find_setting(aclb_member_settings, ACLB_NR_MEMBER_SETTINGS, text);
	u64 member;

	if (!name || !aclb_parse_number(index, strlen(index), &member) ||
	    member >= ACLB_MAX_MEMBERS)
		return NULL;
	return text_of("member.%llu.%s", member, name);
}

static char *stream_pin(const char *stream, const char *text)
{
	static const struct aclb_setting settings[] = {
		{ .name = "cgroup" }, { .name = "range" }, { .name = "volume" },
		{ .name = ACLB_PARTITION_KEY },
	};
	const char *name = find_setting(settings, ARRAY_SIZE(settings), text);
	char *tenant __autofree = NULL;
	struct aclb_refusal refusal;

	if (!name || !parse_tenant_name(stream, &tenant, &refusal))
		return NULL;
	return text_of("stream.%s.%s", tenant, name);
}

bool parse_pin(const char *text, char **key, struct aclb_refusal *refusal)
{
	const char *name = find_setting(aclb_pool_settings, ACLB_NR_POOL_SETTINGS, text);
	const char *first = strchr(text, '.'), *last = strrchr(text, '.');

	*key = name ? text_of("%s", name) : NULL;
	if (first != last) {
		char *subject __autofree = text_of("%.*s", (int)(last - first - 1), first + 1);

		if (!strncasecmp(text, "member.", strlen("member.")))
			*key = member_pin(subject, last + 1);
		else if (!strncasecmp(text, "stream.", strlen("stream.")))
			*key = stream_pin(subject, last + 1);
	}
	return *key ||
	       refuse(refusal, "must name settings as 'aclb get' does, and '%.100s' is none", text);
}
