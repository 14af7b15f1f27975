// SPDX-License-Identifier: GPL-2.0-only
/* A SPEC is KEY=VALUE pairs with commas between them. */

#include "devices.h"
#include "lib/util/user_text.h"
#include "model/used_ssd.h"
#include "quantity.h"

#define DEFAULT_MEMBERS		4
#define DEFAULT_CACHE_BYTES	BIT_ULL(30)
#define MAX_AT_ONCE		1024
#define MB			1000000ULL
#define GB			1000000000ULL

/* Its latency is the mean for a random request, at a depth of 1. */
static const struct device_spec disk = { DEVICE_DISK, 12400 * NSEC_PER_USEC, 150 * MB, 1 };

/* The speeds are one die's, and one channel's. */
static const struct member_spec default_ssd = {
	.device = { DEVICE_SSD, USED_SSD_READ_US * NSEC_PER_USEC, 800 * MB, USED_SSD_DIES },
	.params = ACLB_MEMBER_PARAMS_DEFAULT,
};

/* What each becomes once it is given a speed. */
static const struct device_spec fixed[] = {
	[DEVICE_DISK] = { DEVICE_FIXED, 4 * NSEC_PER_MSEC, 150 * MB, 4 },
	[DEVICE_SSD] = { DEVICE_FIXED, 100 * NSEC_PER_USEC, 500 * MB, 4 },
};

void devices_init(struct devices *devices)
{
	*devices = (struct devices){
		.origin = disk,
		.alike = true,
		.ssds = { default_ssd },
	};
}

const struct aclb_setting *find_setting(const struct aclb_setting *settings, size_t count,
					const char *name)
{
	for (size_t i = 0; i < count; i++)
		if (!strcmp(settings[i].name, name))
			return &settings[i];
	return NULL;
}

void apply_setting(const struct aclb_setting *setting, void *values, const char *text)
{
	struct aclb_refusal refusal;

	if (aclb_setting_parse(setting, text, aclb_setting_field(setting, values), &refusal))
		usage_error("%s", fitted(refusal.text, sizeof(refusal.text)).text);
}

/* Returns the key, or NULL after the last. */
static const char *next_pair(char **text, const char *flag, char **value)
{
	const char *key;

	*value = strsep(text, ",");
	if (!*value)
		return NULL;
	key = strsep(value, "=");
	if (!*value)
		usage_error("%s takes KEY=VALUE,... such as latency=80us, not '%s'", flag,
			    fitted(key, 40).text);
	return key;
}

/* False for a key that is no speed, after which @device is of no use. */
static bool set_speed(struct device_spec *device, const char *key, const char *value)
{
	if (device->kind != DEVICE_FIXED)
		*device = fixed[device->kind];
	if (!strcmp(key, "latency"))
		device->latency_ns = parse_latency(value, key);
	else if (!strcmp(key, "bandwidth"))
		device->bytes_per_sec = parse_bandwidth(value, key);
	else if (!strcmp(key, "at-once"))
		device->at_once = parse_number(value, key, 1, MAX_AT_ONCE);
	else
		return false;
	return true;
}

void devices_set_origin(struct devices *devices, char *text)
{
	const char *key;
	char *value;

	while ((key = next_pair(&text, "--origin", &value)))
		if (!set_speed(&devices->origin, key, value))
			usage_error("--origin has no '%s': it has latency, bandwidth and at-once",
				    fitted(key, 40).text);
}

static void set_ssd(struct member_spec *ssd, const char *key, const char *value)
{
	const struct aclb_setting *setting =
		find_setting(aclb_member_settings, ACLB_NR_MEMBER_SETTINGS, key);

	if (setting)
		apply_setting(setting, &ssd->params, value);
	else if (!strcmp(key, "size"))
		ssd->bytes = parse_size(value, key);
	else if (!strcmp(key, "endurance"))
		ssd->params.endurance_gb = (parse_endurance(value, key) + GB / 2) / GB;
	else if (!strcmp(key, "streams"))
		ssd->streams = parse_number(value, key, 0, FLASH_MAX_STREAMS - 1);
	else if (!set_speed(&ssd->device, key, value))
		usage_error("--ssd has no '%s': it has latency, bandwidth, at-once, %s",
			    fitted(key, 40).text,
			    "size, endurance, streams, count, member settings");
}

void devices_add_ssd(struct devices *devices, char *text)
{
	struct member_spec ssd = default_ssd;
	unsigned int count = 0;
	const char *key;
	char *value;

	while ((key = next_pair(&text, "--ssd", &value)))
		if (!strcmp(key, "count"))
			count = parse_number(value, key, 1, ACLB_MAX_MEMBERS);
		else
			set_ssd(&ssd, key, value);
	if (devices->nr_ssds && !ssd.bytes != !devices->ssds[0].bytes)
		usage_error("give every --ssd a size, or none");
	devices->alike = !devices->nr_ssds && !count;
	for (unsigned int i = 0; i < max(count, 1U); i++) {
		if (devices->nr_ssds == ACLB_MAX_MEMBERS)
			usage_error("--ssd describes more than %d members", ACLB_MAX_MEMBERS);
		devices->ssds[devices->nr_ssds++] = ssd;
	}
}

u64 devices_fill(const struct devices *devices, struct model_spec *spec, u64 cache_bytes)
{
	u64 parts = 0;

	if (!spec->nr_members)
		spec->nr_members = devices->alike ? DEFAULT_MEMBERS : devices->nr_ssds;
	if (!devices->alike && spec->nr_members != devices->nr_ssds)
		usage_error("--members is %u, but --ssd describes %u", spec->nr_members,
			    devices->nr_ssds);
	spec->origin = devices->origin;
	for (unsigned int i = 0; i < spec->nr_members; i++) {
		spec->members[i] = devices->ssds[devices->alike ? 0 : i];
		spec->members[i].bytes = max(spec->members[i].bytes, 1ULL);
		parts += spec->members[i].bytes;
	}
	if (!cache_bytes)
		cache_bytes = devices->ssds[0].bytes ? parts : DEFAULT_CACHE_BYTES;
	for (unsigned int i = 0; i < spec->nr_members; i++)
		spec->members[i].bytes = (__uint128_t)cache_bytes * spec->members[i].bytes / parts;
	return cache_bytes;
}
