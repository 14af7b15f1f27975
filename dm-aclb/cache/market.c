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

bool aclb_market_is_waived(struct aclb_cache *cache, struct aclb_stream *stream)
{
	struct aclb_price *price = &cache->market.price;

	return aclb_price_is_waived(price, READ_ONCE(price->warming) && aclb_alloc_has_free(cache),
				    aclb_stream_shortfall(stream) > 0);
}

struct aclb_offer aclb_market_offer(const struct aclb_block *block, struct aclb_stream *stream,
				    const struct aclb_advice *advice, unsigned int first,
				    unsigned int end)
{
	return (struct aclb_offer){
		.worth = &stream->worth, .owner = aclb_stream_tag(stream), .advice = advice,
		.block = from_block(block->number), .block_sectors = block->cache->block_sectors,
		.first = first, .end = end, .ms = jiffies64_to_msecs(get_jiffies_64()),
	};
}

enum aclb_keep aclb_market_judge(struct aclb_cache *cache, struct aclb_stream *stream,
				 struct aclb_offer *offer)
{
	offer->context = aclb_admission_context(offer->advice, aclb_params(cache->config));
	offer->waived = aclb_market_is_waived(cache, stream);
	return aclb_worth_judge(&cache->market, offer);
}
