// SPDX-License-Identifier: GPL-2.0-only
/*
 * The module, and the commands written to /sys/kernel/aclb_testdisk/control.
 */
#include <linux/kobject.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "testdisk.h"

#ifndef TD_HAVE_WQ_PERCPU
#define WQ_PERCPU 0
#endif

struct workqueue_struct *td_workqueue;
static struct kobject *td_directory;

/* SEED [N [OPS]] */
static int td_cut_command(char *line)
{
	const char *seed_word = td_next_word(&line);
	const char *after_word = td_next_word(&line);
	char *ops_word = td_next_word(&line);
	unsigned int ops = TD_ALL_OPS;
	unsigned int after = 0;
	u32 seed;

	if (!seed_word || kstrtou32(seed_word, 10, &seed) ||
	    (after_word && kstrtouint(after_word, 10, &after)) ||
	    (ops_word && td_parse_ops(ops_word, &ops)) || td_next_word(&line))
		return -EINVAL;
	td_power_cut(seed, after, ops);
	return 0;
}

static int td_disk_command(const char *verb, const char *name, char *line)
{
	struct td_disk *disk;

	if (!strcmp(verb, "create"))
		return td_disk_create(name, line);
	disk = td_disk_find(name);
	if (!disk)
		return -ENODEV;
	if (!strcmp(verb, "set"))
		return td_disk_set(disk, line);
	if (!strcmp(verb, "destroy"))
		return td_disk_destroy(disk);
	if (strcmp(verb, "erase"))
		return -EINVAL;
	mutex_lock(&disk->lock);
	td_store_erase(&disk->store);
	mutex_unlock(&disk->lock);
	return 0;
}

static int td_command(char *line)
{
	const char *verb = td_next_word(&line);
	const char *name;
	int err;

	if (!verb)
		return -EINVAL;
	if (!strcmp(verb, "cut"))
		return td_cut_command(line);
	if (!strcmp(verb, "restore")) {
		td_power_restore();
		return 0;
	}
	name = td_next_word(&line);
	if (!name)
		return -EINVAL;
	mutex_lock(&td_disks_lock);
	err = td_disk_command(verb, name, line);
	mutex_unlock(&td_disks_lock);
	return err;
}

static ssize_t control_store(struct kobject *kobj, struct kobj_attribute *file, const char *buf,
			     size_t count)
{
	char *line = kstrndup(buf, count, GFP_KERNEL);
	int err;

	if (!line)
		return -ENOMEM;
	err = td_command(line);
	kfree(line);
	return err ? err : (ssize_t)count;
}

static ssize_t powered_show(struct kobject *kobj, struct kobj_attribute *file, char *buf)
{
	return sysfs_emit(buf, "%d\n", td_powered_since(td_power_epoch()));
}

static struct kobj_attribute td_control_file = __ATTR_WO(control);
static struct kobj_attribute td_powered_file = __ATTR_RO(powered);
static struct attribute *td_files[] = { &td_control_file.attr, &td_powered_file.attr, NULL };
static const struct attribute_group td_file_group = { .attrs = td_files };

static int __init td_init(void)
{
	td_workqueue = alloc_workqueue("aclb-testdisk", WQ_MEM_RECLAIM | WQ_HIGHPRI | WQ_PERCPU, 0);
	if (!td_workqueue)
		return -ENOMEM;
	td_directory = kobject_create_and_add("aclb_testdisk", kernel_kobj);
	if (td_directory && !sysfs_create_group(td_directory, &td_file_group))
		return 0;
	kobject_put(td_directory);
	destroy_workqueue(td_workqueue);
	return -ENOMEM;
}

static void __exit td_exit(void)
{
	struct td_disk *disk, *next;

	kobject_put(td_directory);
	td_power_restore();
	/* An open disk pins the module, so only I/O that outlived its owner is left. */
	mutex_lock(&td_disks_lock);
	list_for_each_entry_safe(disk, next, &td_disks, link)
		WARN_ON(td_disk_destroy(disk));
	mutex_unlock(&td_disks_lock);
	destroy_workqueue(td_workqueue);
	/* The last completion may still be returning from its interrupt. */
	synchronize_rcu();
}

module_init(td_init);
module_exit(td_exit);

MODULE_DESCRIPTION("RAM disks with volatile caches, faults and power cuts, for testing dm-aclb");
MODULE_LICENSE("GPL");
