// SPDX-License-Identifier: GPL-2.0-only
/* Devices are made and removed by writing to the module's parameters: see tests/lib/model.sh. */

#include <linux/module.h>

#include "device.h"

#define MAX_MIB	(SZ_4M - 1)

/* The kernel holds one lock over all of a module's parameters. */
static LIST_HEAD(devices);

static struct model_device *find(const char *name)
{
	struct model_device *device;

	list_for_each_entry(device, &devices, link)
		if (sysfs_streq(device->gendisk->disk_name, name))
			return device;
	return NULL;
}

static bool from_1_to(u32 value, u32 most)
{
	return value && value <= most;
}

static int add(const char *name, u32 mib, const struct ssd_spec *ssd)
{
	struct model_device *device;

	if (!from_1_to(mib, MAX_MIB))
		return -ERANGE;
	if (find(name))
		return -EEXIST;
	device = model_device_create(name, (u64)mib * (SZ_1M >> SECTOR_SHIFT), ssd);
	if (IS_ERR(device))
		return PTR_ERR(device);
	list_add(&device->link, &devices);
	return 0;
}

static int add_disk_fn(const char *text, const struct kernel_param *parameter)
{
	char name[DISK_NAME_LEN];
	u32 mib;

	if (sscanf(text, "%31s %u", name, &mib) != 2)
		return -EINVAL;
	return add(name, mib, NULL);
}

static int add_ssd_fn(const char *text, const struct kernel_param *parameter)
{
	char name[DISK_NAME_LEN];
	struct ssd_spec ssd;
	u32 mib;

	if (sscanf(text, "%31s %u %u %u %u %u %u %u %u", name, &mib, &ssd.channels, &ssd.dies,
		   &ssd.read_us, &ssd.program_us, &ssd.flush_us, &ssd.flash.spare_percent,
		   &ssd.flash.streams) != 9)
		return -EINVAL;
	if (!from_1_to(ssd.dies, SSD_MAX_DIES) || !from_1_to(ssd.channels, ssd.dies) ||
	    !from_1_to(ssd.flash.spare_percent, 100) ||
	    !from_1_to(ssd.flash.streams, FLASH_MAX_STREAMS))
		return -ERANGE;
	ssd.flash.pages = mib * (SZ_1M / FLASH_PAGE_BYTES);
	return add(name, mib, &ssd);
}

static int remove_fn(const char *name, const struct kernel_param *parameter)
{
	struct model_device *device = find(name);

	if (!device)
		return -ENODEV;
	if (disk_openers(device->gendisk))
		return -EBUSY;
	list_del(&device->link);
	model_device_destroy(device);
	return 0;
}

module_param_call(disk, add_disk_fn, NULL, NULL, 0200);
module_param_call(ssd, add_ssd_fn, NULL, NULL, 0200);
module_param_call(remove, remove_fn, NULL, NULL, 0200);

static void __exit model_exit(void)
{
	struct model_device *device, *next;

	list_for_each_entry_safe(device, next, &devices, link)
		model_device_destroy(device);
}

module_exit(model_exit);

MODULE_DESCRIPTION("Modelled disks and SSDs, for dm-aclb's benchmarks");
MODULE_LICENSE("GPL");
