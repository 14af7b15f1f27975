// SPDX-License-Identifier: GPL-2.0-only
/* Errors that do not fit in the list are dropped: a lasting one comes again. */

#include "device/member.h"

#define RETRY_TIME	(5 * HZ)
#define LEAST_DELAY	(HZ / 100)

unsigned long aclb_retry_delay(const struct aclb_member *member, blk_status_t status,
			       unsigned long first_error)
{
	unsigned long waited = jiffies - first_error;

	/* A member is read before it is in a set. */
	if (!aclb_status_transient(status) || waited >= RETRY_TIME ||
	    (member->set && test_bit(member->id, &member->set->failed)))
		return 0;
	return LEAST_DELAY + waited / 8;
}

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
	unsigned long flags;

	if (error->write)
		atomic_inc(&member->errors.writes);
	if (!aclb_member_works(member))
		return;

	spin_lock_irqsave(&member->errors.lock, flags);
	if (list->count < ARRAY_SIZE(list->errors) && !is_listed(list, error))
		list->errors[list->count++] = *error;
	spin_unlock_irqrestore(&member->errors.lock, flags);
	set_bit(member->id, &member->set->suspect);
	member->set->changed(member->set);
}

void aclb_error_report_mismatch(struct aclb_member *member, sector_t sector, unsigned int count)
{
	const struct aclb_error error = { sector };

	atomic_long_add(count, &member->errors.mismatches);
	aclb_log(DMWARN_LIMIT, member->set,
		 "member %u (%s) has returned wrong data for %u sectors of the slot at %llu",
		 member->position, aclb_member_name(member), count, sector);
	aclb_error_report(member, &error);
}

void aclb_errors_take(struct aclb_member *member, struct aclb_error_list *list)
{
	spin_lock_irq(&member->errors.lock);
	*list = member->errors.pending;
	member->errors.pending.count = 0;
	spin_unlock_irq(&member->errors.lock);
}
