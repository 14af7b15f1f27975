// SPDX-License-Identifier: GPL-2.0-only
/* aclb-tune: the daemon that "aclb tune" starts.  This is its clock, and its signals. */

#include <errno.h>
#include <math.h>
#include <signal.h>

#include "conf_parse.h"
#include "conf_values.h"
#include "locks.h"
#include "pools.h"
#include "undo_process.h"

#define GLANCES		8	/* in an interval */

struct arguments {
	const char *path;
	bool path_given;
	double interval;	/* 0 for the file's */
	bool dry_run;
	bool check;
	bool undo;
};

static struct arguments parse_arguments(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "interval", required_argument, NULL, 'i' },
		{ "dry-run", no_argument, NULL, 'n' },
		{ "check", no_argument, NULL, 'k' },
		{ "undo", no_argument, NULL, 'u' },
		{},
	};
	struct arguments arguments = { .path = DEFAULT_CONF };
	struct aclb_refusal refusal;
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'c')
			arguments.path = optarg;
		if (option == 'i' && !parse_interval(optarg, &arguments.interval, &refusal))
			usage_error("--interval %s", refusal.text);
		arguments.path_given |= option == 'c';
		arguments.dry_run |= option == 'n';
		arguments.check |= option == 'k';
		arguments.undo |= option == 'u';
	}
	if (arguments.check && arguments.undo)
		usage_error("--check and --undo cannot go together");
	expect_arguments(argc, 0, 0);
	return arguments;
}

static struct conf *read_settings(const struct arguments *arguments)
{
	struct conf *conf = conf_read(arguments->path, arguments->path_given);

	if (conf && arguments->interval > 0)
		conf->interval = arguments->interval;
	return conf;
}

/* Returns one of @signals, or 0 at @deadline. */
static int await_signal(double deadline, const sigset_t *signals)
{
	for (;;) {
		double left = fmax(deadline - now(), 0);
		struct timespec timeout = { (time_t)left, (long)(fmod(left, 1) * NSEC_PER_SEC) };
		int number = sigtimedwait(signals, NULL, &timeout);

		if (number > 0 || errno != EINTR)
			return max(number, 0);
	}
}

static bool is_running(const struct pools *pools, const char *name)
{
	for (unsigned int i = 0; i < pools->last.nr_pools; i++)
		if (!strcmp(pools->last.pools[i].name, name))
			return true;
	return false;
}

/* A pool may start later, so a misspelt name cannot be refused.  It can be pointed out. */
static void begin_steering(struct pools *pools)
{
	const struct conf *conf = pools->conf;

	pools_act(pools);
	for (size_t i = 0; i < conf->nr_pools; i++)
		if (!is_running(pools, conf->pools[i].name))
			printf("pool '%s' has a section, but is not running\n",
			       conf->pools[i].name);
	for (size_t i = 0; i < conf->nr_tenants; i++)
		if (conf->tenants[i].pool && !is_running(pools, conf->tenants[i].pool))
			printf("tenant '%s' waits for pool '%s', which is not running\n",
			       conf->tenants[i].name, conf->tenants[i].pool);
}

static struct conf *reload(struct pools *pools, struct conf *old, const struct arguments *arguments)
{
	struct conf *conf = read_settings(arguments);

	if (!conf) {
		complain("keeping the settings from before");
		return old;
	}
	pools_release(pools);
	conf_free(old);
	pools->conf = conf;
	puts("reloaded");
	begin_steering(pools);
	return conf;
}

static struct conf *serve(struct conf *conf, const struct arguments *arguments,
			  const sigset_t *signals)
{
	struct pools pools = { .conf = conf, .dry_run = arguments->dry_run };
	unsigned int glances = 0;
	int number;

	begin_steering(&pools);
	do {
		number = await_signal(pools.last.taken + conf->interval * (glances + 1) / GLANCES,
				      signals);
		if (number == SIGHUP) {
			conf = reload(&pools, conf, arguments);
			glances = 0;
		} else if (!number) {
			pools_glance(&pools);
			glances = (glances + 1) % GLANCES;
			if (!glances)
				pools_act(&pools);
		}
	} while (!number || number == SIGHUP);
	pools_release(&pools);
	return conf;
}

/* Only the pins matter here, so a file that is refused must not stand in the way. */
static void undo(const void *context)
{
	const struct arguments *arguments = context;
	struct conf *conf;

	/* A daemon undoes these itself, as it begins to steer each pool. */
	if (!arguments->dry_run && !lock_for_turn())
		return;
	conf = read_settings(arguments) ?: conf_parse("", "", 0);
	pools_undo(&(struct pools){ .conf = conf, .dry_run = arguments->dry_run });
	conf_free(conf);
}

int main(int argc, char **argv)
{
	struct arguments arguments;
	struct conf *conf;
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	setlinebuf(stdout);

	current_command = &tune_command;
	arguments = parse_arguments(argc, argv);
	if (arguments.undo) {
		undo(&arguments);
		return EXIT_SUCCESS;
	}
	conf = read_settings(&arguments);
	if (!conf)
		return EXIT_FAILURE;
	if (arguments.check) {
		conf_print(conf, stdout);
	} else if (arguments.dry_run) {
		conf = serve(conf, &arguments, &signals);
	} else {
		int lock = lock_for_daemon();
		pid_t undo_pid = undo_process_start(undo, &arguments, lock);

		conf = serve(conf, &arguments, &signals);
		undo_process_stop(undo_pid);
	}
	conf_free(conf);
	return EXIT_SUCCESS;
}
