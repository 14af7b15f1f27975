// SPDX-License-Identifier: GPL-2.0-only
/*
 * One volume's dirty data on another's origin would ruin both.  So a volume is chosen
 * only by the host's record, or by data that no other volume's samples agree with.
 */

#include "origins.h"
#include "tiers.h"

#define ASK_FOR_NAME	"--volume says which"

/* Down through the tiers.  @if_unsure is for an origin with no lasting identity. */
static bool leads_to(struct known_pool known, dev_t device, bool if_unsure)
{
	for (int tier = 0; tier < KNOWN_MAX_TIERS; tier++) {
		if (known_has_origin(&known, device))
			return true;
		if (!origin_label_lasts(&known))
			return if_unsure;
		if (!known_descend(&known))
			break;
	}
	return false;
}

bool origin_may_be_real(struct known_pool known, dev_t device)
{
	return leads_to(known, device, true);
}

/* Its index, or -1. */
static int by_record(const struct offline_pool *pool, dev_t device)
{
	struct known_pool known;

	for (unsigned int i = 0; i < pool->nr_volumes && device; i++)
		if (offline_volume_record(&known, pool, &pool->volumes[i]) &&
		    leads_to(known, device, false))
			return (int)i;
	return -1;
}

/* These three return the volume, or NULL and a @refusal. */
static const struct offline_volume *by_data(const struct offline_pool *pool,
					    const struct device *origin, char **refusal)
{
	const struct offline_volume *chosen = NULL;
	bool proven = false;

	for (unsigned int i = 0; i < pool->nr_volumes; i++) {
		const struct offline_volume *volume = &pool->volumes[i];
		enum aclb_origin_match match;
		unsigned int proof;

		if (origin->sectors < volume->info.sectors)
			continue;
		match = compare_origin(origin, &volume->info, &proof);
		if (match != ACLB_ORIGIN_SAME && match != ACLB_ORIGIN_WRITTEN)
			continue;
		if (chosen) {
			*refusal = text_of("%s could be the origin of %s or of %s; " ASK_FOR_NAME,
					   origin->path, offline_volume_name(pool, chosen),
					   offline_volume_name(pool, volume));
			return NULL;
		}
		chosen = volume;
		proven = proof > 0;
	}
	if (proven)
		return chosen;
	*refusal = text_of("nothing shows which volume %s is the origin of; " ASK_FOR_NAME,
			   origin->path);
	return NULL;
}

static const struct offline_volume *by_name(const struct offline_pool *pool, const char *name,
					    char **refusal)
{
	/* Backwards, so that a volume which has the pool's name is not taken for the first. */
	for (unsigned int i = pool->nr_volumes; i--;)
		if (!strcmp(pool->volumes[i].info.name, name) ||
		    !strcmp(offline_volume_name(pool, &pool->volumes[i]), name))
			return &pool->volumes[i];
	*refusal = text_of("the pool has no volume called %s; 'aclb check' lists them", name);
	return NULL;
}

static const struct offline_volume *choose(const struct offline_pool *pool,
					   const struct origin_request *request, char **refusal)
{
	int recorded = by_record(pool, request->origin.number);
	const struct offline_volume *named;

	if (!request->volume && recorded >= 0)
		return &pool->volumes[recorded];
	if (!request->volume)
		return pool->nr_volumes == 1 ? pool->volumes :
					       by_data(pool, &request->origin, refusal);
	named = by_name(pool, request->volume, refusal);
	if (!named || recorded < 0 || named == &pool->volumes[recorded] || request->accept_origin)
		return named;
	*refusal = text_of("wrong origin: this host knows %s as that of %s; %s",
			   request->origin.path,
			   offline_volume_name(pool, &pool->volumes[recorded]),
			   "--accept-origin uses it anyway");
	return NULL;
}

static char *word_mismatch(enum aclb_origin_match match, const char *path, const char *name)
{
	if (match == ACLB_ORIGIN_UNREADABLE)
		return text_of("the origin (%s) cannot be read", path);
	if (match == ACLB_ORIGIN_WRONG)
		return text_of("wrong origin: %s is not the device that was cached as %s; %s", path,
			       name, "--accept-origin uses it anyway");
	return text_of("%s was written on its own while the pool held dirty data; %s", path,
		       "--accept-origin lays that data over it");
}

static char *judge(const struct offline_pool *pool, const struct offline_volume *volume,
		   const struct device *origin, bool accept)
{
	enum aclb_origin_match match = compare_origin(origin, &volume->info, NULL);
	bool dirty = volume->dirty_end && aclb_super_may_be_dirty(pool->roster.newest);

	if (aclb_origin_refused(match, dirty, accept))
		return word_mismatch(match, origin->path, offline_volume_name(pool, volume));
	if (origin->sector_bytes > volume->info.sector_bytes)
		return text_of("the origin's sector size of %u exceeds the volume's %u",
			       origin->sector_bytes, volume->info.sector_bytes);
	if (origin->sectors < volume->dirty_end)
		return text_of("the origin (%s) is too small: dirty data reaches sector %llu",
			       origin->path, volume->dirty_end);
	return NULL;
}

static bool is_member(const struct offline_pool *pool, const struct device *device)
{
	struct superblocks supers;

	return read_superblocks(device, &supers, NULL) &&
	       !memcmp(supers.best.pool_uuid, pool->roster.newest->pool_uuid, ACLB_UUID_BYTES);
}

char *origin_refusal(const struct offline_pool *pool, const struct origin_request *request,
		     const struct offline_volume **volume)
{
	const struct device *origin = &request->origin;
	char *refusal = NULL;

	*volume = NULL;
	if (pool->refusal)
		return text_of("%s", pool->refusal);
	if (is_member(pool, origin))
		return text_of("%s is one of the pool's SSDs, not its origin", origin->path);
	if (!pool->nr_volumes)
		return text_of("the pool has no volume");
	*volume = choose(pool, request, &refusal);
	if (!*volume)
		return refusal;
	/* The tiers come early, or the wrong order would look like a case for --accept-origin. */
	return tiers_judge_offline(pool, *volume, origin->number, request->accept_loss,
				   request->accept_origin) ?:
	       offline_refusal(pool, request->accept_loss) ?:
	       judge(pool, *volume, origin, request->accept_origin);
}
