# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: if all SSDs die while they say that the pool has stopped, writes are refused
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 01 mode writethrough
rig_put 0 256
dmsetup suspend pool
rig_kill ssd0 ssd1
dmsetup resume pool
rig_check 0 256

# The SSDs may come back, and their copies would then be trusted.
assert_fails dd if=/dev/zero of="$RIG_POOL" bs=4k count=1 oflag=direct status=none
rig_stop
rig_mend ssd0 ssd1
rig_start 01
rig_check 0 256
