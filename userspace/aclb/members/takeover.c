// SPDX-License-Identifier: GPL-2.0-only
/* A record stays as long as something may hold dirty data for the origin that it hides. */

#include "aclb/inplace/wish.h"
#include "aclb/offline/tiers.h"
#include "blank.h"
#include "lib/util/text_list.h"
#include "takeover.h"

bool takeover_erase(struct takeover *takeover, const struct device *ssd)
{
	struct superblocks supers;
	bool member = read_superblocks(ssd, &supers, NULL);

	if (!make_blank(ssd))
		return false;
	if (member)
		takeover->erased[takeover->count++] = supers.best;
	return true;
}

static bool same_pool(const struct aclb_super *a, const struct aclb_super *b)
{
	return !memcmp(a->pool_uuid, b->pool_uuid, sizeof(a->pool_uuid));
}

/* Of the erased members of @one's pool. */
static const struct aclb_super *newest_of(const struct takeover *takeover,
					  const struct aclb_super *one)
{
	const struct aclb_super *newest = one;

	for (unsigned int i = 0; i < takeover->count; i++)
		if (same_pool(&takeover->erased[i], one) &&
		    takeover->erased[i].events > newest->events)
			newest = &takeover->erased[i];
	return newest;
}

static bool lists_others(const struct takeover *takeover, const struct aclb_super *newest)
{
	for (unsigned int position = 0; position < newest->nr_members; position++) {
		bool accounted = newest->members[position].role >= ACLB_DRAINED;

		for (unsigned int i = 0; i < takeover->count; i++)
			accounted |= aclb_super_find(newest, takeover->erased[i].member_uuid) ==
				     (int)position;
		if (!accounted)
			return true;
	}
	return false;
}

static bool may_have_others(const struct takeover *takeover, const struct aclb_super *newest,
			    const struct known_pool *known)
{
	struct scan all __cleanup(scan_free) = {};

	if (newest->events < known->events ||
	    (aclb_super_may_be_dirty(newest) && lists_others(takeover, newest)))
		return true;
	scan_devices(&all, NULL, 0);
	return scan_member_of(&all, known->uuid);
}

static void settle(const struct takeover *takeover, const struct aclb_super *newest)
{
	struct words uuid = uuid_words(newest->pool_uuid);
	const char *reason = NULL;
	struct known_pool known;
	dev_t origin;
	char *path __autofree = NULL;

	if (!known_load(&known, uuid.text) || known_is_retired(&known) || running_exists(uuid.text))
		return;
	origin = known_find_origin(&known);
	if (may_have_others(takeover, newest, &known))
		reason = "may have other SSDs";
	else if (tiers_upper_waits(uuid.text, origin))
		reason = "is below a pool that may hold dirty data";
	if (reason) {
		complain("the pool '%s' %s, so its origin stays hidden until you delete %s/%s.conf",
			 newest->name, reason, KNOWN_POOL_FOLDER, uuid.text);
		return;
	}

	known_give_up(uuid.text, false);
	wishes_forget(uuid.text, NULL);
	path = origin ? device_path(origin) : text_of("its origin");
	complain("the pool '%s' is gone, and %s is no longer hidden%s", newest->name, path,
		 aclb_super_may_be_dirty(newest) ? "; it may lack data that was dirty" : "");
}

void takeover_settle(const struct takeover *takeover)
{
	struct text_list settled __cleanup(text_list_clear) = {};

	for (unsigned int i = 0; i < takeover->count; i++) {
		struct words uuid = uuid_words(takeover->erased[i].pool_uuid);

		if (text_list_has(&settled, uuid.text))
			continue;
		text_list_add(&settled, "%s", uuid.text);
		settle(takeover, newest_of(takeover, &takeover->erased[i]));
	}
}
