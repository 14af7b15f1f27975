# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: what is served after a kernel crash outlasts a later power cut
# Needs: module:aclb-testdisk module:dm-aclb

for variant in writeback:1 writeback:2 writethrough:1; do
	rig_new 01 mode "${variant%:*}" dirty_copies "${variant#*:}"
	rig_put 0 512 conv=fsync
	# This is only in the disks' caches, where a crash of the kernel leaves it.
	rig_put 3 400
	rig_panic

	rig_start 01
	rig_check 0 512
	rig_crash
	rig_start 01
	rig_check 0 512
done
