// SPDX-License-Identifier: GPL-2.0-only
/* About three digits: the model is good for no more. */

#include <math.h>

#include "report/report.h"

#define YEAR_NS		(365.25 * 86400e9)

#define unless_nan(value, ...)	(isnan(value) ? words_of("-") : words_of(__VA_ARGS__))

struct words in_share(double share)
{
	/* An SSD is often all but idle. */
	if (share > 0 && share < 0.00001)
		return (struct words){ "<0.001%" };
	return unless_nan(share, "%.*f%%", share == 0 || share >= 0.01 ? 1 : 2 + (share < 0.001),
			  100 * share);
}

struct words in_time(double ns)
{
	static const struct {
		const char *name;
		double ns;
		double from;
	} units[] = {
		{ "us", 1e3, 0 }, { "ms", 1e6, 0.9995 }, { "s", 1e9, 0.9995 }, { "min", 60e9, 2 },
		{ "h", 3600e9, 2 }, { "days", 86400e9, 2 }, { "years", YEAR_NS, 2 },
	};
	size_t unit = ARRAY_SIZE(units) - 1;
	double amount;

	if (ns >= 999.5 * YEAR_NS)
		return (struct words){ ">999 years" };
	if (ns == 0)
		return (struct words){ "0" };
	while (unit && ns < units[unit].from * units[unit].ns)
		unit--;
	amount = ns / units[unit].ns;
	return unless_nan(ns, "%.*f %s", (amount < 99.95) + (amount < 9.995), amount,
			  units[unit].name);
}

struct words in_variance(double variance)
{
	return unless_nan(variance, variance == 0 ? "%.0f" : "%.2e", variance);
}
