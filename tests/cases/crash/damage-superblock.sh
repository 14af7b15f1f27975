# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: either copy of a superblock is repaired from the other
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 0
rig_put 3 1000
rig_stop
# The header and the body of each copy. Each load needs the previous one's repair.
for sector in 0 1024 1 1025 0; do
	rig_scribble ssd0 $sector 1
	rig_start 0
	rig_is state=ok dirty_bytes=$((1000 * 512))
	rig_crash
done
rig_start 0
rig_check
rig_stop

rig_scribble ssd0 1 1
rig_scribble ssd0 1025 1
rig_stays_down 'has no undamaged superblock' 0
