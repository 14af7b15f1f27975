/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The devices and the pools of all tables, live or not.  All origins are opened in the name
 * of one holder and all members in that of another, so only this keeps two pools or two
 * volumes off the same one.  All of it may block.
 */
#ifndef ACLB_POOL_REGISTRY_H
#define ACLB_POOL_REGISTRY_H

#include "core/pool.h"

int aclb_registry_init(void);
void aclb_registry_exit(void);

/*
 * Refuse a device that overlaps one of another table, or that someone else has open.  A
 * table that @reloads may share members with the others of its dm device.
 */
int aclb_registry_claim_member(struct mapped_device *md, struct aclb_member *member, bool reloads,
			       struct aclb_refusal *refusal);

/* Likewise for the origin of a volume of the pool on @pool_md. */
int aclb_registry_claim_origin(struct mapped_device *pool_md, struct aclb_volume *volume,
			       struct block_device *bdev, struct aclb_refusal *refusal);

/* @owner is that member or volume.  Harmless if it has claimed nothing. */
void aclb_registry_release(const void *owner);

/* An aclb_disk_test_t. */
bool aclb_registry_is_own_disk(struct mapped_device *pool_md, struct gendisk *disk);

/* Set table->uuid, unless another dm device has that pool. */
int aclb_registry_claim_uuid(struct aclb_table *table, const u8 *uuid,
			     struct aclb_refusal *refusal);

/* Harmless if the table has claimed none. */
void aclb_registry_release_uuid(struct aclb_table *table);

/* Whether another has been loaded since, on the same dm device. */
bool aclb_registry_has_newer_table(const struct aclb_table *table);

/* The pool that has started on the dm device with @disk, referenced; or NULL. */
struct aclb_pool *aclb_registry_get_live_pool(struct gendisk *disk);

#endif /* ACLB_POOL_REGISTRY_H */
