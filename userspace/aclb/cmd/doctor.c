// SPDX-License-Identifier: GPL-2.0-only
/* aclb doctor.  This watches and prints; the judging is in doctor/. */

#include <locale.h>
#include <unistd.h>

#include "aclb/doctor/assessment.h"
#include "aclb/doctor/findings.h"
#include "aclb/view/benefit.h"
#include "aclb/view/columns.h"
#include "aclb/view/diagnosis.h"
#include "aclb/view/hazards.h"
#include "aclb/view/status_json.h"
#include "commands.h"

#define DEFAULT_SECONDS	30
#define MAX_SECONDS	86400

static const struct {
	const char *verdict;
	const char *reason;
	const char *words;
	const char *remedy;
} helps[NR_HELPS] = {
	[HELP_MUCH] = { "helps", NULL, "the cache helps", NULL },
	[HELP_LITTLE] = { "helps_little", NULL, "the cache helps a little", NULL },
	[HELP_NONE] = { "no_help", NULL, "the cache does not help this load", NULL },
	[HELP_SLOWS] = {
		"slows", NULL, "reads are slower than on the disks",
		"See in 'aclb top' whether an SSD is slow, or the CPUs are busy.",
	},
	[HELP_INTERRUPTED] = {
		"unknown", "interrupted", "cannot tell, since it was suspended or restarted",
		"Ask again while it runs.",
	},
	[HELP_QUIET] = {
		"unknown", "quiet", "too little I/O to tell whether the cache helps",
		"Ask again under the load that matters to you, or give more --seconds.",
	},
	[HELP_UNCOUNTED] = {
		"unknown", "uncounted", "cannot tell, since the kernel does not count a disk's I/O",
		"If its driver can, writing 1 to its queue/iostats in sysfs turns that on.",
	},
	[HELP_FILLING] = {
		"unknown", "filling", "too early to tell whether the cache helps", NULL,
	},
};

struct opinion {
	struct checkup checkup;
	struct assessment assessment;
	struct findings findings;
};

static void opinion_free(struct opinion *opinion)
{
	findings_free(&opinion->findings);
	free(opinion->checkup.curves);
}

/* False if the pool has gone. */
static bool complete_checkup(struct checkup *checkup)
{
	const struct pool_snapshot *pool = checkup->interval.pool;
	struct running running __cleanup(running_close) = {};

	if (!running_find(&running, pool->name))
		return false;
	checkup->write_budget_mib = running_setting_number(&running, "write_budget_mib");
	if (!running_setting_number(&running, "sleep_minutes"))
		checkup->dirty_low = running_setting_number(&running, "dirty_low");
	checkup->curves = allocate(pool->nr_streams * sizeof(*checkup->curves));
	for (unsigned int i = 0; i < pool->nr_streams; i++) {
		char *text __autofree = read_value("%s/streams/%s/miss_curve", running.folder.text,
						   pool->streams[i].name);

		miss_curve_parse(&checkup->curves[i], text);
	}
	return true;
}

static struct opinion opinion_of(const struct interval *interval)
{
	struct opinion opinion = { .checkup.interval = *interval };

	if (complete_checkup(&opinion.checkup))
		opinion.assessment = assess(interval);
	else
		opinion.assessment.help = HELP_INTERRUPTED;
	if (opinion.assessment.help != HELP_INTERRUPTED)
		opinion.findings = find_limits(&opinion.checkup);
	return opinion;
}

static bool knows_spared(const struct assessment *assessment)
{
	return assessment->help != HELP_UNCOUNTED && assessment->help != HELP_QUIET;
}

static void print_flow(const char *label, const struct assessment *assessment,
		       const struct flow *flow, double spared)
{
	printf("  %-7s %s", label, flow->requests ? in_count(flow->requests).text : "none");
	if (flow->requests)
		printf(", taking %s each", in_time(mean_seconds(flow)).text);
	if (flow->requests && knows_spared(assessment))
		printf("; %s did not wait for a disk", in_percent(spared, 1).text);
	putchar('\n');
}

static void print_measurements(const struct opinion *opinion)
{
	const struct assessment *assessment = &opinion->assessment;
	const struct benefit benefit = benefit_over(&opinion->checkup.interval);
	const struct load *load = &assessment->load;
	double requests = load->origin_reads.requests + load->origin_writes.requests;

	printf("  Watched %s\n", in_seconds((u64)opinion->checkup.interval.seconds).text);
	print_flow("Reads", assessment, &load->reads, assessment->reads_spared);
	print_flow("Writes", assessment, &load->writes, assessment->writes_spared);
	if (requests)
		printf("  Disks   %s request%s, taking %s each; the busiest was %s busy\n",
		       in_count(requests).text, requests > 1 ? "s" : "",
		       in_time(benefit.origin_latency).text,
		       in_percent(benefit.origin_load, 1).text);
	else if (benefit.origin_load >= 0)
		puts("  Disks   no requests");
}

static void print_opinion(const struct opinion *opinion)
{
	const struct pool_snapshot *pool = opinion->checkup.interval.pool;
	const struct hazards hazards = hazards_of_pool(pool);
	struct problems problems __cleanup(problems_free) = diagnose(pool);
	enum help help = opinion->assessment.help;

	printf("%s: %s\n", fitted(pool->name, 20).text, helps[help].words);
	if (help != HELP_INTERRUPTED)
		print_measurements(opinion);
	if (helps[help].remedy)
		printf("\n%s\n", helps[help].remedy);
	else if (!opinion->findings.words.count)
		puts("\nThese figures suggest no change.");
	if (opinion->findings.words.count)
		puts("\nWhat holds it back:");
	problems_print(&opinion->findings.words, stdout);
	hazards_describe(&hazards, pool->name, &problems);
	if (problems.count)
		puts("\nWhat needs attention:");
	problems_print(&problems, stdout);
}

static void put_flow(json_object *object, const struct flow *flow)
{
	put_decimal(object, "requests", flow->requests, true);
	put_decimal(object, "bytes", flow->bytes, true);
	put_decimal(object, "mean_seconds", mean_seconds(flow), flow->requests);
}

static void put_measurements(json_object *object, const struct opinion *opinion)
{
	const struct assessment *assessment = &opinion->assessment;
	const struct load *load = &assessment->load;
	double busy = benefit_over(&opinion->checkup.interval).origin_load;

	put_flow(put_object(object, "reads"), &load->reads);
	put_flow(put_object(object, "writes"), &load->writes);
	put_flow(put_object(object, "origin_reads"), &load->origin_reads);
	put_flow(put_object(object, "origin_writes"), &load->origin_writes);
	put_decimal(object, "reads_spared_share", assessment->reads_spared,
		    load->reads.requests && knows_spared(assessment));
	put_decimal(object, "writes_spared_share", assessment->writes_spared,
		    load->writes.requests && knows_spared(assessment));
	put_decimal(object, "origin_busy_share", busy, busy >= 0);
}

static void put_finding(json_object *object, const struct problem *words,
			const struct evidence *evidence)
{
	json_object *measured;

	put_text(object, "id", evidence->id);
	put_text(object, "subject", evidence->subject);
	put_text(object, "what", words->what);
	put_text(object, "advice", words->advice);
	measured = put_object(object, "measured");
	for (size_t i = 0; i < MAX_MEASURES && evidence->measures[i].key; i++)
		put_decimal(measured, evidence->measures[i].key, evidence->measures[i].value, true);
}

static void put_opinion(json_object *object, const struct opinion *opinion)
{
	const struct interval *interval = &opinion->checkup.interval;
	const struct findings *findings = &opinion->findings;
	enum help help = opinion->assessment.help;
	json_object *array;

	put_text(object, "name", interval->pool->name);
	put_text(object, "verdict", helps[help].verdict);
	put_text(object, "reason", helps[help].reason);
	put_decimal(object, "seconds", interval->seconds, true);
	if (help == HELP_INTERRUPTED)
		put(object, "measured", NULL);
	else
		put_measurements(put_object(object, "measured"), opinion);
	array = put_array(object, "findings");
	for (unsigned int i = 0; i < findings->words.count; i++)
		put_finding(append_object(array), &findings->words.list[i], &findings->evidence[i]);
	put_problems(put_array(object, "problems"), interval->pool);
}

static void report(const struct snapshot *before, const struct snapshot *after, bool json)
{
	json_object *root = json ? made(json_object_new_object()) : NULL;
	json_object *pools = json ? put_array(root, "pools") : NULL;

	for (unsigned int i = 0; i < after->nr_pools; i++) {
		const struct interval interval = interval_of(before, after, i);
		struct opinion opinion __cleanup(opinion_free) = opinion_of(&interval);

		if (i && !json)
			putchar('\n');
		if (json)
			put_opinion(append_object(pools), &opinion);
		else
			print_opinion(&opinion);
	}
	if (json)
		print_json(root);
}

static int doctor(int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "seconds", required_argument, NULL, 's' },
		{}
	};
	struct snapshot before __cleanup(snapshot_free) = {}, after __cleanup(snapshot_free) = {};
	struct subject subject __cleanup(subject_free) = {};
	u64 seconds = DEFAULT_SECONDS;
	bool json = false;
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 's')
			seconds = parse_number(optarg, "--seconds", 1, MAX_SECONDS);
		json |= option == 'j';
	}
	expect_arguments(argc, 0, 1);
	setlocale(LC_CTYPE, "");
	if (optind < argc)
		subject = subject_called(argv[optind]);

	snapshot_take(&before, subject.pool);
	if (!before.nr_pools)
		die("no pool is running; 'aclb assemble' starts one, and 'aclb create' makes one");
	if (isatty(STDERR_FILENO))
		fprintf(stderr, "Watching for %s...\n", in_seconds(seconds).text);
	sleep_until(before.taken + (double)seconds);
	snapshot_take(&after, subject.pool);
	if (!after.nr_pools)
		die("%s has stopped meanwhile", subject.pool ?: "every pool");
	snapshot_inspect(&after);

	report(&before, &after, json);
	for_each_pool(pool, &after)
		if (!pool_is_healthy(pool))
			return EXIT_UNHEALTHY;
	return EXIT_SUCCESS;
}

const struct command doctor_command = {
	.name = "doctor",
	.arguments = "[POOL] [--seconds N] [--json]",
	.summary = "say whether the cache helps, what holds it back, and what to change",
	.help = "Watch one pool or all, and judge by the I/O of that time alone. So run it under\n"
		"the load that matters to you. It changes nothing, and says so if it has seen too\n"
		"little. The exit status is 3 if a pool is degraded or failed.\n\n"
		"  --seconds N   how long to watch: 1 to 86400; by default 30\n"
		"  --json        print the verdict, the findings and their figures, for scripts\n\n"
		"Examples:\n"
		"  aclb doctor\n"
		"  aclb doctor fast --seconds 3600\n",
	.run = doctor,
};
