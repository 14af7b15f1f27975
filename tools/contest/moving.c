// SPDX-License-Identifier: GPL-2.0-only
/*
 * One host reads blocks that start evenly dealt over the SSDs, and writes a trickle of
 * new ones.  A move takes effect when it is issued.
 *
 * Five minutes of requests would take too long to play.  So each such interval is played
 * for half a second, and each request in that stands for 600.  Moves take next to none of
 * five minutes, so they take effect at once, and one in 600 does its I/O.
 */

#include "config/settings.h"
#include "dice.h"
#include "host.h"
#include "lib/util/cli.h"
#include "moving.h"
#include "policy/moves.h"
#include "textbook.h"

#define DIES		4
#define LOAD		0.3	/* of what all the SSDs can read */
#define READS_A_WRITE	1000
#define FIVE_MINUTES_MS	300000

#define WARM_INTERVALS	20	/* enough to show a period */
#define INTERVALS	28
#define QUICK_INTERVALS	3

struct game {
	const struct moving_case *conditions;
	const struct mover *mover;
	struct shelf *shelf;
	struct host *host;
	struct demand *demand;
	u64 *copies;		/* of each block: a mask of SSDs */
	u32 stands_for;
	u64 dice;
	u64 reads;
	u64 moves;

	struct aclb_heat heat;
	struct aclb_rebalance_plan plan;
	u32 next_move;
	u64 batch_ns;		/* how long this batch takes */
	u64 next_batch_ns;
	u64 next_epoch_ns;
};

static void locate(void *context, struct aclb_segment *segment)
{
	const struct game *game = context;

	segment->members = game->copies[segment->block];
}

static void drop_copy(void *context, const struct aclb_move *move)
{
	struct game *game = context;

	game->copies[move->block] &= ~BIT_ULL(move->from);
}

static bool make_move(void *context, const struct aclb_move *move)
{
	struct game *game = context;
	u32 source = move->from == ACLB_NO_MEMBER ? __ffs64(game->copies[move->block]) : move->from;

	if (++game->moves % game->stands_for == 0 && !game->mover->foresight) {
		u64 took_ns = host_submit(game->host, source, MOVE_READ, move->block);

		took_ns += host_submit(game->host, move->to, MOVE_WRITE, move->block);
		game->batch_ns = max(game->batch_ns, took_ns);
	}
	game->copies[move->block] |= BIT_ULL(move->to);
	if (move->from != ACLB_NO_MEMBER)
		drop_copy(game, move);
	return true;
}

static const struct aclb_move_ops move_ops = { locate, drop_copy, make_move };

static bool has_moves(const struct game *game)
{
	return game->next_move < game->plan.nr_moves;
}

static void make_batch(struct game *game)
{
	game->batch_ns = 0;
	game->next_move = aclb_moves_batch(&game->plan, game->next_move, &move_ops, game);
	game->next_batch_ns = game->shelf->now_ns + game->batch_ns +
			      aclb_moves_rest_ns(&game->host->params, game->batch_ns, false);
}

static void plan_as_module(struct game *game)
{
	struct aclb_rebalance_plan *plan = &game->plan;
	struct aclb_heat *heat = &game->heat;

	aclb_heat_advance(heat, 1);
	for (u32 i = 0; i < MAX_SSDS; i++)
		plan->service_ns[i] = game->conditions->told ? (u32)game->shelf->drives[i].read_ns :
				      game->host->members[i].pace.service_ns;
	if (aclb_rebalance_wanted(plan, heat, &game->host->params))
		aclb_moves_plan(plan, heat, &game->host->params, &move_ops, game);
}

/* A plan replaces what is left of the last. */
static void replan(struct game *game)
{
	u32 percent = game->mover->textbook_percent;

	if (percent)
		game->plan.nr_moves = textbook_plan(game->shelf, game->copies, game->demand->count,
						    game->conditions->demand.blocks, percent,
						    game->plan.moves);
	else
		plan_as_module(game);
	game->next_move = 0;
	while (has_moves(game) && (game->conditions->five_minutes || game->mover->foresight))
		make_batch(game);
}

static void pass_time(struct game *game, u64 until_ns)
{
	for (;;) {
		u64 batch_ns = has_moves(game) ? max(game->next_batch_ns, game->shelf->now_ns) :
						 U64_MAX;
		u64 next_ns = min(batch_ns, game->next_epoch_ns);

		game->shelf->now_ns = min(next_ns, until_ns);
		if (next_ns > until_ns)
			return;
		if (next_ns == batch_ns) {
			make_batch(game);
		} else {
			host_epoch(game->host);
			game->next_epoch_ns += host_epoch_ns(game->host);
		}
	}
}

static void read_block(struct game *game, u32 block)
{
	u32 shift = game->conditions->sample_shift;
	const struct aclb_heat_sample sample = {
		.block = block, .requests = game->stands_for << shift, .sectors = BLOCK_SECTORS,
		.member = host_read(game->host, block, game->copies[block]),
	};

	if (game->mover->method != ACLB_REBALANCE_OFF && !dice_below(&game->dice, 1U << shift))
		aclb_heat_note(&game->heat, &sample);
	if (++game->reads % READS_A_WRITE == 0)
		host_write(game->host, 0, ACLB_CALM);
}

static void play_interval(struct game *game)
{
	u64 start_ns = game->shelf->now_ns;
	struct demand *demand = game->demand;

	if (!game->mover->foresight)
		replan(game);
	demand_next(demand);
	if (game->mover->foresight)
		replan(game);

	for (u32 n = 0; n < demand->nr_reads; n++) {
		pass_time(game, start_ns + demand->reads[n].at_ns);
		read_block(game, demand->reads[n].block);
	}
	pass_time(game, start_ns + INTERVAL_NS);
}

static void set_up(struct game *game, u64 seed)
{
	const struct moving_case *conditions = game->conditions;
	const struct shelf_spec spec = {
		.ssds = MAX_SSDS, .hosts = 1, .scattered = true,
		.unlike_speeds = conditions->unlike_speeds,
	};
	u32 blocks = conditions->demand.blocks, known = aclb_heat_size(MAX_SSDS * SSD_SLOTS);
	struct aclb_params params = aclb_default_settings().policy;
	double reads_a_ns = 0;

	params.move.rebalance = game->mover->method;
	params.move.rebalance_interval = INTERVAL_NS / NSEC_PER_MSEC;
	if (conditions->five_minutes) {
		params.move.rebalance_interval = FIVE_MINUTES_MS;
		params.move.rebalance_window = 1;
	}
	if (conditions->bare) {
		params.move.rebalance_payback = 0;
		params.move.max_copies = 1;
	}
	game->stands_for = params.move.rebalance_interval * NSEC_PER_MSEC / INTERVAL_NS;
	game->shelf = shelf_create(&spec, DIES, seed);
	game->host = host_create(game->shelf, 0, &params, LIVE);
	game->next_epoch_ns = game->shelf->now_ns + host_epoch_ns(game->host);
	game->dice = ~seed;

	for (u32 i = 0; i < MAX_SSDS; i++)
		reads_a_ns += LOAD / game->shelf->drives[i].read_ns;
	game->demand = demand_create(&conditions->demand, reads_a_ns, seed);
	game->copies = allocate(blocks * sizeof(*game->copies));
	for (u32 block = 0; block < blocks; block++)
		game->copies[block] = BIT_ULL(block % MAX_SSDS);

	aclb_heat_init(&game->heat, allocate(known * sizeof(struct aclb_segment)),
		       MAX_SSDS * SSD_SLOTS);
	game->plan = (struct aclb_rebalance_plan){
		.members = BIT_ULL(MAX_SSDS) - 1, .takers = U64_MAX, .block_sectors = BLOCK_SECTORS,
		.order = allocate(known * sizeof(struct aclb_segment *)),
		.moves = allocate(max(known, blocks) * sizeof(struct aclb_move)),
	};
}

void moving_run(const struct moving_case *conditions, const struct mover *mover, u64 seed,
		bool quick, double *figures)
{
	int warm = quick ? QUICK_INTERVALS : WARM_INTERVALS;
	struct game *game = allocate(sizeof(*game));

	game->conditions = conditions;
	game->mover = mover;
	set_up(game, seed);
	for (int interval = -warm; interval < (quick ? QUICK_INTERVALS : INTERVALS); interval++) {
		play_interval(game);
		if (interval >= -1)
			shelf_mark(game->shelf);
	}
	shelf_report(game->shelf, figures);
	figures[MOVES] = (double)game->moves;

	free(game->plan.moves);
	free(game->plan.order);
	free(game->heat.entries);
	free(game->copies);
	demand_destroy(game->demand);
	host_destroy(game->host);
	shelf_destroy(game->shelf);
	free(game);
}
