# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a drain ends, though a page on the member hides the claim of another that stays dirty
# Needs: module:aclb-testdisk module:dm-aclb

for member in 0 1; do
	pages_new 01 dirty_copies 1
	rig_put 0 8 conv=fsync
	rig_put 4 8 conv=fsync
	rig_zero 4 8
	rig_flush
	pool_message pool member $member drain
	eventually 15 prints drained pool_get pool members/$member/state
	rig_check
	rig_crash
	rig_start 01
	rig_check
done
