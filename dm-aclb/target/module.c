// SPDX-License-Identifier: GPL-2.0-only
/* Loading and unloading the module. */

#include <linux/module.h>

#include "pool/registry.h"
#include "target/target.h"

static struct target_type *const targets[] = {
	&aclb_target, &aclb_pool_target, &aclb_volume_target,
};

static void unregister(unsigned int count)
{
	while (count--)
		dm_unregister_target(targets[count]);
	aclb_registry_exit();
	aclb_sector_maps_exit();
}

static int __init aclb_init(void)
{
	int r = aclb_sector_maps_init() ?: aclb_registry_init();
	unsigned int i;

	if (r)
		aclb_sector_maps_exit();
	aclb_sysfs_files_init();
	for (i = 0; i < ARRAY_SIZE(targets) && !r; i++) {
		r = dm_register_target(targets[i]);
		if (r)
			unregister(i);
	}
	return r;
}

static void __exit aclb_exit(void)
{
	unregister(ARRAY_SIZE(targets));
}

module_init(aclb_init);
module_exit(aclb_exit);

MODULE_ALIAS("dm-aclb-pool");
MODULE_ALIAS("dm-aclb-volume");
MODULE_DESCRIPTION("Device-mapper cache on several SSDs, with load-aware placement");
MODULE_LICENSE("GPL");
