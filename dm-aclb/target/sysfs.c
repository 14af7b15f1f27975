// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deleting a directory waits for its handlers, so a node never uses its pool
 * after that.  The pool works without these directories, so a failure to make
 * one is only logged.
 */

#include <linux/blkdev.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "target/target.h"

struct aclb_sysfs {
	struct aclb_head *head;
	struct mutex lock;	/* guards the rest; no file's handler takes it */
	struct aclb_node *root;	/* NULL while there are no directories */
	struct kobject *members_dir;
	struct kobject *classes_dir;
	struct kobject *streams_dir;
	struct aclb_node *members[ACLB_MAX_MEMBERS];
	struct aclb_node *classes[ACLB_NR_CLASSES];
	struct aclb_node *streams[ACLB_NR_STREAMS];
	struct work_struct work;
};

static struct aclb_node *add_node(struct aclb_node subject, const struct kobj_type *ktype,
				  struct kobject *parent, const char *name)
{
	struct aclb_node *node = kmemdup(&subject, sizeof(subject), GFP_KERNEL);

	if (node) {
		if (!kobject_init_and_add(&node->kobj, ktype, parent, "%s", name))
			return node;
		kobject_put(&node->kobj);
	}
	aclb_log(DMWARN_LIMIT, subject.pool, "cannot add %s to sysfs", name);
	return NULL;
}

static struct aclb_node part_of(struct aclb_pool *pool, unsigned int id)
{
	return (struct aclb_node){ .pool = pool, .id = id };
}

static void remove_node(struct aclb_node **node)
{
	if (!*node)
		return;
	kobject_del(&(*node)->kobj);
	kobject_put(&(*node)->kobj);
	*node = NULL;
}

static void sync_streams(struct aclb_sysfs *sysfs)
{
	struct aclb_pool *pool = sysfs->head->pool;
	struct aclb_streams *streams = &pool->cache.streams;
	bool again = true;
	unsigned int i;

	while (again) {
		again = false;
		for (i = 0; i < ACLB_NR_STREAMS; i++)
			if (sysfs->streams[i] &&
			    sysfs->streams[i]->id != aclb_stream_tag(&streams->entries[i]))
				remove_node(&sysfs->streams[i]);

		for (i = 0; i < ACLB_NR_STREAMS && !again; i++) {
			struct aclb_stream *stream = &streams->entries[i];
			char name[ACLB_NAME_BYTES];
			struct kernfs_node *clash;
			bool used;
			u16 tag;

			if (sysfs->streams[i])
				continue;
			spin_lock(&streams->lock);
			used = stream->kind != ACLB_STREAM_UNUSED;
			tag = stream->tag;
			strscpy(name, stream->identity.name, sizeof(name));
			spin_unlock(&streams->lock);
			if (!used)
				continue;

			/* The stream that had this name ended after we looked. */
			clash = sysfs_get_dirent(sysfs->streams_dir->sd, name);
			sysfs_put(clash);
			again = clash;
			if (!again)
				sysfs->streams[i] = add_node(part_of(pool, tag),
							     &aclb_stream_ktype,
							     sysfs->streams_dir, name);
		}
	}
}

/* A member's directory shows whichever member has its position. */
static void sync_members(struct aclb_sysfs *sysfs)
{
	struct aclb_pool *pool = sysfs->head->pool;
	unsigned int count = READ_ONCE(pool->table->nr_members), i;
	char name[12];

	for (i = 0; i < ACLB_MAX_MEMBERS; i++) {
		scnprintf(name, sizeof(name), "%u", i);
		if (i >= count)
			remove_node(&sysfs->members[i]);
		else if (!sysfs->members[i])
			sysfs->members[i] = add_node(part_of(pool, i), &aclb_member_ktype,
						     sysfs->members_dir, name);
	}
}

void aclb_sysfs_sync(struct aclb_head *head)
{
	/* A suspend waits for the lock, so reclaim must not wait for our I/O. */
	unsigned int noio = memalloc_noio_save();
	struct aclb_sysfs *sysfs = head->sysfs;

	mutex_lock(&sysfs->lock);
	if (sysfs->members_dir)
		sync_members(sysfs);
	if (sysfs->streams_dir)
		sync_streams(sysfs);
	mutex_unlock(&sysfs->lock);
	memalloc_noio_restore(noio);
}

static void sysfs_work_fn(struct work_struct *work)
{
	aclb_sysfs_sync(container_of(work, struct aclb_sysfs, work)->head);
}

int aclb_sysfs_create(struct aclb_head *head)
{
	head->sysfs = kvzalloc(sizeof(*head->sysfs), GFP_KERNEL);
	if (!head->sysfs)
		return -ENOMEM;
	head->sysfs->head = head;
	mutex_init(&head->sysfs->lock);
	INIT_WORK(&head->sysfs->work, sysfs_work_fn);
	return 0;
}

static void watch_streams(struct aclb_pool *pool, struct work_struct *work)
{
	spin_lock(&pool->cache.streams.lock);
	pool->cache.streams.watcher = work;
	spin_unlock(&pool->cache.streams.lock);
}

static struct kobject *disk_kobj(struct mapped_device *md)
{
	return &disk_to_dev(dm_disk(md))->kobj;
}

void aclb_sysfs_add(struct aclb_head *head)
{
	struct aclb_pool *pool = head->pool;
	struct aclb_sysfs *sysfs = head->sysfs;
	unsigned int i;

	mutex_lock(&sysfs->lock);
	sysfs->root = add_node(part_of(pool, 0), &aclb_pool_ktype, disk_kobj(head->md), "aclb");
	if (sysfs->root) {
		sysfs->members_dir = kobject_create_and_add("members", &sysfs->root->kobj);
		sysfs->classes_dir = kobject_create_and_add("classes", &sysfs->root->kobj);
		sysfs->streams_dir = kobject_create_and_add("streams", &sysfs->root->kobj);
	}
	for (i = 0; sysfs->classes_dir && i < ACLB_NR_CLASSES; i++)
		sysfs->classes[i] = add_node(part_of(pool, i), &aclb_class_ktype,
					     sysfs->classes_dir, aclb_class_name(i));
	mutex_unlock(&sysfs->lock);
	watch_streams(pool, &sysfs->work);
	aclb_sysfs_sync(head);
}

void aclb_sysfs_remove(struct aclb_head *head)
{
	struct aclb_sysfs *sysfs = head->sysfs;
	unsigned int i;

	watch_streams(head->pool, NULL);
	cancel_work_sync(&sysfs->work);
	mutex_lock(&sysfs->lock);
	for (i = 0; i < ACLB_NR_STREAMS; i++)
		remove_node(&sysfs->streams[i]);
	for (i = 0; i < ACLB_MAX_MEMBERS; i++)
		remove_node(&sysfs->members[i]);
	for (i = 0; i < ACLB_NR_CLASSES; i++)
		remove_node(&sysfs->classes[i]);
	kobject_put(sysfs->streams_dir);
	kobject_put(sysfs->classes_dir);
	kobject_put(sysfs->members_dir);
	sysfs->streams_dir = NULL;
	sysfs->classes_dir = NULL;
	sysfs->members_dir = NULL;
	remove_node(&sysfs->root);
	mutex_unlock(&sysfs->lock);
}

void aclb_sysfs_add_volume(struct aclb_guest *guest)
{
	guest->node = add_node((struct aclb_node){ .pool = guest->pool, .volume = guest->volume },
			       &aclb_volume_ktype, disk_kobj(guest->md), "aclb");
}

void aclb_sysfs_remove_volume(struct aclb_guest *guest)
{
	remove_node(&guest->node);
}
