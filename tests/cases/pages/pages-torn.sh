# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a record that reaches the SSD without its data is not believed
# Needs: module:aclb-testdisk module:dm-aclb

note "The older page prevails."
pages_new 0
rig_put 0 8 oflag=dsync
pages_tear ssd0
rig_start 0
rig_check 0 128
rig_is dirty_bytes=4096

note "Half of a mirrored write does not take the place of what has two copies."
pages_new 01 dirty_copies 2
rig_put 0 8 oflag=dsync
pages_tear ssd1
rig_start 01
rig_is dirty_bytes=4096 lone_bytes=0
rig_check 0 128
rig_crash
rig_start 0-
rig_check 0 128
