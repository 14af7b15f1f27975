// SPDX-License-Identifier: GPL-2.0-only
/* A lead names its stream by tag, so it is never credited to a later stream in that place. */

#include "cache/market.h"

static struct aclb_worth *worth_of(struct aclb_market *market, u16 owner)
{
	struct aclb_cache *cache = container_of(market, struct aclb_cache, market);
	struct aclb_stream *stream;

	if (ACLB_TAG_INDEX(owner) >= ACLB_NR_STREAMS)
		return NULL;
	stream = aclb_stream_of_tag(&cache->streams, owner);
	return stream ? &stream->worth : NULL;
}

void aclb_market_init(struct aclb_cache *cache, struct aclb_leads *leads)
{
	cache->market.leads = leads;
	cache->market.worth_of = worth_of;
}

bool aclb_market_is_waived(struct aclb_cache *cache, struct aclb_stream *stream, bool favoured)
{
	struct aclb_price *price = &cache->market.price;

	return aclb_price_is_waived(price, READ_ONCE(price->warming) && aclb_alloc_has_free(cache),
				    favoured || aclb_stream_shortfall(stream) > 0);
}

static struct aclb_offer offer_of(const struct aclb_piece *piece)
{
	return (struct aclb_offer){
		.worth = &piece->stream->worth, .owner = aclb_stream_tag(piece->stream),
		.advice = piece->advice, .block = from_block(piece->block->number),
		.block_sectors = piece->block->cache->block_sectors,
		.first = piece->first, .end = piece->end,
		.ms = jiffies64_to_msecs(get_jiffies_64()),
	};
}

enum aclb_keep aclb_market_judge(const struct aclb_piece *piece, enum aclb_kind kind)
{
	struct aclb_cache *cache = piece->block->cache;
	struct aclb_offer offer = offer_of(piece);
	struct aclb_view view;

	offer.kind = kind;
	offer.context = aclb_admission_context(piece->advice, aclb_params(cache->config));
	offer.waived = aclb_market_is_waived(cache, piece->stream,
					     piece->advice->favoured && kind <= ACLB_KIND_READ);
	if (kind == ACLB_KIND_REST) {
		aclb_block_view(piece->block, &view);
		offer.paged_sectors = bitmap_weight(view.valid, cache->block_sectors);
	}
	return aclb_worth_judge(&cache->market, &offer);
}

bool aclb_market_hit(const struct aclb_piece *piece, bool in_slot)
{
	const struct aclb_offer offer = offer_of(piece);

	return aclb_worth_hit(&piece->block->cache->market, &offer, in_slot);
}
