/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What write.c leaves to write_targets.c: where a write goes, and what that changes in the
 * index.  All of this needs the block's lock, with the write's range lock granted.
 */
#ifndef ACLB_IO_WRITE_H
#define ACLB_IO_WRITE_H

#include "io/io.h"

/* What its @request says about where it should go.  This one needs no lock. */
void aclb_write_judge(struct aclb_io *io, const struct aclb_request *request);

/* Returns false if it has to wait, in which case io->waiter.work will be queued. */
bool aclb_write_choose_targets(struct aclb_io *io, struct aclb_block *block);

/* Of the targets, those on the members in @written have the data. */
void aclb_write_update_copies(struct aclb_io *io, struct aclb_block *block, unsigned long written,
			      blk_status_t origin_status);

void aclb_write_drop_targets(struct aclb_io *io, struct aclb_block *block);

static inline unsigned long aclb_write_members(const struct aclb_io *io)
{
	return aclb_slots_members(io->slots, io->write.nr_slots);
}

static inline bool aclb_write_is_paged(const struct aclb_io *io)
{
	return io->write.append.nr_copies;
}

/*
 * Whether it is sent to @member with FUA.  A clean copy is not trusted after a crash, and a
 * commit's one flush is better than one for each write.
 */
static inline bool aclb_write_has_fua(const struct aclb_io *io, const struct aclb_member *member)
{
	return (io->opf & REQ_FUA) && !io->write.to_origin &&
	       !(aclb_write_is_paged(io) && aclb_member_lacks_fua(member));
}

/*
 * The writer may change its pages.  That must neither make the targets differ, nor
 * make them fail a checksum: ours, or a member's own.
 */
static inline bool aclb_write_needs_bounce(const struct aclb_io *io, unsigned int members,
					   bool origin)
{
	return members + origin > 1 || (members && io->write.must_bounce);
}

#endif /* ACLB_IO_WRITE_H */
