// SPDX-License-Identifier: GPL-2.0-only
/*
 * aclb assemble
 *
 * A pool or a volume that starts is a new device, and may be another's origin.  So the
 * search then begins again, and why one cannot start is told only after the last.
 */

#include <unistd.h>

#include "aclb/inplace/in_place.h"
#include "aclb/lifecycle/absent.h"
#include "commands.h"

#define POLL_US	500000

struct request {
	const char *only;	/* a pool's name or UUID */
	struct start_options start;
	u64 wait_seconds;
	double deadline;
	size_t members_seen;
	bool degraded;
	bool only_in_place;
	bool last_try;
	char **paths;
	size_t nr_paths;
	bool started_some;
	struct text_list refused;	/* UUIDs of those that could not be activated */
	struct text_list complaints;	/* of the latest search */
};

/* In rising order of what is left to do. */
enum outcome {
	NOTHING_FOUND,
	SETTLED,
	REFUSED,
	WAITING,
	STARTED,
};

static void parse_arguments(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		{ "pool", required_argument, NULL, 'p' },
		{ "origin", required_argument, NULL, 'o' },
		{ "wait", required_argument, NULL, 'w' },
		{ "degraded", no_argument, NULL, 'd' },
		{ "unattended", no_argument, NULL, 'u' },
		{ "accept-loss", no_argument, NULL, 'L' },
		{ "accept-origin", no_argument, NULL, 'O' },
		{ "in-place", no_argument, NULL, 'i' },
		{}
	};
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'p')
			request->only = optarg;
		else if (option == 'o')
			request->start.origin = optarg;
		else if (option == 'w')
			request->wait_seconds = parse_number(optarg, "--wait", 0, 86400);
		request->start.unattended |= option == 'u';
		request->degraded |= option == 'd' || option == 'L';
		request->start.accept_loss |= option == 'L';
		request->start.accept_origin |= option == 'O';
		request->only_in_place |= option == 'i';
	}
	if (request->only_in_place && (request->only || optind < argc))
		usage_error("--in-place starts no pool, so it takes neither --pool nor a DEV");
	request->deadline = now() + (double)request->wait_seconds;
	request->paths = argv + optind;
	request->nr_paths = argc - optind;
	request->start.partial_scan = request->nr_paths;
	if ((request->start.origin || request->start.accept_loss || request->start.accept_origin) &&
	    !request->only && !request->nr_paths)
		usage_error("that option is for one pool: name its SSDs, or give --pool");
}

/* A pool that has run and no longer does was stopped on purpose. */
static bool is_settled(const struct request *request, const char *name_or_uuid)
{
	return (request->start.unattended && known_has_run(name_or_uuid)) ||
	       running_exists(name_or_uuid);
}

static enum outcome assemble_pool(struct request *request, const struct scan *scan,
				  const struct scanned *first)
{
	struct found_pool *pool __autofree = allocate(sizeof(*pool));
	struct words uuid = uuid_words(first->super.pool_uuid);
	enum start_outcome outcome = START_FAILED;
	char *cause __autofree = NULL;

	if (is_settled(request, uuid.text))
		return SETTLED;
	if (text_list_has(&request->refused, uuid.text))
		return REFUSED;
	if (gather_pool(pool, scan, first, &cause))
		outcome = start_pool(pool, scan, &request->start, &cause);
	if (outcome == START_DONE)
		return STARTED;
	if (outcome == START_LACKING && !request->last_try)
		return WAITING;

	if (cause)
		text_list_add(&request->complaints, "cannot start %s: %s", pool->newest.name,
			      cause);
	else
		text_list_add(&request->refused, "%s", uuid.text);
	return REFUSED;
}

/* A volume whose origin is not here holds up nothing else, so that is no failure. */
static enum outcome judge_comeback(struct request *request, const struct running *pool,
				   const struct sought *volume, const struct comeback *comeback)
{
	const char *name = absent_title(pool, volume);

	if (!comeback->wanted)
		return text_list_has(&request->refused, volume->uuid.text) ? REFUSED : SETTLED;
	if (comeback->outcome == START_DONE)
		return STARTED;
	if (comeback->outcome == START_FAILED) {
		text_list_add(&request->refused, "%s", volume->uuid.text);
		return REFUSED;
	}
	if (!request->last_try)
		return WAITING;
	text_list_add(&request->complaints, "%s stays absent%s: %s; %s", name,
		      volume->dirty ? ", and its dirty data waits" : "", comeback->cause,
		      "'aclb attach' with its --name brings it back");
	return request->start.origin && sought_is_first(volume) ? REFUSED : SETTLED;
}

static enum outcome assemble_volumes(struct request *request, struct running *pool,
				     struct scan *all)
{
	struct sought_list absent __cleanup(sought_list_free) = absent_volumes(pool);
	struct comeback *comebacks __autofree = allocate(absent.count * sizeof(*comebacks));
	enum outcome worst = NOTHING_FOUND, outcome;

	for (size_t i = 0; i < absent.count; i++) {
		const char *uuid = absent.volumes[i].uuid.text;

		comebacks[i].wanted = !text_list_has(&request->refused, uuid) &&
				      !(request->start.unattended && known_volume_has_run(uuid));
	}
	if (absent.count)
		absent_start(pool, &absent, comebacks, all, &request->start);
	for (size_t i = 0; i < absent.count; i++) {
		outcome = judge_comeback(request, pool, &absent.volumes[i], &comebacks[i]);
		worst = max(worst, outcome);
		free(comebacks[i].cause);
	}
	return worst;
}

static bool is_wanted(const struct request *request, const struct aclb_super *super)
{
	return !request->only || pool_is_called(super, request->only);
}

static bool is_wanted_running(const struct request *request, const struct scan *scan,
			      const struct running *pool)
{
	struct field uuid = running_field(pool, "uuid");

	if (request->nr_paths && !scan_member_of(scan, uuid.text))
		return false;
	return !request->only || !strcmp(request->only, uuid.text) ||
	       mapping_device(request->only) == pool->mapping.device;
}

/* Members that come late tend to come one after another, so each gets the whole wait. */
static bool time_is_up(struct request *request, const struct scan *scan)
{
	size_t members = 0;

	for (size_t i = 0; i < scan->count; i++)
		if (scan->devices[i].member && is_wanted(request, &scan->devices[i].super))
			members++;
	if (request->start.unattended && members > request->members_seen) {
		request->members_seen = members;
		request->deadline = now() + (double)request->wait_seconds;
	}
	return now() >= request->deadline;
}

/* The SSDs of two tiers must not both be given the disk. */
static void expect_one_pool(const struct request *request, const struct scan *scan)
{
	unsigned int pools = 0;

	for (size_t i = 0; i < scan->count; i++)
		pools += leads_a_pool(scan, i) && is_wanted(request, &scan->devices[i].super);
	if (pools > 1)
		die("--origin is for one pool, not %u; give --pool its name or UUID", pools);
}

static enum outcome try_all(struct request *request)
{
	struct text_list names __cleanup(text_list_clear) = {};
	struct scan scan __cleanup(scan_free) = {}, all __cleanup(scan_free) = {};
	enum outcome worst = NOTHING_FOUND, outcome;

	text_list_clear(&request->complaints);
	if (request->started_some || (request->only && is_settled(request, request->only)))
		worst = SETTLED;
	if (!scan_devices(&scan, request->paths, request->nr_paths))
		exit(EXIT_FAILURE);
	if (request->start.origin)
		expect_one_pool(request, &scan);
	request->last_try = time_is_up(request, &scan);
	request->start.degraded = request->degraded && request->last_try;
	for (size_t i = 0; i < scan.count && worst != STARTED; i++) {
		if (!leads_a_pool(&scan, i) || !is_wanted(request, &scan.devices[i].super))
			continue;
		outcome = assemble_pool(request, &scan, &scan.devices[i]);
		worst = max(worst, outcome);
	}

	names = running_names();
	for (size_t i = 0; i < names.count; i++) {
		struct running pool __cleanup(running_close) = {};

		if (!running_find(&pool, names.texts[i]) || pool.mapping.suspended ||
		    !is_wanted_running(request, &scan, &pool))
			continue;
		outcome = assemble_volumes(request, &pool, request->nr_paths ? &all : &scan);
		worst = max(worst, outcome);
	}
	return worst;
}

static size_t count_devices(void)
{
	struct device_list all __cleanup(device_list_free) = devices_present();

	return all.count;
}

static int assemble(int argc, char **argv)
{
	struct request request = {};
	bool restore = true, restored = true;
	enum outcome outcome;

	parse_arguments(&request, argc, argv);
	if (request.only_in_place)
		return in_place_restore(request.start.unattended) ? EXIT_SUCCESS : EXIT_FAILURE;
	for (;;) {
		size_t devices = count_devices();

		outcome = try_all(&request);
		request.started_some |= outcome == STARTED;
		/* Once the pools are up, and without waiting for anything that is late. */
		if (restore && outcome != STARTED)
			restored = in_place_restore(request.start.unattended);
		restore = outcome == STARTED;
		/* systemd does not run us again for a device that comes while we are running. */
		if (outcome == STARTED || count_devices() > devices)
			continue;
		if (request.last_try ||
		    (outcome != WAITING && (outcome != NOTHING_FOUND || !request.only)))
			break;
		usleep(POLL_US);
	}

	for (size_t i = 0; i < request.complaints.count; i++)
		complain("%s", request.complaints.texts[i]);
	text_list_clear(&request.complaints);
	text_list_clear(&request.refused);
	if (outcome == NOTHING_FOUND && request.only)
		die("no member of the pool '%s' was found", request.only);
	if (outcome == NOTHING_FOUND && request.nr_paths)
		die("none of those devices is a member of a pool");
	if (outcome == NOTHING_FOUND)
		puts("No pool is waiting to be started.");
	return outcome == REFUSED || !restored ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command assemble_command = {
	.name = "assemble",
	.arguments = "[OPTION...] [DEV...]",
	.summary = "find pools and their volumes by identity, and start them",
	.help = "Start the pools whose SSDs are among the DEVs, or on any device, and the\n"
		"volumes that running pools lack. Names and order do not matter, and a pool that\n"
		"is stacked on another starts after it. A pool that would lose data is not\n"
		"started. A volume whose origin is missing, unreadable or hung stays absent,\n"
		"which is no failure. Devices that were attached in place, and have been\n"
		"bypassed, are attached again.\n\n"
		"  --in-place         do only that; with --unattended, only for logical volumes\n"
		"  --pool NAME|UUID   only this one\n"
		"  --wait SECONDS     wait so long for devices that are missing\n"
		"  --degraded         then go on without missing SSDs, if that loses nothing;\n"
		"                     they have to be added afresh if they return\n"
		"  --unattended       as at boot: leave what was stopped alone, wait afresh after\n"
		"                     each SSD, and start none whose SSDs may be out of date,\n"
		"                     unless the pool's witness shows that they are not\n"
		"  --origin DEV       the origin that 'aclb create' was given, if it cannot be\n"
		"                     recognised; for other volumes, see 'aclb attach'\n"
		"  --accept-loss      start although dirty data is lost; those sectors then\n"
		"                     read as the origin's older data\n"
		"  --accept-origin    start although that origin is not as the pool left it\n\n"
		"Examples:\n"
		"  aclb assemble\n"
		"  aclb assemble --pool fast --wait 30 --degraded\n",
	.run = assemble,
};
