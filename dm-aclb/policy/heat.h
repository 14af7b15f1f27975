/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How hot the hottest cached blocks have been, and will be.  The model is described
 * in heat.c.  One worker owns a struct aclb_heat.  Nothing here blocks.
 */
#ifndef ACLB_POLICY_HEAT_H
#define ACLB_POLICY_HEAT_H

#include "params.h"

/* The intervals that a forecast covers, and the longest period that it sees. */
#define ACLB_HORIZON		(ACLB_HISTORY / 2)

/* Load is counted in units of one small request, and forecast in parts of that. */
#define ACLB_FORECAST_ONE	16U

/* The load in each of the last intervals, in a ring. */
struct aclb_history {
	u32 interval;		/* the newest */
	u32 load[ACLB_HISTORY];
};

struct aclb_segment {
	u64 block;
	u64 members;		/* that have a copy; see aclb_rebalance_plan() */
	u32 mean;		/* for rebalance.c */
	u32 written;		/* the interval of the last write; 0 if there was none */
	u32 first_load;		/* of its only sample so far; 0 after another */
	u16 samples;		/* lately; 0 for an unused entry */
	u8 first_member;	/* whose rest has @first_load */
	u8 period;		/* for rebalance.c */
	bool dirty;		/* like @members */
	struct aclb_history history;
};

struct aclb_heat {
	struct aclb_segment *entries;
	u32 size;
	u32 interval;		/* the one that is being counted */

	/* Blocks are followed only while some member has lately had this in an interval. */
	u32 busy_load[ACLB_MAX_MEMBERS];
	u32 busy_interval;

	/* What each member served, and of that, what no segment accounts for. */
	struct aclb_history all[ACLB_MAX_MEMBERS];
	struct aclb_history rest[ACLB_MAX_MEMBERS];
	struct aclb_history hottest;	/* the most that any one segment had */
	struct aclb_history requests;
	struct aclb_history samples;
};

/* A request that a member served, standing for @requests like it. */
struct aclb_heat_sample {
	u64 block;
	u32 requests;
	u16 sectors;
	u8 member;
	bool write;
};

/* A request takes an SSD about one unit longer for each 32 KiB. */
static inline u32 aclb_heat_units(u32 sectors)
{
	return 1 + sectors / 64;
}

/* How many segments to keep for a pool of @slots. */
u32 aclb_heat_size(u64 slots);

/* @heat is zeroed, and so is @entries, of which there are aclb_heat_size(). */
void aclb_heat_init(struct aclb_heat *heat, struct aclb_segment *entries, u64 slots);

void aclb_heat_note(struct aclb_heat *heat, const struct aclb_heat_sample *sample);

static inline bool aclb_heat_is_busy(const struct aclb_heat *heat)
{
	return heat->interval - heat->busy_interval <= ACLB_HISTORY;
}

/* End the interval, and pass over @count - 1 empty ones. */
static inline void aclb_heat_advance(struct aclb_heat *heat, u32 count)
{
	heat->interval += count;
}

/* Add to the interval that is being counted. */
void aclb_history_add(const struct aclb_heat *heat, struct aclb_history *history, u32 load);
void aclb_segment_add(struct aclb_heat *heat, struct aclb_segment *segment, u32 load);

/* The load of the interval that ended @ago intervals ago; with 0, of this one so far. */
static inline u32 aclb_history_at(const struct aclb_heat *heat,
				  const struct aclb_history *history, u32 ago)
{
	u32 interval = heat->interval - ago;

	return history->interval - interval < ACLB_HISTORY ?
	       history->load[interval % ACLB_HISTORY] : 0;
}

/* If not, its history is empty. */
static inline bool aclb_segment_is_recent(const struct aclb_heat *heat,
					  const struct aclb_segment *segment)
{
	return segment->samples && heat->interval - segment->history.interval <= ACLB_HISTORY;
}

u64 aclb_history_sum(const struct aclb_heat *heat, const struct aclb_history *history,
		     u32 intervals);

/* Whether it had half of its @mean in each of the last few intervals of @window. */
bool aclb_segment_is_steady(const struct aclb_heat *heat, const struct aclb_segment *segment,
			    u32 window);

/* Quick estimates from above: of what @history foretells, and of any segment's mean. */
u32 aclb_history_ceiling(const struct aclb_heat *heat, const struct aclb_history *history,
			 u32 window);
u32 aclb_heat_ceiling(const struct aclb_heat *heat, u32 window);

/*
 * The period, if that predicts far better than the mean of @window.  Otherwise
 * ACLB_HORIZON for bursts that are irregular or further apart, or else 0.
 */
u32 aclb_history_period(const struct aclb_heat *heat, const struct aclb_history *history,
			u32 window);

/* @horizon intervals to plan for: the past again, or with no @period, the mean of @window. */
void aclb_history_forecast(const struct aclb_heat *heat, const struct aclb_history *history,
			   u32 window, u32 period, u32 *forecast, u32 horizon);

#endif /* ACLB_POLICY_HEAT_H */
