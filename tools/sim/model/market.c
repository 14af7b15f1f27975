// SPDX-License-Identifier: GPL-2.0-only
/* Asking policy/worth.c about a volume's I/O.  A stream's tag is its volume's number. */

#include "pool.h"

static struct aclb_worth *worth_of(struct aclb_market *market, u16 owner)
{
	return &container_of(market, struct model, market)->volumes[owner]->stream.worth;
}

void market_init(struct model *model)
{
	model->market = (struct aclb_market){ .leads = &model->leads, .worth_of = worth_of };
}

bool market_is_waived(struct model *model)
{
	monitor_epoch(model);
	return model->spec->lru ||
	       aclb_price_is_waived(&model->market.price,
				    aclb_members_with_room(&model->space.allocator,
							   model->all_members, false), false);
}

static struct aclb_offer offer_of(const struct model *model, const struct io *io, u64 block)
{
	return (struct aclb_offer){
		.worth = &io->volume->stream.worth,
		.owner = io->volume->number,
		.advice = &io->advice,
		.block = block,
		.block_sectors = model->block_sectors,
		.first = block == io->block ? io->first : 0,
		.end = block == io->block ? io->end : model->block_sectors,
		.ms = model->now_ns / NSEC_PER_MSEC,
	};
}

enum aclb_keep market_judge(struct model *model, const struct io *io, u64 block,
			    enum aclb_kind kind, unsigned int paged_sectors)
{
	struct aclb_offer offer = offer_of(model, io, block);

	offer.kind = kind;
	offer.context = aclb_admission_context(&io->advice, model->params);
	offer.paged_sectors = paged_sectors;
	offer.waived = market_is_waived(model);
	return aclb_worth_judge(&model->market, &offer);
}

bool market_hit(struct model *model, const struct io *io, bool in_slot)
{
	const struct aclb_offer offer = offer_of(model, io, io->block);

	return aclb_worth_hit(&model->market, &offer, in_slot);
}
