// SPDX-License-Identifier: GPL-2.0-only
/* The module's own rules say which superblock speaks for the pool. */

#include "discover.h"
#include "format/roster.h"

/* The members found, in the order of the pool's own list, with "-" for gaps. */
static void fill_table(struct found_pool *pool, const struct scanned *const *members,
		       unsigned int count)
{
	const struct aclb_super *newest = &pool->newest;

	for (unsigned int position = 0; position < newest->nr_members; position++) {
		enum aclb_member_role role = newest->members[position].role;
		dev_t number = 0;

		for (unsigned int i = 0; i < count; i++)
			if (aclb_super_find(newest, members[i]->super.member_uuid) == (int)position)
				number = members[i]->number;
		if (!number && role == ACLB_DRAINED)
			continue;
		pool->missing += !number && role != ACLB_FAILED;
		pool->table.members[pool->table.nr_members++] = number;
	}
	pool->table.sectors = newest->first.sectors;
}

bool gather_pool(struct found_pool *pool, const struct scan *scan,
		 const struct scanned *first, char **cause)
{
	struct aclb_member_info *infos __autofree = allocate(sizeof(*infos) * 2 * ACLB_MAX_MEMBERS);
	const struct scanned *members[ACLB_MAX_MEMBERS];
	struct aclb_roster roster;
	unsigned int count = 0;
	u64 cache_sectors = 0;
	const char *refusal;

	*pool = (struct found_pool){
		.newest = first->super,
		.uuid = uuid_words(first->super.pool_uuid),
	};
	for (size_t i = 0; i < scan->count && count < ACLB_MAX_MEMBERS; i++) {
		const struct scanned *scanned = &scan->devices[i];

		if (!is_member_of(scanned, pool->uuid.text))
			continue;
		cache_sectors += (u64)scanned->super.slots * scanned->super.block_sectors;
		infos[count].content = ACLB_FOUND_SUPER;
		infos[count].super = scanned->super;
		members[count++] = scanned;
	}

	/* The empty infos after them stand for whoever is missing. */
	refusal = aclb_roster_decide(&roster, infos, count + ACLB_MAX_MEMBERS);
	if (refusal) {
		*cause = text_of("%s %s", roster.culprit < count ? members[roster.culprit]->path :
							   "a member", refusal);
	} else {
		pool->newest = *roster.newest;
		fill_table(pool, members, count);
	}
	pool->first = (struct sought){
		.info = pool->newest.first,
		.uuid = pool->uuid,
		.pool_uuid = pool->uuid,
		.cache_sectors = cache_sectors,
		.dirty = aclb_super_may_be_dirty(&pool->newest),
	};
	return !refusal;
}

bool pool_is_called(const struct aclb_super *super, const char *name_or_uuid)
{
	return mapping_is_called(super->name, name_or_uuid) ||
	       !strcmp(name_or_uuid, uuid_words(super->pool_uuid).text);
}

struct offline_pool *open_found(const struct scan *scan, const char *pool_uuid)
{
	char *paths[ACLB_MAX_MEMBERS];
	unsigned int count = 0;

	for (size_t i = 0; i < scan->count && count < ACLB_MAX_MEMBERS; i++)
		if (is_member_of(&scan->devices[i], pool_uuid))
			paths[count++] = scan->devices[i].path;
	return offline_open(paths, count, DEVICE_READ);
}
