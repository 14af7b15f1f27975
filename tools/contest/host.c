// SPDX-License-Identifier: GPL-2.0-only
/* Every request uses every die of its SSD, so they are taken to end in the order of issue. */

#include "dice.h"
#include "host.h"
#include "lib/util/cli.h"
#include "policy/sampling.h"
#include "policy/wear.h"

/* Other hosts' load is the mean over so long, and takes as long again to arrive. */
#define TELLING_NS	NSEC_PER_SEC

struct flight {
	u64 issued_ns;
	u64 done_ns;
	u32 depth;
	u32 block;
	bool write;
};

static u32 slots_of(const struct host *host)
{
	return SSD_SLOTS / host->shelf->spec.hosts;
}

static bool uses(const struct host *host, u32 ssd)
{
	const struct shelf_spec *spec = &host->shelf->spec;

	return !spec->lopsided || host->index % 2 == 0 || ssd < spec->ssds / 2;
}

static void replan(struct host *host)
{
	struct aclb_member_state states[MAX_SSDS];

	for (u32 i = 0; i < host->shelf->spec.ssds; i++)
		states[i] = (struct aclb_member_state){
			.params = &host->members[i].params, .load = &host->members[i].load,
			.blocks = uses(host, i) ? slots_of(host) : 0, .used_blocks = slots_of(host),
			.wear_bytes = host->members[i].wear_bytes,
			.new_wear_bytes = host->members[i].wear_bytes,
			.foreign = host->members[i].foreign,
		};
	aclb_evening_update(&host->evening, states, host->shelf->spec.ssds, BLOCK_BYTES);
	aclb_plan_build(&host->plan, &host->params, states, host->shelf->spec.ssds, BLOCK_BYTES);
	aclb_tally_reset(host->tallies, &host->plan, &host->params);
	for (u32 cpu = 0; cpu < CPUS; cpu++)
		host->tallies[cpu].others = max(hweight64(host->counting), 1U) - 1;
	host->counting = 0;
}

struct host *host_create(struct shelf *shelf, u32 index, const struct aclb_params *params,
			 enum knowledge knowledge)
{
	struct host *host = allocate(sizeof(*host));

	host->shelf = shelf;
	host->index = index;
	host->params = *params;
	/* Round-robin looks at no load, and keeps only its turn in the tally. */
	if (params->place.placement == ACLB_PLACE_ROUND_ROBIN && knowledge != PER_CPU)
		knowledge = LIVE;
	host->knowledge = knowledge;
	host->told_ns = shelf->now_ns + index * TELLING_NS / shelf->spec.hosts;
	for (u32 cpu = 0; cpu < CPUS; cpu++)
		host->tallies[cpu].shuffle = cpu;
	host->dice = dice_roll(&shelf->dice);
	for (u32 i = 0; i < shelf->spec.ssds; i++) {
		host->members[i].params = (struct aclb_member_params)ACLB_MEMBER_PARAMS_DEFAULT;
		host->members[i].params.endurance_gb = shelf->drives[i].endurance_gb;
	}
	/* Hosts that had started in the same epoch would all break their ties alike. */
	for (u32 epochs = 1 + dice_below(&host->dice, 1000); epochs; epochs--)
		replan(host);
	return host;
}

void host_destroy(struct host *host)
{
	for (u32 i = 0; i < MAX_SSDS; i++)
		free(host->members[i].flights);
	free(host);
}

/* Returns how many are still in flight. */
static u32 land(struct member *member, u64 now_ns)
{
	for (; member->landed < member->issued; member->landed++) {
		const struct flight *flight = &member->flights[member->landed];

		if (flight->done_ns > now_ns)
			return member->issued - member->landed;
		++*(flight->write ? &member->sample.writes : &member->sample.reads);
		member->sample.bytes += BLOCK_BYTES;
		member->sample.timed++;
		member->sample.latency_ns += flight->done_ns - flight->issued_ns;
		member->sample.depth += flight->depth;
	}
	member->landed = 0;
	member->issued = 0;
	return 0;
}

static void tell(struct host *host)
{
	for (u32 i = 0; i < host->shelf->spec.ssds; i++) {
		struct member *member = &host->members[i];
		u64 requests = 0, iops;

		for (u32 other = 0; other < MAX_HOSTS; other++)
			if (other != host->index)
				requests += host->shelf->drives[i].requests[other];
		iops = (requests - member->foreign_requests) * NSEC_PER_SEC / TELLING_NS;
		member->foreign_requests = requests;
		member->foreign = member->next_foreign;
		member->next_foreign = (struct aclb_foreign){ iops * BLOCK_BYTES, iops };
	}
	host->told_ns += TELLING_NS;
}

void host_epoch(struct host *host)
{
	if (host->knowledge == SHARED && host->shelf->now_ns >= host->told_ns)
		tell(host);
	for (u32 i = 0; i < host->shelf->spec.ssds; i++) {
		struct member *member = &host->members[i];

		member->sample.in_flight = land(member, host->shelf->now_ns);
		aclb_sample_member(&member->load, &member->pace, &host->params, &member->params,
				   &member->sample, host_epoch_ns(host), host->plan.parallelism);
		member->sample = (struct aclb_load_sample){};
	}
	replan(host);
}

u64 host_submit(struct host *host, u32 ssd, enum purpose purpose, u32 block)
{
	struct member *member = &host->members[ssd];
	const struct flight flight = {
		.issued_ns = host->shelf->now_ns,
		.done_ns = shelf_submit(host->shelf, ssd, host->index, purpose, block),
		.depth = land(member, host->shelf->now_ns),
		.block = block, .write = is_write(purpose),
	};

	if (member->issued == member->room) {
		member->room = 2 * member->room + 1;
		member->flights = reallocarray(member->flights, member->room, sizeof(flight));
		if (!member->flights)
			die("out of memory");
	}
	member->flights[member->issued++] = flight;
	if (flight.write)
		member->wear_bytes += aclb_wear_bytes(&member->params, BLOCK_BYTES, ACLB_MILLI);
	host->done_ns = flight.done_ns;
	return flight.done_ns - flight.issued_ns;
}

u32 host_write(struct host *host, u32 cpu, enum aclb_regime regime)
{
	const struct aclb_place_request request = {
		.allowed = host->plan.members, .bytes = BLOCK_BYTES, .random_share = ACLB_MILLI,
		.random = dice_roll(&host->dice), .regime = regime,
	};
	struct aclb_tally *tally = host->tallies, forgotten;
	int ssd;

	if (host->knowledge == PER_CPU) {
		tally += cpu;
		if (cpu && !(host->counting & BIT_ULL(cpu)))
			aclb_tally_reset(tally, &host->plan, &host->params);
		host->counting |= BIT_ULL(cpu);
	} else if (host->knowledge == STALE_REDRAWN) {
		aclb_tally_reset(tally, &host->plan, &host->params);
	} else if (host->knowledge == STALE) {
		forgotten = *tally;
		tally = &forgotten;
	}
	ssd = aclb_place_fairly(&host->plan, &host->params, tally, &host->turnover, &request, true);
	if (ssd == ACLB_BYPASS)
		die("a block was refused, though no bound is set");
	aclb_turnover_charge(&host->turnover, ssd, slots_of(host));
	host_submit(host, ssd, USER_WRITE, 0);
	return ssd;
}

static u64 route_cost(struct member *member, u64 now_ns, u32 block)
{
	u32 readers = 0;

	land(member, now_ns);
	for (u32 n = member->landed; n < member->issued; n++)
		readers += !member->flights[n].write && member->flights[n].block == block;
	return aclb_route_cost(&member->pace, readers);
}

u32 host_read(struct host *host, u32 block, u64 copies)
{
	u64 least = U64_MAX;
	u32 best = __ffs64(copies);

	for (u64 rest = is_power_of_2(copies) ? 0 : copies; rest; rest &= rest - 1) {
		u64 cost = route_cost(&host->members[__ffs64(rest)], host->shelf->now_ns, block);

		if (cost < least) {
			least = cost;
			best = __ffs64(rest);
		}
	}
	host_submit(host, best, USER_READ, block);
	return best;
}
