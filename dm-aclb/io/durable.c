// SPDX-License-Identifier: GPL-2.0-only
/*
 * A flush or FUA write has no worker while it waits.  It follows each commit that it has asked
 * for in turn, and the last of those to end takes it on.
 */

#include "io/io.h"
#include "metadata/commit.h"

void aclb_io_start_commits(struct aclb_io *io, unsigned long members)
{
	unsigned int id;

	io->durable.awaited = members;
	aclb_for_each_id(id, members)
		io->durable.tickets[id] = aclb_commit_start(io->pool->cache.members.by_id[id]);
}

static void follow_next(struct aclb_follower *follower)
{
	struct aclb_io *io = container_of(follower, struct aclb_io, durable.follower);
	struct aclb_durable *durable = &io->durable;

	while (durable->awaited) {
		unsigned int id = __ffs(durable->awaited);

		durable->awaited &= ~BIT(id);
		if (aclb_commit_follow(io->pool->cache.members.by_id[id], durable->tickets[id],
				       follower))
			return;
	}
	durable->then(io);
}

void aclb_io_await_commits(struct aclb_io *io, void (*then)(struct aclb_io *io))
{
	io->durable.then = then;
	io->durable.follower.served = follow_next;
	follow_next(&io->durable.follower);
}
