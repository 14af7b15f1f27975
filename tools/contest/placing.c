// SPDX-License-Identifier: GPL-2.0-only
/*
 * Streams of three kinds, one for each regime, bring equal parts of the load.  Half of
 * the requests write a new block, and the others read one that their stream wrote lately.
 * They come at their own times, however slow the SSDs are.  But in a closed loop, each
 * comes when an earlier one ends, and the streams take turns.
 */

#include "config/settings.h"
#include "dice.h"
#include "lib/util/cli.h"
#include "placing.h"

#define DIES		8
#define NR_STREAMS	(ACLB_NR_REGIMES * MAX_HOSTS)
#define RECENT_BLOCKS	256U

#define WINDOW_NS	(100 * NSEC_PER_MSEC)
#define WARM_WINDOWS	20
#define WINDOWS		120
#define QUICK_WINDOWS	10

/* Bursts are of one length, and the gaps between them are random. */
static const struct kind {
	u64 burst_ns;
	u32 busy_one_in;
} kinds[ACLB_NR_REGIMES] = {
	[ACLB_CALM] = { NSEC_PER_SEC, 1 },
	[ACLB_WEAK] = { 400 * NSEC_PER_MSEC, 3 },
	[ACLB_STRONG] = { 160 * NSEC_PER_MSEC, 8 },
};

struct stream {
	const struct kind *kind;
	struct host *host;
	u64 next_ns;
	u64 burst_end_ns;
	struct aclb_stream_sample sample;
	struct aclb_dispersion dispersion;
	u32 written;
	u8 ssd_of[RECENT_BLOCKS];
};

struct game {
	struct shelf *shelf;
	struct host *hosts[MAX_HOSTS];
	struct stream streams[NR_STREAMS];
	double spacing_ns;	/* of one stream's requests, on average */
	u64 dice;

	/* A closed loop. */
	u32 depth;
	u32 turn;
	u64 *done_ns;		/* of each request in flight */
};

static void schedule(struct game *game, struct stream *stream)
{
	const struct kind *kind = stream->kind;

	stream->next_ns += dice_wait_ns(&game->dice, game->spacing_ns / kind->busy_one_in);
	while (stream->next_ns > stream->burst_end_ns) {
		u64 gap_ns = dice_wait_ns(&game->dice,
					  (double)kind->burst_ns * (kind->busy_one_in - 1));

		stream->next_ns += gap_ns;
		stream->burst_end_ns += gap_ns + kind->burst_ns;
	}
}

static void issue(struct game *game, struct stream *stream)
{
	struct aclb_stream_sample *sample = &stream->sample;

	sample->requests++;
	sample->bytes += BLOCK_BYTES;
	if (!stream->written || dice_below(&game->dice, 2)) {
		sample->writes++;
		stream->ssd_of[stream->written++ % RECENT_BLOCKS] =
			host_write(stream->host, (stream - game->streams) % CPUS,
				   aclb_regime_now(&stream->dispersion.verdict, sample->bytes));
	} else {
		u32 block = dice_below(&game->dice, min(stream->written, RECENT_BLOCKS));

		host_read(stream->host, block, BIT_ULL(stream->ssd_of[block]));
	}
}

static void loop_until(struct game *game, u64 end_ns)
{
	for (;;) {
		struct stream *stream = &game->streams[game->turn % NR_STREAMS];
		u64 *first_ns = game->done_ns;

		for (u32 i = 1; i < game->depth; i++)
			if (game->done_ns[i] < *first_ns)
				first_ns = &game->done_ns[i];
		game->shelf->now_ns = clamp(*first_ns, game->shelf->now_ns, end_ns);
		if (*first_ns > end_ns)
			return;
		issue(game, stream);
		*first_ns = stream->host->done_ns;
		game->turn++;
	}
}

static void play_until(struct game *game, u64 end_ns)
{
	for (;;) {
		struct stream *first = game->streams;

		for (u32 i = 1; i < NR_STREAMS; i++)
			if (game->streams[i].next_ns < first->next_ns)
				first = &game->streams[i];
		game->shelf->now_ns = min(first->next_ns, end_ns);
		if (first->next_ns >= end_ns)
			return;
		issue(game, first);
		schedule(game, first);
	}
}

/* A tick is as long as an epoch. */
static void monitor(struct game *game, struct host *host)
{
	for (struct stream *stream = game->streams; stream < game->streams + NR_STREAMS; stream++) {
		if (stream->host != host)
			continue;
		aclb_dispersion_feed(&stream->dispersion, &host->params, &stream->sample,
				     host_epoch_ns(host));
		stream->sample = (struct aclb_stream_sample){};
	}
	host_epoch(host);
}

/* The hosts' epochs are evenly out of step. */
static void play_window(struct game *game)
{
	u32 hosts = game->shelf->spec.hosts;
	u64 step_ns = host_epoch_ns(game->hosts[0]) / hosts;

	for (u32 step = 0; step < WINDOW_NS / step_ns; step++) {
		(game->depth ? loop_until : play_until)(game, game->shelf->now_ns + step_ns);
		monitor(game, game->hosts[step % hosts]);
	}
}

static void start_streams(struct game *game, u32 load_percent)
{
	const struct shelf *shelf = game->shelf;
	double requests_a_ns = 0;

	for (u32 i = 0; i < shelf->spec.ssds; i++)
		requests_a_ns += 2 / (shelf->drives[i].read_ns + shelf->drives[i].write_ns);
	game->spacing_ns = 100.0 * NR_STREAMS / load_percent / requests_a_ns;

	for (u32 i = 0; i < NR_STREAMS; i++) {
		struct stream *stream = &game->streams[i];

		stream->kind = &kinds[i / MAX_HOSTS];
		stream->host = game->hosts[i % shelf->spec.hosts];
		stream->next_ns = shelf->now_ns;
		stream->burst_end_ns = shelf->now_ns;
		aclb_dispersion_init(&stream->dispersion, &stream->host->params);
		schedule(game, stream);
	}
}

void placing_run(const struct placing_case *conditions, const struct placer *placer, u64 seed,
		 bool quick, double *figures)
{
	struct aclb_params params = aclb_default_settings().policy;
	struct game *game = allocate(sizeof(*game));

	params.place.placement = placer->placement;
	if (placer->published)
		params.place.wait_margin = 0;
	if (placer->unevened)
		params.place.w_wear = 0;
	game->dice = seed;
	game->depth = conditions->depth;
	game->done_ns = allocate((game->depth + 1) * sizeof(*game->done_ns));
	game->shelf = shelf_create(&conditions->shelf, DIES, seed);
	for (u32 i = 0; i < conditions->shelf.hosts; i++)
		game->hosts[i] = host_create(game->shelf, i, &params, conditions->knowledge);
	start_streams(game, conditions->load_percent ?: 100);

	for (int window = -WARM_WINDOWS; window < (quick ? QUICK_WINDOWS : WINDOWS); window++) {
		play_window(game);
		if (window >= -1)
			shelf_mark(game->shelf);
	}
	shelf_report(game->shelf, figures);

	for (u32 i = 0; i < conditions->shelf.hosts; i++)
		host_destroy(game->hosts[i]);
	shelf_destroy(game->shelf);
	free(game->done_ns);
	free(game);
}
