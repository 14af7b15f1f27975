// SPDX-License-Identifier: GPL-2.0-only
/*
 * Telling a pool what other pools ask of its SSDs.  An interval's end sends the
 * question, and a later glance finds the answer.  What is handed in is withdrawn when
 * there is no good answer, and expires by itself if the daemon dies.
 */

#include <math.h>

#include "lib/device/ssd_identity.h"
#include "peers_load.h"
#include "steer.h"

/* Just under a second, so that no interval of that length is skipped. */
#define ASK_EVERY_SECONDS	0.9
#define TIMEOUT_SECONDS		5
#define MAX_LIFETIME_SECONDS	3600	/* the module's limit */

/* A load is logged when it has doubled or halved, and moved by this many requests a second. */
#define NOTABLE_REQUESTS	50
#define QUIET_SECONDS		60	/* after that */

struct share {
	dev_t device;
	char *ssd;		/* NULL if it has no identity */
	bool handed_in;
	double logged_requests;
	double quiet_until;
};

struct sharing {
	struct question *question;
	double ask_at;
	struct peers peers;
	char *state;		/* as last logged */
	struct share shares[ACLB_MAX_MEMBERS];
};

/* Takes over @state. */
static void enter_state(struct sharing *sharing, const struct steered *pool, char *state)
{
	if (!sharing->state || strcmp(sharing->state, state) != 0)
		steer_log(pool, "%s", state);
	free(sharing->state);
	sharing->state = state;
}

/* Until the next answer, with an interval to spare. */
static double lifetime(const struct steered *pool)
{
	return fmin(ceil(ASK_EVERY_SECONDS + TIMEOUT_SECONDS + 3 * pool->conf->interval),
		    MAX_LIFETIME_SECONDS);
}

static bool is_news(const struct share *share, double requests)
{
	double low = fmin(requests, share->logged_requests);
	double high = fmax(requests, share->logged_requests);

	return high > 2 * low && high - low >= NOTABLE_REQUESTS && now() >= share->quiet_until;
}

static void hand_in(struct share *share, struct steered *pool, struct load load, const char *reason)
{
	double requests = fmin(round(load.requests), U32_MAX);
	double bytes = fmin(round(load.bytes), (double)BIT_ULL(63));
	bool any = requests > 0 || bytes > 0, news = is_news(share, requests);
	char *message __autofree = NULL;

	if (!any && !share->handed_in)
		return;
	message = text_of("foreign %.0f %.0f %.0f", requests, bytes, any ? lifetime(pool) : 0);
	steer_member(pool, share->device, message, news ? reason : NULL);
	share->handed_in = any;
	if (news)
		share->quiet_until = now() + QUIET_SECONDS;
	if (news || !any)
		share->logged_requests = requests;
}

static void withdraw(struct sharing *sharing, struct steered *pool)
{
	for (size_t i = 0; i < ARRAY_SIZE(sharing->shares); i++)
		hand_in(&sharing->shares[i], pool, (struct load){}, NULL);
}

static char *state_of(const struct peers *peers)
{
	if (!peers->nr_pools)
		return text_of("using its own view: Prometheus knows no other pool on its SSDs");
	if (!peers->nr_fresh)
		return text_of("using its own view: the other pools' figures are not fresh");
	return text_of("counting the load of other pools: %u of %u have fresh figures",
		       peers->nr_fresh, peers->nr_pools);
}

static void use_answer(struct sharing *sharing, struct steered *pool, const struct answer *answer)
{
	if (answer->failure) {
		enter_state(sharing, pool,
			    text_of("using its own view: Prometheus: %s", answer->failure));
		withdraw(sharing, pool);
		return;
	}
	peers_update(&sharing->peers, answer->samples, now());
	enter_state(sharing, pool, state_of(&sharing->peers));
	for (unsigned int i = 0; i < pool->running.table.nr_members; i++) {
		struct share *share = &sharing->shares[i];
		struct load load = {};

		if (share->ssd)
			load = peers_load(&sharing->peers, share->ssd);
		hand_in(share, pool, load, "the load of other pools on that SSD");
	}
}

/* Each time, since the operator may name an SSD while the pool runs. */
static void ask(struct sharing *sharing, struct steered *pool)
{
	const struct pool_table *table = &pool->running.table;
	const char *ssds[ACLB_MAX_MEMBERS];
	size_t count = 0;
	char *query __autofree = NULL;

	for (unsigned int i = 0; i < table->nr_members; i++) {
		struct share *share = &sharing->shares[i];

		free(share->ssd);
		share->device = table->members[i];
		share->ssd = share->device ? ssd_identity(share->device) : NULL;
		if (share->ssd)
			ssds[count++] = share->ssd;
	}
	sharing->ask_at = now() + ASK_EVERY_SECONDS;
	if (!count) {
		enter_state(sharing, pool,
			    text_of("using its own view: no SSD has an identity; set ACLB_SSD"));
		withdraw(sharing, pool);
		return;
	}
	query = peers_query(pool->uuid.text, ssds, count);
	sharing->question = prometheus_ask(pool->conf->prometheus, query, TIMEOUT_SECONDS);
}

static void *begin(struct steered *pool)
{
	(void)pool;
	return allocate(sizeof(struct sharing));
}

static void glance(void *state, struct steered *pool)
{
	struct sharing *sharing = state;
	const struct answer *answer = sharing->question ? prometheus_answer(sharing->question) :
							  NULL;

	if (!answer)
		return;
	use_answer(sharing, pool, answer);
	prometheus_forget(sharing->question);
	sharing->question = NULL;
}

static void act(void *state, struct steered *pool)
{
	struct sharing *sharing = state;

	if (pool->conf->prometheus && !sharing->question && now() >= sharing->ask_at)
		ask(sharing, pool);
}

static void end(void *state, struct steered *pool, bool there)
{
	struct sharing *sharing = state;

	if (there)
		withdraw(sharing, pool);
	prometheus_forget(sharing->question);
	peers_free(&sharing->peers);
	for (size_t i = 0; i < ARRAY_SIZE(sharing->shares); i++)
		free(sharing->shares[i].ssd);
	free(sharing->state);
	free(sharing);
}

const struct duty peers_duty = { .begin = begin, .glance = glance, .act = act, .end = end };
