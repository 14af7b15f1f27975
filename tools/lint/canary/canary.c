// SPDX-License-Identifier: GPL-2.0-only
/*
 * A mistake that sparse must find.  A sparse too old for the kernel's headers
 * gives up inside them, or is skipped by kbuild, and then passes every file.
 */
#include <linux/device-mapper.h>

u32 aclb_canary(__le32 on_disk);

u32 aclb_canary(__le32 on_disk)
{
	return on_disk;
}
