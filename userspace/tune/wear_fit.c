// SPDX-License-Identifier: GPL-2.0-only
/*
 * The module's wear is the bytes written times their amplification, and is set against the
 * endurance.  So the two must be in one unit.  That is the flash programmed, if the drive
 * counts it or is rated in it.  An endurance that is worked out from the bytes that the drive
 * was sent has the amplification in it already, and goes with a factor of 1.
 *
 * A drive counts for all streams together, so its amplification replaces the whole model.
 */

#include <math.h>

#include "policy/params.h"
#include "wear_fit.h"

/* The module's limits */
#define MAX_ENDURANCE_GB	1e9
#define MAX_AMPLIFICATION	100

/* With fewer points, rounding alone could set like drives far enough apart to be evened out. */
#define MIN_PERCENT		5
#define SATURATED_PERCENT	255

/* Against counts in whole GB. */
#define MIN_WINDOW_BYTES	(100 * GB)

/* Each change rewrites the superblocks. */
#define MIN_CHANGE		0.03

const char *const wear_setting_names[NR_WEAR_SETTINGS] = {
	"endurance_gb", "wa_base", "wa_random",
};

struct wear_memory wear_memory_blank(void)
{
	const struct aclb_member_params defaults = ACLB_MEMBER_PARAMS_DEFAULT;

	return (struct wear_memory){ .given = {
		[ENDURANCE_GB] = defaults.endurance_gb,
		[WA_BASE] = (double)defaults.wa_base / ACLB_MILLI,
		[WA_RANDOM] = (double)defaults.wa_random / ACLB_MILLI,
	} };
}

static double within(double value, double least, double most)
{
	return fmin(fmax(value, least), most);
}

/* Over a whole drive's worth of writes, as garbage is collected in waves; at first over all. */
static void measure(struct wear_memory *memory, const struct health *health)
{
	double written = health->written_bytes - memory->written_bytes;
	double flash = health->flash_bytes - memory->flash_bytes;

	if (!health->flash_bytes)
		return;
	if (written >= 0 && flash >= 0) {
		if (written < fmax(health->drive_bytes, MIN_WINDOW_BYTES))
			return;
		memory->amplification =
			round(within(flash / written, 1, MAX_AMPLIFICATION) * 100) / 100;
	}
	memory->written_bytes = health->written_bytes;
	memory->flash_bytes = health->flash_bytes;
}

/*
 * Of the whole drive, or 0.  The percentage leaves a range, and an earlier estimate moves
 * only as far as that requires, so it closes in on the truth as the points go by.
 */
static double extrapolate(const struct health *health, double earlier_bytes)
{
	double hundredfold = 100 * health_worn_bytes(health), percent = health->percent_used;
	double bytes;

	if (percent < MIN_PERCENT || percent >= SATURATED_PERCENT)
		return 0;
	bytes = within(earlier_bytes ?: hundredfold / (percent + 0.5), hundredfold / (percent + 1),
		       hundredfold / percent);
	return health_could_last(health, bytes) ? bytes : 0;
}

static bool is_free(struct wear_memory *memory, const struct wear_settings *settings,
		    enum wear_setting id)
{
	if (settings->value[id] != memory->given[id])
		memory->given[id] = wear_memory_blank().given[id];
	return !settings->pinned[id] && settings->value[id] == memory->given[id];
}

static void ask_for(struct wear_order *order, enum wear_setting id, double value,
		    const char *reason)
{
	if (fabs(value - order->value[id]) <= MIN_CHANGE * value)
		return;
	order->value[id] = value;
	order->reason[id] = reason;
}

static void fit_endurance(struct wear_order *order, const struct health *health, double share)
{
	double bytes = health->rated_bytes ?:
		       extrapolate(health, order->value[ENDURANCE_GB] * GB / share);

	if (bytes)
		ask_for(order, ENDURANCE_GB, within(round(bytes * share / GB), 1, MAX_ENDURANCE_GB),
			health->rated_bytes ? "its share of the drive's own estimate" :
					      "by the life that the drive's writes have used");
}

static void ask_for_model(struct wear_order *order, double base, double random, const char *reason)
{
	ask_for(order, WA_BASE, base, reason);
	ask_for(order, WA_RANDOM, random, reason);
}

struct wear_order wear_fit(struct wear_memory *memory, const struct wear_settings *settings,
			   const struct health *health, u64 member_bytes)
{
	const struct wear_memory blank = wear_memory_blank();
	struct wear_order order = {};
	bool ours[NR_WEAR_SETTINGS];

	for (unsigned int id = 0; id < NR_WEAR_SETTINGS; id++) {
		order.value[id] = settings->value[id];
		ours[id] = is_free(memory, settings, id);
	}
	measure(memory, health);
	if (ours[ENDURANCE_GB])
		fit_endurance(&order, health, health_share(health, member_bytes));
	if (!ours[WA_BASE] || !ours[WA_RANDOM])
		return order;

	if (memory->amplification)
		ask_for_model(&order, memory->amplification, 0,
			      "as the drive counts its writes to flash");
	else if (ours[ENDURANCE_GB] && order.value[ENDURANCE_GB] && !health->rated_bytes &&
		 !health->flash_bytes)
		ask_for_model(&order, 1, 0, "its endurance allows for amplification");
	else
		ask_for_model(&order, blank.given[WA_BASE], blank.given[WA_RANDOM],
			      "the drive tells nothing of amplification");
	return order;
}
