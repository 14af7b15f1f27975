// SPDX-License-Identifier: GPL-2.0-only
/* Each setting's name and range, and its value as text. */

#include "config/settings.h"

static const char *const modes[] = {
	[ACLB_WRITETHROUGH] = "writethrough",
	[ACLB_WRITEBACK] = "writeback",
	[ACLB_WRITEAROUND] = "writearound",
	[ACLB_PASSTHROUGH] = "passthrough",
};

static const char *const placements[] = {
	[ACLB_PLACE_ADAPTIVE] = "adaptive",
	[ACLB_PLACE_DISTRIBUTION] = "distribution",
	[ACLB_PLACE_GREEDY] = "greedy",
	[ACLB_PLACE_RANDOM] = "random",
	[ACLB_PLACE_ROUND_ROBIN] = "round-robin",
};

static const char *const queue_metrics[] = {
	[ACLB_QUEUE_WAIT] = "wait",
	[ACLB_QUEUE_REQUESTS] = "requests",
	[ACLB_QUEUE_STREAMS] = "streams",
};

static const char *const rebalancings[] = {
	[ACLB_REBALANCE_OFF] = "off",
	[ACLB_REBALANCE_GREEDY] = "greedy",
	[ACLB_REBALANCE_PARTIAL] = "partial",
	[ACLB_REBALANCE_PREDICT] = "predict",
};

static const char *const promotions[] = { [ACLB_CACHE] = "cache", [ACLB_LEAVE] = "leave" };
static const char *const demotions[] = { [ACLB_KEEP] = "keep", [ACLB_DEMOTE] = "demote" };

#define POOL(field, ...) \
	{ #field, offsetof(struct aclb_settings, field), .type = __VA_ARGS__ }
#define POLICY(field, ...) \
	{ #field, offsetof(struct aclb_settings, policy.field), .type = __VA_ARGS__ }
#define MEMBER(field, ...) \
	{ #field, offsetof(struct aclb_member_params, field), .type = __VA_ARGS__ }

const struct aclb_setting aclb_pool_settings[] = {
	POOL(mode,			ACLB_CHOICE, 0, ARRAY_SIZE(modes) - 1, modes),
	POOL(dirty_copies,		ACLB_WHOLE, 1, 2),
	POOL(block_kib,			ACLB_FORMAT_SIZE, 32, 256),
	POOL(sector_size,		ACLB_FORMAT_SIZE, 512, 4096),
	POOL(dirty_high,		ACLB_WHOLE, 0, 100),
	POOL(dirty_low,			ACLB_WHOLE, 0, 100),
	POOL(stream_expiry,		ACLB_WHOLE, 1, 86400),

	POLICY(tick,			ACLB_WHOLE, 1, 1000),
	POLICY(window,			ACLB_WHOLE, 8, ACLB_MAX_WINDOW),
	POLICY(lags,			ACLB_WHOLE, 0, ACLB_MAX_LAGS),
	POLICY(alpha,			ACLB_DECIMAL, 0, 100000),
	POLICY(aspect_bytes,		ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	POLICY(aspect_requests,		ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	POLICY(aspect_working_set,	ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	POLICY(aspect_writes,		ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	POLICY(aspect_sequential,	ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	POLICY(weak_threshold,		ACLB_WHOLE, 0, 1000000),
	POLICY(strong_threshold,	ACLB_WHOLE, 0, 1000000),
	POLICY(hysteresis,		ACLB_WHOLE, 0, 99),
	POLICY(min_rate,		ACLB_WHOLE, 0, 10000000),
	POLICY(surge_factor,		ACLB_DECIMAL, 1000, 1000000),
	POLICY(surge_requests,		ACLB_WHOLE, 1, 1000000),
	POLICY(surge_index,		ACLB_WHOLE, 0, 1000000),
	POLICY(surge_hold,		ACLB_WHOLE, 0, 60000),

	POLICY(epoch,			ACLB_WHOLE, 1, 10000),
	POLICY(smoothing,		ACLB_WHOLE, 1, 60000),
	POLICY(placement,		ACLB_CHOICE, 0, ACLB_NR_PLACEMENTS - 1, placements),
	POLICY(queue_metric,		ACLB_CHOICE, 0, ACLB_NR_QUEUE_METRICS - 1, queue_metrics),
	POLICY(k_low,			ACLB_WHOLE, 0, ACLB_MAX_MEMBERS),
	POLICY(k_high,			ACLB_WHOLE, 0, ACLB_MAX_MEMBERS),
	POLICY(wait_margin,		ACLB_WHOLE, 0, 10000000),
	POLICY(w_iops,			ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	POLICY(w_bandwidth,		ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	POLICY(w_space,			ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	POLICY(w_wear,			ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	POLICY(max_iops,		ACLB_WHOLE, 0, 100),
	POLICY(max_bandwidth,		ACLB_WHOLE, 0, 100),
	POLICY(max_space,		ACLB_WHOLE, 0, 100),
	POLICY(max_wear,		ACLB_WHOLE, 0, 100),
	POLICY(balance_threshold,	ACLB_WHOLE, 0, 100),
	POLICY(skew,			ACLB_DECIMAL, 0, 100000),
	POLICY(full_threshold,		ACLB_WHOLE, 0, 100),

	POLICY(large_kib,		ACLB_WHOLE, 0, 2048),
	POLICY(deviation_kib,		ACLB_WHOLE, 0, 1024),
	POLICY(frequent_requests,	ACLB_WHOLE, 0, U8_MAX),
	POLICY(large_inconsistent,	ACLB_CHOICE, 0, 1, promotions),
	POLICY(large_inconsistent_cached, ACLB_CHOICE, 0, 1, demotions),
	POLICY(small_inconsistent_cached, ACLB_CHOICE, 0, 1, demotions),
	POLICY(min_residence,		ACLB_WHOLE, 0, 86400),
	POLICY(few_members,		ACLB_WHOLE, 0, ACLB_MAX_MEMBERS),
	POLICY(scan_kib,		ACLB_WHOLE, 0, 1073741824),
	POLICY(prefetch_kib,		ACLB_WHOLE, 0, ACLB_MAX_PREFETCH_KIB),
	POLICY(prefetch_threshold,	ACLB_WHOLE, 0, 100),
	POLICY(origin_depth,		ACLB_WHOLE, 1, 65536),

	POLICY(rebalance,		ACLB_CHOICE, 0, ARRAY_SIZE(rebalancings) - 1, rebalancings),
	POLICY(rebalance_interval,	ACLB_WHOLE, 10, 600000),
	POLICY(rebalance_window,	ACLB_WHOLE, 1, ACLB_HISTORY - 1),
	POLICY(rebalance_share,		ACLB_WHOLE, 1, 100),
	POLICY(rebalance_payback,	ACLB_WHOLE, 0, 86400),
	POLICY(rebalance_budget,	ACLB_WHOLE, 1, 100),
	POLICY(max_copies,		ACLB_WHOLE, 1, ACLB_MAX_MEMBERS),
	POLICY(spill_wait,		ACLB_WHOLE, 0, 10000000),
};

const struct aclb_setting aclb_member_settings[] = {
	MEMBER(capacity_iops,		ACLB_WHOLE, 0, 100000000),
	MEMBER(capacity_mbps,		ACLB_WHOLE, 0, 1000000),
	MEMBER(endurance_gb,		ACLB_WHOLE, 0, 1000000000),
	MEMBER(wa_base,			ACLB_DECIMAL, 1000, 100000),
	MEMBER(wa_random,		ACLB_DECIMAL, 0, 100000),
};

static_assert(ARRAY_SIZE(aclb_pool_settings) == ACLB_NR_POOL_SETTINGS, "recount them");
static_assert(ARRAY_SIZE(aclb_member_settings) == ACLB_NR_MEMBER_SETTINGS, "recount them");

const struct aclb_settings aclb_default_settings = {
	.mode = ACLB_WRITETHROUGH,
	.dirty_copies = 1,
	.block_kib = 64,
	.sector_size = 512,
	.dirty_high = 75,
	.dirty_low = 50,
	.stream_expiry = 60,
	.policy = ACLB_PARAMS_DEFAULT,
};

const char *aclb_mode_name(enum aclb_mode mode)
{
	return modes[mode];
}

bool aclb_parse_number(const char *text, size_t length, u64 *value)
{
	size_t i;

	*value = 0;
	for (i = 0; i < length; i++)
		if (!isdigit(text[i]) || check_mul_overflow(*value, 10ULL, value) ||
		    check_add_overflow(*value, (u64)(text[i] - '0'), value))
			return false;
	return length;
}

static bool parse_decimal(const char *text, u64 *thousandths)
{
	const char *point = strchrnul(text, '.');
	size_t places = *point ? strlen(point + 1) : 0;
	u64 whole, part = 0;

	if (!aclb_parse_number(text, point - text, &whole) || whole > U32_MAX)
		return false;
	if (*point && (places > 3 || !aclb_parse_number(point + 1, places, &part)))
		return false;
	for (; places < 3; places++)
		part *= 10;
	*thousandths = whole * ACLB_MILLI + part;
	return true;
}

static bool parse(const struct aclb_setting *setting, const char *text, u64 *value)
{
	switch (setting->type) {
	case ACLB_CHOICE:
		/* An error becomes a number beyond every range. */
		*value = match_string(setting->choices, setting->max + 1, text);
		return true;
	case ACLB_DECIMAL:
		return parse_decimal(text, value);
	case ACLB_FORMAT_SIZE:
		return aclb_parse_number(text, strlen(text), value) &&
		       is_power_of_2(*value);
	default:
		return aclb_parse_number(text, strlen(text), value);
	}
}

static void describe(const struct aclb_setting *setting, char *text, size_t size)
{
	static const char *const kinds[] = {
		[ACLB_WHOLE] = "a whole number",
		[ACLB_DECIMAL] = "a number with up to three decimals",
		[ACLB_FORMAT_SIZE] = "a power of two",
	};
	char low[ACLB_VALUE_BYTES], high[ACLB_VALUE_BYTES];
	size_t used = 0;
	u32 i;

	if (setting->type == ACLB_CHOICE) {
		for (i = 0; i <= setting->max; i++)
			used += scnprintf(text + used, size - used, "%s%s",
					  i ? ", " : "one of ", setting->choices[i]);
		return;
	}
	aclb_setting_format(setting, setting->min, low);
	aclb_setting_format(setting, setting->max, high);
	scnprintf(text, size, "%s from %s to %s", kinds[setting->type], low, high);
}

int aclb_setting_parse(const struct aclb_setting *setting, const char *text, u32 *value,
		       struct aclb_refusal *refusal)
{
	char expected[80];
	u64 parsed;

	if (parse(setting, text, &parsed) && parsed >= setting->min &&
	    parsed <= setting->max) {
		*value = parsed;
		return 0;
	}
	describe(setting, expected, sizeof(expected));
	return aclb_refuse(refusal, -EINVAL, "%s must be %s, not \"%.40s\"", setting->name,
			   expected, text);
}

void aclb_setting_format(const struct aclb_setting *setting, u32 value,
			 char text[ACLB_VALUE_BYTES])
{
	int end;

	if (setting->type == ACLB_CHOICE) {
		scnprintf(text, ACLB_VALUE_BYTES, "%s", setting->choices[value]);
	} else if (setting->type != ACLB_DECIMAL) {
		scnprintf(text, ACLB_VALUE_BYTES, "%u", value);
	} else {
		end = scnprintf(text, ACLB_VALUE_BYTES, "%u.%03u",
				value / ACLB_MILLI, value % ACLB_MILLI);
		while (text[end - 1] == '0')
			end--;
		text[text[end - 1] == '.' ? end - 1 : end] = '\0';
	}
}
