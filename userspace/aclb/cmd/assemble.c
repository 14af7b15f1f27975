// SPDX-License-Identifier: GPL-2.0-only
/*
 * aclb assemble
 *
 * This finds the devices.  Whether starting them would lose data is the module's
 * to say, and it refuses the table if so.
 *
 * A pool that starts is a new device, and may be another's origin.  So the search
 * then begins again, and why a pool cannot start is told only after the last one.
 */

#include <unistd.h>

#include "aclb/offline/tiers.h"
#include "commands.h"
#include "lib/util/text_list.h"

#define POLL_US	500000

struct request {
	const char *only;	/* a pool's name or UUID */
	const char *origin;
	u64 wait_seconds;
	double deadline;
	size_t members_seen;
	bool unattended;
	bool degraded;
	bool accept_loss;
	bool accept_origin;
	char **paths;
	size_t nr_paths;
	bool started_some;
	struct text_list refused;	/* UUIDs of the pools that could not be activated */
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
		{}
	};
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'p')
			request->only = optarg;
		else if (option == 'o')
			request->origin = optarg;
		else if (option == 'w')
			request->wait_seconds = parse_number(optarg, "--wait", 0, 86400);
		request->unattended |= option == 'u';
		request->degraded |= option == 'd' || option == 'L';
		request->accept_loss |= option == 'L';
		request->accept_origin |= option == 'O';
	}
	request->deadline = now() + (double)request->wait_seconds;
	request->paths = argv + optind;
	request->nr_paths = argc - optind;
	if ((request->origin || request->accept_loss || request->accept_origin) &&
	    !request->only && !request->nr_paths)
		usage_error("that option is for one pool: name its SSDs, or give --pool");
}

/* A pool that has run and no longer does was stopped on purpose. */
static bool is_settled(const struct request *request, const char *name_or_uuid)
{
	return (request->unattended && known_has_run(name_or_uuid)) ||
	       running_exists(name_or_uuid);
}

static bool name_origin(const struct request *request, struct found_pool *pool, char **cause)
{
	const char *path = request->origin;
	struct device device __cleanup(device_close) = { .fd = -1 };

	if (device_open(&device, path, DEVICE_PEEK))
		pool->table.origin = device.number;
	if (!pool->table.origin)
		*cause = text_of("%s cannot be opened as a block device", path);
	else
		*cause = tiers_judge_named(pool, pool->table.origin, request->accept_loss);
	return !*cause;
}

/* Among the devices that were named, and then among all. */
static bool locate_origin(const struct request *request, struct found_pool *pool,
			  const struct scan *named, char **cause)
{
	struct scan all __cleanup(scan_free) = {};
	bool found;

	if (request->origin)
		return name_origin(request, pool, cause);
	found = find_origin(pool, named, cause);
	if (!found && request->nr_paths) {
		free(*cause);
		*cause = NULL;
		scan_devices(&all, NULL, 0);
		found = find_origin(pool, &all, cause);
	}
	if (found)
		*cause = tiers_judge_found(pool, pool->table.origin);
	return !*cause;
}

/*
 * A member that fails is not told, and looks afterwards as if the pool had crashed.
 * So after a crash, the missing members may have gone on without those that are
 * here.  That is only likely if these are no majority.
 */
static bool may_be_left_behind(const struct found_pool *pool)
{
	unsigned int in_service = 0;

	for (unsigned int i = 0; i < pool->newest.nr_members; i++)
		in_service += pool->newest.members[i].role < ACLB_DRAINED;
	return (pool->newest.flags & ACLB_SUPER_IN_USE) && 2 * pool->missing >= in_service &&
	       aclb_super_may_be_dirty(&pool->newest);
}

/* False, and a @cause, if waiting could help. */
static bool is_complete(const struct request *request, struct found_pool *pool,
			const struct scan *scan, bool last_try, char **cause)
{
	const char *stale = request->accept_loss ? NULL :
			    known_stale_cause(&pool->newest, pool->missing);

	if (stale) {
		*cause = text_of("the members found are stale; %s", stale);
		return false;
	}
	if (pool->missing && !(last_try && request->degraded)) {
		*cause = text_of("%u of its %u members %s missing; --degraded may still start it",
				 pool->missing, pool->table.nr_members,
				 pool->missing > 1 ? "are" : "is");
		return false;
	}
	if (pool->missing && request->unattended && may_be_left_behind(pool)) {
		*cause = text_of("after a crash, the missing members may have newer data; %s",
				 "if the others had not failed, run 'aclb assemble --degraded'");
		return false;
	}
	if (!locate_origin(request, pool, scan, cause))
		return false;
	if (pool->origin_in_doubt) {
		*cause = text_of("its origin may be a disk that is missing; --origin names it");
		return false;
	}
	return true;
}

/* The kernel lets any number of dm tables share a device. */
static bool is_free(const char *name, dev_t device)
{
	char *path __autofree = NULL;

	if (!device || !device_is_used(device))
		return true;
	path = device_path(device);
	complain("cannot start %s: %s is in use; see 'lsblk %s'", name, path, path);
	return false;
}

static bool all_are_free(const struct found_pool *pool)
{
	bool all = is_free(pool->newest.name, pool->table.origin);

	for (unsigned int i = 0; i < pool->table.nr_members; i++)
		all = all && is_free(pool->newest.name, pool->table.members[i]);
	return all;
}

static enum outcome activate(const struct request *request, struct found_pool *pool)
{
	const char *name = pool->newest.name;
	struct known_pool earlier;
	struct running running __cleanup(running_close) = {};
	struct table_line line __cleanup(table_line_free) = {};
	char options[40], *path __autofree = NULL;

	if (mapping_device(name)) {
		/* Two assemblies at once, as at boot. */
		if (running_exists(pool->uuid.text))
			return SETTLED;
		complain("cannot start %s: another device has that name", name);
		return REFUSED;
	}

	snprintf(options, sizeof(options), "accept_loss %d accept_origin %d", request->accept_loss,
		 request->accept_origin);
	pool->table.options = options;
	line = pool_table_line(&pool->table);
	if (!all_are_free(pool) || !mapping_create(name, &line))
		return REFUSED;

	/* Such as a lower tier that is being left out.  The two would race at boot. */
	if (request->origin && known_by_origin(&earlier, pool->table.origin) &&
	    strcmp(earlier.uuid, pool->uuid.text) != 0)
		known_forget(earlier.uuid);
	running_open(&running, name);
	known_remember(&running);
	path = device_path(running.mapping.device);
	printf("Started %s: %s, %s, with %s of dirty data.\n", path,
	       running_field(&running, "state").text, running_field(&running, "mode").text,
	       in_bytes(running_number(&running, "dirty_bytes")).text);
	return STARTED;
}

static enum outcome assemble_pool(struct request *request, const struct scan *scan,
				  const struct scanned *first, bool last_try)
{
	struct found_pool *pool __autofree = allocate(sizeof(*pool));
	struct words uuid = uuid_words(first->super.pool_uuid);
	enum outcome outcome = REFUSED;
	char *cause __autofree = NULL;

	if (is_settled(request, uuid.text))
		outcome = SETTLED;
	else if (text_list_has(&request->refused, uuid.text) ||
		 !gather_pool(pool, scan, first, &cause))
		outcome = REFUSED;
	else if (is_complete(request, pool, scan, last_try, &cause))
		outcome = activate(request, pool);
	else if (!last_try)
		outcome = WAITING;

	if (cause && outcome == REFUSED)
		text_list_add(&request->complaints, "cannot start %s: %s", pool->newest.name,
			      cause);
	else if (outcome == REFUSED)
		text_list_add(&request->refused, "%s", uuid.text);
	return outcome;
}

static bool is_wanted(const struct request *request, const struct aclb_super *super)
{
	return !request->only || mapping_is_called(super->name, request->only) ||
	       !strcmp(request->only, uuid_words(super->pool_uuid).text);
}

/* Members that come late tend to come one after another, so each gets the whole wait. */
static bool time_is_up(struct request *request, const struct scan *scan)
{
	size_t members = 0;

	for (size_t i = 0; i < scan->count; i++)
		if (scan->devices[i].member && is_wanted(request, &scan->devices[i].super))
			members++;
	if (request->unattended && members > request->members_seen) {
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

static enum outcome try_all(struct request *request, bool *last_try)
{
	enum outcome worst = NOTHING_FOUND;
	struct scan scan __cleanup(scan_free) = {};

	text_list_clear(&request->complaints);
	if (request->started_some || (request->only && is_settled(request, request->only)))
		worst = SETTLED;
	if (!scan_devices(&scan, request->paths, request->nr_paths))
		exit(EXIT_FAILURE);
	if (request->origin)
		expect_one_pool(request, &scan);
	*last_try = time_is_up(request, &scan);
	for (size_t i = 0; i < scan.count && worst != STARTED; i++) {
		const struct scanned *first = &scan.devices[i];

		if (leads_a_pool(&scan, i) && is_wanted(request, &first->super))
			worst = max(worst, assemble_pool(request, &scan, first, *last_try));
	}
	return worst;
}

static int assemble(int argc, char **argv)
{
	struct request request = {};
	enum outcome outcome;

	parse_arguments(&request, argc, argv);
	for (;;) {
		bool last_try;

		outcome = try_all(&request, &last_try);
		if (outcome == STARTED) {
			request.started_some = true;
			continue;
		}
		if (last_try || (outcome != WAITING && (outcome != NOTHING_FOUND || !request.only)))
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
	return outcome == REFUSED ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command assemble_command = {
	.name = "assemble",
	.arguments = "[OPTION...] [DEV...]",
	.summary = "find pools by identity, and start them",
	.help = "Start the pools whose SSDs are among the DEVs, or on any device. Names and order\n"
		"do not matter, and a pool that is stacked on another starts after it. A pool that\n"
		"would lose data is not started.\n\n"
		"  --pool NAME|UUID   only this one\n"
		"  --wait SECONDS     wait so long for devices that are missing\n"
		"  --degraded         then go on without missing SSDs, if that loses nothing;\n"
		"                     they have to be added afresh if they return\n"
		"  --unattended       as at boot: leave stopped pools stopped, wait afresh after\n"
		"                     each SSD, and start none whose SSDs may be out of date\n"
		"  --origin DEV       the origin, if it cannot be recognised\n"
		"  --accept-loss      start although dirty data is lost; those sectors then\n"
		"                     read as the origin's older data\n"
		"  --accept-origin    start although the origin is not as the pool left it\n\n"
		"Examples:\n"
		"  aclb assemble\n"
		"  aclb assemble --pool fast --wait 30 --degraded\n",
	.run = assemble,
};
