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
	struct aclb_table *table;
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

static struct aclb_node *add_node(struct aclb_pool *pool, const struct kobj_type *ktype,
				  struct kobject *parent, const char *name, unsigned int id)
{
	struct aclb_node *node = kzalloc(sizeof(*node), GFP_KERNEL);

	if (node) {
		node->pool = pool;
		node->id = id;
		if (!kobject_init_and_add(&node->kobj, ktype, parent, "%s", name))
			return node;
		kobject_put(&node->kobj);
	}
	aclb_log(DMWARN_LIMIT, pool, "cannot add %s to sysfs", name);
	return NULL;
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
	struct aclb_pool *pool = sysfs->table->pool;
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
				sysfs->streams[i] = add_node(pool, &aclb_stream_ktype,
							     sysfs->streams_dir, name, tag);
		}
	}
}

void aclb_sysfs_sync_streams(struct aclb_table *table)
{
	/* A suspend waits for the lock, so reclaim must not wait for our I/O. */
	unsigned int noio = memalloc_noio_save();

	mutex_lock(&table->sysfs->lock);
	if (table->sysfs->streams_dir)
		sync_streams(table->sysfs);
	mutex_unlock(&table->sysfs->lock);
	memalloc_noio_restore(noio);
}

static void sysfs_work_fn(struct work_struct *work)
{
	aclb_sysfs_sync_streams(container_of(work, struct aclb_sysfs, work)->table);
}

int aclb_sysfs_create(struct aclb_table *table, struct aclb_refusal *refusal)
{
	table->sysfs = kvzalloc(sizeof(*table->sysfs), GFP_KERNEL);
	if (!table->sysfs)
		return aclb_refuse(refusal, -ENOMEM, "no memory for the table");
	table->sysfs->table = table;
	mutex_init(&table->sysfs->lock);
	INIT_WORK(&table->sysfs->work, sysfs_work_fn);
	return 0;
}

static void watch_streams(struct aclb_pool *pool, struct work_struct *work)
{
	spin_lock(&pool->cache.streams.lock);
	pool->cache.streams.watcher = work;
	spin_unlock(&pool->cache.streams.lock);
}

void aclb_sysfs_add(struct aclb_table *table)
{
	struct gendisk *disk = dm_disk(table->md);
	struct aclb_pool *pool = table->pool;
	struct aclb_sysfs *sysfs = table->sysfs;
	char name[12];
	unsigned int i;

	mutex_lock(&sysfs->lock);
	sysfs->root = add_node(pool, &aclb_pool_ktype, &disk_to_dev(disk)->kobj, "aclb", 0);
	if (sysfs->root) {
		sysfs->members_dir = kobject_create_and_add("members", &sysfs->root->kobj);
		sysfs->classes_dir = kobject_create_and_add("classes", &sysfs->root->kobj);
		sysfs->streams_dir = kobject_create_and_add("streams", &sysfs->root->kobj);
	}
	for (i = 0; sysfs->members_dir && i < table->nr_members; i++) {
		scnprintf(name, sizeof(name), "%u", i);
		sysfs->members[i] = add_node(pool, &aclb_member_ktype, sysfs->members_dir,
					     name, i);
	}
	for (i = 0; sysfs->classes_dir && i < ACLB_NR_CLASSES; i++)
		sysfs->classes[i] = add_node(pool, &aclb_class_ktype, sysfs->classes_dir,
					     aclb_class_name(i), i);
	mutex_unlock(&sysfs->lock);
	watch_streams(pool, &sysfs->work);
	aclb_sysfs_sync_streams(table);
}

void aclb_sysfs_remove(struct aclb_table *table)
{
	struct aclb_sysfs *sysfs = table->sysfs;
	unsigned int i;

	watch_streams(table->pool, NULL);
	cancel_work_sync(&sysfs->work);
	mutex_lock(&sysfs->lock);
	for (i = 0; i < ACLB_NR_STREAMS; i++)
		remove_node(&sysfs->streams[i]);
	for (i = 0; i < table->nr_members; i++)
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
