// SPDX-License-Identifier: GPL-2.0-only
/* Errors that do not fit in the list are dropped: a lasting one comes again. */

#include "core/pool.h"

static bool is_listed(const struct aclb_error_list *list, const struct aclb_error *error)
{
	unsigned int i;

	for (i = 0; i < list->count; i++)
		if (list->errors[i].sector == error->sector &&
		    list->errors[i].write == error->write)
			return true;
	return false;
}

void aclb_error_report(struct aclb_member *member, const struct aclb_error *error)
{
	struct aclb_error_list *list = &member->errors.pending;
	struct aclb_pool *pool = member->pool;
	unsigned long flags;

	if (error->write)
		atomic_inc(&member->errors.writes);
	if (!aclb_member_works(member))
		return;

	spin_lock_irqsave(&member->lock, flags);
	if (list->count < ARRAY_SIZE(list->errors) && !is_listed(list, error))
		list->errors[list->count++] = *error;
	spin_unlock_irqrestore(&member->lock, flags);
	set_bit(member->index, &pool->suspect);
	aclb_kick_health(pool);
}

void aclb_errors_take(struct aclb_member *member, struct aclb_error_list *list)
{
	spin_lock_irq(&member->lock);
	*list = member->errors.pending;
	member->errors.pending.count = 0;
	spin_unlock_irq(&member->lock);
}
