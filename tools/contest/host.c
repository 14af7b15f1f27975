// SPDX-License-Identifier: GPL-2.0-only
/* Every request uses every die of its SSD, so they are taken to end in the order of issue. */

#include "dice.h"
#include "host.h"
#include "lib/util/cli.h"
#include "policy/sampling.h"
#include "policy/wear.h"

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

static void replan(struct host *host)
{
	struct aclb_member_state states[MAX_SSDS];

	for (u32 i = 0; i < host->shelf->spec.ssds; i++)
		states[i] = (struct aclb_member_state){
			.params = &host->members[i].params, .load = &host->members[i].load,
			.blocks = slots_of(host), .used_blocks = slots_of(host),
			.wear_bytes = host->members[i].wear_bytes,
			.new_wear_bytes = host->members[i].wear_bytes,
		};
	aclb_evening_update(&host->evening, states, host->shelf->spec.ssds, BLOCK_BYTES);
	aclb_plan_build(&host->plan, &host->params, states, host->shelf->spec.ssds, BLOCK_BYTES);
	aclb_tally_reset(&host->tally, &host->plan, &host->params);
}

struct host *host_create(struct shelf *shelf, u32 index, const struct aclb_params *params,
			 enum knowledge knowledge)
{
	struct host *host = allocate(sizeof(*host));

	host->shelf = shelf;
	host->index = index;
	host->params = *params;
	/* Round-robin looks at no load, and keeps only its turn in the tally. */
	host->knowledge = params->place.placement == ACLB_PLACE_ROUND_ROBIN ? LIVE : knowledge;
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

void host_epoch(struct host *host)
{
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
	return flight.done_ns - flight.issued_ns;
}

u32 host_write(struct host *host, enum aclb_regime regime)
{
	const struct aclb_place_request request = {
		.allowed = host->plan.members, .bytes = BLOCK_BYTES, .random_share = ACLB_MILLI,
		.random = dice_roll(&host->dice), .regime = regime,
	};
	struct aclb_tally *tally = &host->tally, forgotten;
	int ssd;

	if (host->knowledge == STALE_REDRAWN) {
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
