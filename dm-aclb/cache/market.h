/* SPDX-License-Identifier: GPL-2.0-only */
/* Asking policy/worth.c about a stream's I/O.  Nothing here blocks. */
#ifndef ACLB_CACHE_MARKET_H
#define ACLB_CACHE_MARKET_H

#include "cache/block.h"

/* @leads are zeroes, and last as long as the cache. */
void aclb_market_init(struct aclb_cache *cache, struct aclb_leads *leads);

bool aclb_market_is_waived(struct aclb_cache *cache, struct aclb_stream *stream, bool favoured);

/* Sectors [@first, @end) of a locked block, for a request of @stream's. */
struct aclb_piece {
	const struct aclb_block *block;
	struct aclb_stream *stream;
	const struct aclb_advice *advice;
	unsigned int first;
	unsigned int end;
};

/* As aclb_worth_judge() and aclb_worth_hit(). */
enum aclb_keep aclb_market_judge(const struct aclb_piece *piece, enum aclb_kind kind);
bool aclb_market_hit(const struct aclb_piece *piece, bool in_slot);

/* The members that may be given what need not be written. */
static inline unsigned long aclb_market_takers(const struct aclb_cache *cache)
{
	return aclb_takers(&cache->members) & ~READ_ONCE(cache->market.price.spent);
}

#endif /* ACLB_CACHE_MARKET_H */
