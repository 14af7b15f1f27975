// SPDX-License-Identifier: GPL-2.0-only
/* The operator's orders to one volume. */

#include "background/cleaner.h"
#include "health/health.h"
#include "pool/detach.h"
#include "target/target.h"

/* Takes pool->lock, unless it fails. */
static int begin(struct aclb_volume *volume, struct aclb_refusal *refusal)
{
	mutex_lock(&volume->pool->lock);
	if (volume->started)
		return 0;
	mutex_unlock(&volume->pool->lock);
	return aclb_refuse(refusal, -EBUSY, "the volume has not been started");
}

int aclb_volume_control_set_mode(struct aclb_volume *volume, const char *value,
				 struct aclb_refusal *refusal)
{
	struct aclb_entry *entry = volume->entry;
	struct aclb_pool *pool = volume->pool;
	u32 mode;
	int r = aclb_setting_parse(aclb_pool_setting("mode"), value, &mode, refusal) ?:
		begin(volume, refusal);

	if (r)
		return r;
	if (entry->transient && mode == ACLB_WRITEBACK)
		return aclb_control_end(pool, aclb_refuse(refusal, -EINVAL, ACLB_NO_WRITE_BACK));
	mutex_lock(&pool->config_lock);
	WRITE_ONCE(entry->info.mode, mode);
	mutex_unlock(&pool->config_lock);
	pool->supers->outdated |= entry->listed;
	return aclb_control_end(pool, 0);
}

void aclb_volume_control_clean(struct aclb_volume *volume)
{
	lockdep_assert_held(&volume->pool->lock);
	WRITE_ONCE(volume->cleaning_all, true);
	/* The operator may have mended the origin, so do not sit out a back-off. */
	if (volume->running)
		mod_delayed_work(volume->pool->background_wq, &volume->cleaner->work, 0);
}

int aclb_volume_control_message(struct aclb_volume *volume, unsigned int argc, char **argv,
				struct aclb_refusal *refusal)
{
	int r;

	if (aclb_message_is(argc, argv, 1, "detach"))
		return aclb_detach_running(volume, refusal);
	if (aclb_message_is(argc, argv, 3, "set") && !strcmp(argv[1], "mode"))
		return aclb_volume_control_set_mode(volume, argv[2], refusal);
	if (!aclb_message_is(argc, argv, 1, "clean"))
		return aclb_refuse(refusal, -EINVAL,
				   "unknown message: a volume takes set mode <mode>, clean, detach, warm, pin, unpin or cached; the others go to its pool");
	r = begin(volume, refusal);
	if (r)
		return r;
	aclb_volume_control_clean(volume);
	return aclb_control_end(volume->pool, 0);
}
