// SPDX-License-Identifier: GPL-2.0-only
/* Each setting's name, default and range, and its value as text. */

#include "config/settings.h"
#include "policy/paging.h"
#include "policy/price.h"

#define AUTO	"auto"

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

static const char *const verifyings[] = {
	[ACLB_VERIFY_BACKGROUND] = "background",
	[ACLB_VERIFY_ALWAYS] = "always",
};

static const char *const promotions[] = { [ACLB_CACHE] = "cache", [ACLB_LEAVE] = "leave" };
static const char *const demotions[] = { [ACLB_KEEP] = "keep", [ACLB_DEMOTE] = "demote" };

/* A row has the name, the default, the type, the range and any choices. */
#define SETTING(name, field, value, ...) \
	{ name, offsetof(struct aclb_settings, field), value, .type = __VA_ARGS__ }
#define POOL(name, ...)		SETTING(#name, name, __VA_ARGS__)
#define BURST(name, ...)	SETTING(#name, policy.burst.name, __VA_ARGS__)
#define PLACE(name, ...)	SETTING(#name, policy.place.name, __VA_ARGS__)
#define ADMIT(name, ...)	SETTING(#name, policy.admit.name, __VA_ARGS__)
#define MOVE(name, ...)		SETTING(#name, policy.move.name, __VA_ARGS__)
#define MEMBER(field, ...) \
	{ #field, offsetof(struct aclb_member_params, field), .type = __VA_ARGS__ }

const struct aclb_setting aclb_pool_settings[] = {
	POOL(mode,			ACLB_WRITETHROUGH,
	     ACLB_CHOICE, 0, ARRAY_SIZE(modes) - 1, modes),
	POOL(dirty_copies,		1, ACLB_WHOLE, 1, 2),
	POOL(block_kib,			64, ACLB_FORMAT_SIZE, 32, 256),
	POOL(sector_size,		512, ACLB_FORMAT_SIZE, 512, 4096),
	POOL(dirty_high,		75, ACLB_WHOLE, 0, 100),
	POOL(dirty_low,			50, ACLB_WHOLE, 0, 100),
	POOL(sleep_minutes,		0, ACLB_WHOLE, 0, 10080),
	POOL(page_ram_mib,		ACLB_PAGE_RAM_AUTO, ACLB_WHOLE_OR_AUTO, 0, 65536),
	POOL(member_timeout_ms,		5000, ACLB_WHOLE, 0, 3600000),
	POOL(verify,			ACLB_VERIFY_BACKGROUND, ACLB_CHOICE, 0, 1, verifyings),
	POOL(stream_expiry,		60, ACLB_WHOLE, 1, 86400),

	BURST(tick,			10, ACLB_WHOLE, 1, 1000),
	BURST(window,			128, ACLB_WHOLE, 8, ACLB_MAX_WINDOW),
	BURST(lags,			16, ACLB_WHOLE, 0, ACLB_MAX_LAGS),
	BURST(alpha,			2000, ACLB_DECIMAL, 0, 100000),
	BURST(aspect_bytes,		1000, ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	BURST(aspect_requests,		0, ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	BURST(aspect_working_set,	0, ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	BURST(aspect_writes,		0, ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	BURST(aspect_sequential,	0, ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	BURST(weak_threshold,		30, ACLB_WHOLE, 0, 1000000),
	BURST(strong_threshold,		70, ACLB_WHOLE, 0, 1000000),
	BURST(hysteresis,		10, ACLB_WHOLE, 0, 99),
	BURST(min_rate,			100, ACLB_WHOLE, 0, 10000000),
	BURST(surge_factor,		3000, ACLB_DECIMAL, 1000, 1000000),
	BURST(surge_requests,		16, ACLB_WHOLE, 1, 1000000),
	BURST(surge_index,		100, ACLB_WHOLE, 0, 1000000),
	BURST(surge_hold,		500, ACLB_WHOLE, 0, 60000),

	PLACE(epoch,			10, ACLB_WHOLE, 1, 10000),
	PLACE(smoothing,		100, ACLB_WHOLE, 1, 60000),
	PLACE(placement,		ACLB_PLACE_ADAPTIVE,
	      ACLB_CHOICE, 0, ACLB_NR_PLACEMENTS - 1, placements),
	PLACE(queue_metric,		ACLB_QUEUE_WAIT,
	      ACLB_CHOICE, 0, ACLB_NR_QUEUE_METRICS - 1, queue_metrics),
	PLACE(k_low,			0, ACLB_WHOLE, 0, ACLB_MAX_MEMBERS),
	PLACE(k_high,			0, ACLB_WHOLE, 0, ACLB_MAX_MEMBERS),
	PLACE(wait_margin,		20, ACLB_WHOLE, 0, 10000000),
	PLACE(w_iops,			8000, ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	PLACE(w_bandwidth,		4000, ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	PLACE(w_space,			1000, ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	PLACE(w_wear,			1000, ACLB_DECIMAL, 0, ACLB_MAX_WEIGHT),
	PLACE(max_iops,			100, ACLB_WHOLE, 0, 100),
	PLACE(max_bandwidth,		100, ACLB_WHOLE, 0, 100),
	PLACE(max_space,		100, ACLB_WHOLE, 0, 100),
	PLACE(max_wear,			100, ACLB_WHOLE, 0, 100),
	PLACE(balance_threshold,	2, ACLB_WHOLE, 0, 100),
	PLACE(skew,			1000, ACLB_DECIMAL, 0, 100000),
	PLACE(full_threshold,		90, ACLB_WHOLE, 0, 100),

	ADMIT(large_kib,		128, ACLB_WHOLE, 0, 2048),
	ADMIT(deviation_kib,		32, ACLB_WHOLE, 0, 1024),
	ADMIT(frequent_requests,	4, ACLB_WHOLE, 0, U8_MAX),
	ADMIT(large_inconsistent,	ACLB_CACHE, ACLB_CHOICE, 0, 1, promotions),
	ADMIT(large_inconsistent_cached, ACLB_DEMOTE, ACLB_CHOICE, 0, 1, demotions),
	ADMIT(small_inconsistent_cached, ACLB_DEMOTE, ACLB_CHOICE, 0, 1, demotions),
	ADMIT(min_residence,		60, ACLB_WHOLE, 0, 86400),
	ADMIT(few_members,		2, ACLB_WHOLE, 0, ACLB_MAX_MEMBERS),
	ADMIT(scan_kib,			32768, ACLB_WHOLE, 0, 1073741824),
	ADMIT(prefetch_kib,		448, ACLB_WHOLE, 0, ACLB_MAX_PREFETCH_KIB),
	ADMIT(prefetch_threshold,	20, ACLB_WHOLE, 0, 100),
	ADMIT(origin_depth,		16, ACLB_WHOLE, 1, 65536),
	ADMIT(write_price,		ACLB_DEFAULT_PRICE_MS, ACLB_WHOLE, 0, 1000),
	ADMIT(write_budget_mib,		0, ACLB_WHOLE, 0, 1000000000),

	MOVE(rebalance,			ACLB_REBALANCE_PREDICT,
	     ACLB_CHOICE, 0, ARRAY_SIZE(rebalancings) - 1, rebalancings),
	MOVE(rebalance_interval,	500, ACLB_WHOLE, 10, 600000),
	MOVE(rebalance_window,		3, ACLB_WHOLE, 1, ACLB_HISTORY - 1),
	MOVE(rebalance_share,		10, ACLB_WHOLE, 1, 100),
	MOVE(rebalance_payback,		30, ACLB_WHOLE, 0, 86400),
	MOVE(rebalance_budget,		50, ACLB_WHOLE, 1, 100),
	MOVE(max_copies,		8, ACLB_WHOLE, 1, ACLB_MAX_MEMBERS),
	MOVE(spill_wait,		2000, ACLB_WHOLE, 0, 10000000),
};

const struct aclb_setting aclb_member_settings[] = {
	MEMBER(capacity_iops,		ACLB_WHOLE, 0, 100000000),
	MEMBER(capacity_mbps,		ACLB_WHOLE, 0, 1000000),
	MEMBER(endurance_gb,		ACLB_WHOLE, 0, 1000000000),
	MEMBER(wa_base,			ACLB_DECIMAL, 1000, 100000),
	MEMBER(wa_random,		ACLB_DECIMAL, 0, 100000),
	MEMBER(write_budget_mib,	ACLB_WHOLE, 0, 1000000000),
};

static_assert(ARRAY_SIZE(aclb_pool_settings) == ACLB_NR_POOL_SETTINGS, "recount them");
static_assert(ARRAY_SIZE(aclb_member_settings) == ACLB_NR_MEMBER_SETTINGS, "recount them");

const struct aclb_setting *aclb_pool_setting(const char *name)
{
	const struct aclb_setting *row;

	for (row = aclb_pool_settings; row < aclb_pool_settings + ACLB_NR_POOL_SETTINGS; row++)
		if (strcmp(row->name, name) == 0)
			return row;
	return NULL;
}

struct aclb_settings aclb_default_settings(void)
{
	struct aclb_settings settings = {};
	const struct aclb_setting *row;

	for (row = aclb_pool_settings; row < aclb_pool_settings + ACLB_NR_POOL_SETTINGS; row++)
		*aclb_setting_field(row, &settings) = row->initial;
	return settings;
}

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
		[ACLB_WHOLE_OR_AUTO] = "auto, or a whole number",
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

	if (setting->type == ACLB_WHOLE_OR_AUTO && !strcmp(text, AUTO)) {
		*value = U32_MAX;
		return 0;
	}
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
	} else if (setting->type == ACLB_WHOLE_OR_AUTO && value == U32_MAX) {
		scnprintf(text, ACLB_VALUE_BYTES, AUTO);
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
