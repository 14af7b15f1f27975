// SPDX-License-Identifier: GPL-2.0-only
/* The blocks of scans that wait in RAM.  They are few, so a search goes through them all. */

#include "pool.h"

struct readahead *readahead_find(struct model *model, u64 block)
{
	for (u32 i = 0; i < model->nr_readaheads; i++)
		if (model->readaheads[i].block == block)
			return &model->readaheads[i];
	return NULL;
}

struct readahead *readahead_add(struct model *model, const struct io *io, u64 block)
{
	struct readahead *ahead = &model->readaheads[model->nr_readaheads];

	if (!io->advice.read_ahead || model->spec->lru ||
	    model->nr_readaheads == ACLB_READAHEAD_SECTORS >> model->block_shift)
		return NULL;
	model->nr_readaheads++;
	*ahead = (struct readahead){ .block = block, .owner = io->stream->index };
	model->totals->classes[io->advice.class].bypassed_blocks++;
	if (block != io->block)
		aclb_extents_pass_block(&model->extents);
	return ahead;
}

void readahead_drop(struct model *model, struct readahead *ahead)
{
	if (ahead)
		*ahead = model->readaheads[--model->nr_readaheads];
}

void readahead_expire(struct model *model)
{
	u64 stay_ns = (u64)ACLB_READAHEAD_MS * NSEC_PER_MSEC;

	for (u32 i = model->nr_readaheads; i--;)
		if (model->readaheads[i].ready_ns + stay_ns <= model->now_ns)
			readahead_drop(model, &model->readaheads[i]);
}

void readahead_serve(struct model *model, struct io *io, struct readahead *ahead)
{
	if (ahead->guess)
		aclb_prefetch_used(&model->streams[ahead->owner].prefetch, ahead->guess);
	ahead->guess = 0;
	io->waited |= ahead->ready_ns > model->now_ns;
	io->done_ns = max(io->done_ns, ahead->ready_ns);
	if (io->end == model->block_sectors)
		readahead_drop(model, ahead);
}
